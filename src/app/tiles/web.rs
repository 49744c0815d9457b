//! Tiles from a server, through a cache on disk, within OpenStreetMap's tile usage policy.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::grid::TileId;
use super::{About, Fetched, RETRY_AFTER, Source, worker};
use crate::formats;

const USER_AGENT: &str =
    concat!("Trackstill/", env!("CARGO_PKG_VERSION"), " (desktop GPS track cleaner)");
const DAY: Duration = Duration::from_secs(86_400);
/// The least that the policy allows for a cache that does not read the HTTP headers.
const FRESH_FOR: Duration = DAY.saturating_mul(7);
/// Until then an old tile still serves when the server does not.
const KEPT_FOR: Duration = DAY.saturating_mul(60);
const TIMEOUT: Duration = Duration::from_secs(15);
const MAX_TILE_BYTES: u64 = 4 << 20;

pub(super) struct WebTiles {
    address: String,
    attribution: String,
    agent: ureq::Agent,
    cache: Option<PathBuf>,
    /// The last failure, during whose aftermath no request is made.
    failure: Mutex<Option<(Instant, String)>>,
}

fn age(file: &Path) -> Option<Duration> {
    Some(fs::metadata(file).ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

impl WebTiles {
    pub(super) fn new(
        address: &str,
        attribution: String,
        cache_folder: Option<PathBuf>,
    ) -> Result<Self, String> {
        let is_web = address.starts_with("https://") || address.starts_with("http://");
        if !is_web || !["{z}", "{x}", "{y}"].iter().all(|part| address.contains(part)) {
            return Err(
                "the address must start with http:// or https:// and hold {z}, {x} and {y}".into(),
            );
        }
        // A checksum, because an address may hold a secret key.
        let mut checksum = flate2::Crc::new();
        checksum.update(address.as_bytes());
        let cache = cache_folder.map(|folder| folder.join(format!("{:08x}", checksum.sum())));
        let cache = cache.filter(|folder| fs::create_dir_all(folder).is_ok());
        let files =
            cache.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        // A tile that cannot be deleted only takes up room.
        files
            .filter(|file| age(file) > Some(KEPT_FOR))
            .for_each(|file| drop(fs::remove_file(file)));
        let config =
            ureq::Agent::config_builder().user_agent(USER_AGENT).timeout_global(Some(TIMEOUT));
        Ok(Self {
            address: address.into(),
            attribution,
            agent: config.build().into(),
            cache,
            failure: Mutex::default(),
        })
    }

    fn download(&self, TileId { zoom, x, y }: TileId) -> Fetched {
        if let Ok(Some((when, cause))) = self.failure.lock().as_deref()
            && when.elapsed() < RETRY_AFTER
        {
            return Err(cause.clone());
        }
        let parts = [
            ("{z}", zoom.to_string()),
            ("{x}", x.to_string()),
            ("{y}", y.to_string()),
            ("{s}", "a".into()),
        ];
        let address = parts
            .iter()
            .fold(self.address.clone(), |address, (name, value)| address.replace(name, value));
        let read = |mut response: ureq::http::Response<ureq::Body>| {
            response.body_mut().with_config().limit(MAX_TILE_BYTES).read_to_vec()
        };
        let cause = match self.agent.get(address).call().and_then(read) {
            Ok(bytes) if bytes.is_empty() => return Ok(None),
            // A hotel's login page must not end up in the cache.
            Ok(bytes) => match worker::decode(&bytes) {
                Ok(_) => return Ok(Some(bytes)),
                Err(cause) => cause,
            },
            Err(ureq::Error::StatusCode(404)) => return Ok(None),
            Err(ureq::Error::StatusCode(code)) => format!("the server answered with status {code}"),
            Err(ureq::Error::Timeout(_)) => "the server is too slow".into(),
            Err(_) => "the server cannot be reached".into(),
        };
        if let Ok(mut failure) = self.failure.lock() {
            *failure = Some((Instant::now(), cause.clone()));
        }
        Err(cause)
    }
}

impl Source for WebTiles {
    fn fetch(&self, tile: TileId) -> Fetched {
        let Some(folder) = &self.cache else { return self.download(tile) };
        let file = folder.join(format!("{}-{}-{}", tile.zoom, tile.x, tile.y));
        let cached = fs::read(&file).ok();
        if cached.is_some() && age(&file) < Some(FRESH_FOR) {
            return Ok(cached);
        }
        let downloaded = self.download(tile);
        if let Ok(Some(bytes)) = &downloaded {
            // A full disk costs the cache, not the map.
            let _ = formats::write_atomically(&file, true, |out| Ok(out.write_all(bytes)?));
        }
        downloaded.or_else(|cause| cached.map(Some).ok_or(cause))
    }

    fn about(&self) -> About {
        About { zooms: 0..=19, attribution: self.attribution.clone() }
    }
}
