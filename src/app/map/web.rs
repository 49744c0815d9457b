//! Tiles from a server, through a cache on disk, within OpenStreetMap's tile usage policy.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use ureq::http::Response;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Body, Proxy};

use super::grid::TileId;
use super::{About, Fetched, RETRY_AFTER, Source, credit, worker};
use crate::formats;

const USER_AGENT: &str =
    concat!("Trackstill/", env!("CARGO_PKG_VERSION"), " (desktop GPS track cleaner)");
const DAY: Duration = Duration::from_secs(86_400);
/// The least that the policy allows for a cache that does not read the HTTP headers.
const FRESH_FOR: Duration = DAY.saturating_mul(7);
/// Until then an old tile still serves when the server does not.
const KEPT_FOR: Duration = DAY.saturating_mul(60);
const TIMEOUT: Duration = Duration::from_secs(15);
/// Each header that identifies a tile's version, and the one that asks whether it still holds.
const VALIDATORS: [(&str, &str); 2] =
    [("etag", "if-none-match"), ("last-modified", "if-modified-since")];
const MAX_TILE_BYTES: u64 = 4 << 20;

pub(super) struct WebTiles {
    address: String,
    attribution: String,
    agent: ureq::Agent,
    cache: Option<PathBuf>,
    /// Until when no request is made, and the failure that is the reason.
    failure: Mutex<Option<(Instant, String)>>,
}

fn age(file: &Path) -> Option<Duration> {
    Some(fs::metadata(file).ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

/// A proxy that is set but cannot be understood is an error, since going round it would expose the user.
pub(super) fn proxy_of_user() -> Result<Option<Proxy>, String> {
    let names =
        ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];
    let is_unusable = |name: &&str| {
        std::env::var(name).is_ok_and(|value| !value.is_empty() && Proxy::new(&value).is_err())
    };
    match names.into_iter().find(is_unusable) {
        Some(name) => Err(format!("the proxy in {name} is not understood")),
        None => Ok(Proxy::try_from_env()),
    }
}

enum Answer {
    /// With the headers for asking about it later, one a line.
    Tile(Vec<u8>, String),
    Unchanged,
    Missing,
}

/// A number of seconds, or a date.
fn retry_after(response: &Response<Body>) -> Option<Duration> {
    let text = response.headers().get("retry-after")?.to_str().ok()?.trim();
    let until = || {
        let date = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(text).ok()?;
        SystemTime::try_from(date).ok()?.duration_since(SystemTime::now()).ok()
    };
    text.parse().ok().map(Duration::from_secs).or_else(until).map(|wait| wait.min(KEPT_FOR))
}

impl WebTiles {
    pub(super) fn new(
        address: &str,
        attribution: String,
        cache_folder: Option<PathBuf>,
        proxy: Option<Proxy>,
    ) -> Result<Self, String> {
        let is_web = address.starts_with("https://") || address.starts_with("http://");
        let plain = address.replace("{-y}", "{y}");
        if !is_web || !["{z}", "{x}", "{y}"].iter().all(|part| plain.contains(part)) {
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
        let config = ureq::Agent::config_builder()
            .user_agent(USER_AGENT)
            .timeout_global(Some(TIMEOUT))
            .http_status_as_error(false)
            .proxy(proxy)
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build());
        Ok(Self {
            address: address.into(),
            attribution: credit::as_plain_text(&attribution),
            agent: config.build().into(),
            cache,
            failure: Mutex::default(),
        })
    }

    fn address_of(&self, TileId { zoom, x, y }: TileId) -> String {
        let parts = [
            ("{z}", zoom.to_string()),
            ("{x}", x.to_string()),
            ("{y}", y.to_string()),
            ("{-y}", ((1 << zoom) - 1 - y).to_string()),
            ("{s}", "a".into()),
            // It stands for "@2x" where tiles of double size are wanted.
            ("{r}", String::new()),
        ];
        parts
            .iter()
            .fold(self.address.clone(), |address, (name, value)| address.replace(name, value))
    }

    /// `conditions` are those that came with the copy in the cache.
    fn download(&self, tile: TileId, conditions: &str) -> Result<Answer, String> {
        if let Some((_, cause)) = self.quiet_until().filter(|(until, _)| Instant::now() < *until) {
            return Err(cause);
        }
        let headers = conditions.lines().filter_map(|line| line.split_once(": "));
        let request = headers
            .fold(self.agent.get(self.address_of(tile)), |r, (name, value)| r.header(name, value));
        let response = request.call().map_err(described);
        let wait =
            response.as_ref().ok().and_then(retry_after).unwrap_or_default().max(RETRY_AFTER);
        response.and_then(answer).inspect_err(|cause| {
            if let Ok(mut failure) = self.failure.lock() {
                *failure = failure.take().max(Some((Instant::now() + wait, cause.clone())));
            }
        })
    }

    pub(super) fn quiet_until(&self) -> Option<(Instant, String)> {
        self.failure.lock().ok()?.clone()
    }
}

fn described(error: ureq::Error) -> String {
    match error {
        ureq::Error::Timeout(_) => "the server is too slow".into(),
        _ if error.to_string().contains("certificate") => {
            "the server's certificate is not trusted".into()
        }
        _ => "the server cannot be reached".into(),
    }
}

fn answer(mut response: Response<Body>) -> Result<Answer, String> {
    match response.status().as_u16() {
        304 => return Ok(Answer::Unchanged),
        404 => return Ok(Answer::Missing),
        200..300 => {}
        code => return Err(format!("the server answered with status {code}")),
    }
    let condition = |(given, asked): (&str, &str)| {
        Some(format!("{asked}: {}\n", response.headers().get(given)?.to_str().ok()?))
    };
    let conditions = VALIDATORS.into_iter().filter_map(condition).collect();
    let bytes =
        response.body_mut().with_config().limit(MAX_TILE_BYTES).read_to_vec().map_err(described)?;
    if bytes.is_empty() {
        return Ok(Answer::Missing);
    }
    // A hotel's login page must not end up in the cache.
    worker::decode(&bytes).map(|_| Answer::Tile(bytes, conditions))
}

impl Source for WebTiles {
    fn fetch(&self, tile: TileId) -> Fetched {
        let file = self
            .cache
            .as_ref()
            .map(|folder| folder.join(format!("{}-{}-{}", tile.zoom, tile.x, tile.y)));
        let cached = file.as_ref().and_then(|file| fs::read(file).ok());
        if cached.is_some() && file.as_deref().and_then(age) < Some(FRESH_FOR) {
            return Ok(cached);
        }
        let sidecar = file.as_ref().map(|file| file.with_extension("conditions"));
        let known = sidecar
            .as_ref()
            .filter(|_| cached.is_some())
            .and_then(|file| fs::read_to_string(file).ok());
        let (bytes, conditions) =
            match (self.download(tile, known.as_deref().unwrap_or("")), cached) {
                (Ok(Answer::Tile(bytes, conditions)), _) => (bytes, conditions),
                (Ok(Answer::Unchanged), Some(cached)) => (cached, known.unwrap_or_default()),
                (Ok(_), _) => return Ok(None),
                (Err(cause), cached) => return cached.map(Some).ok_or(cause),
            };
        for (file, contents) in file.iter().chain(&sidecar).zip([&bytes, conditions.as_bytes()]) {
            // A full disk costs the cache, not the map.
            let _ = formats::write_atomically(file, true, |out| Ok(out.write_all(contents)?));
        }
        Ok(Some(bytes))
    }

    fn about(&self) -> About {
        About { zooms: 0..=19, attribution: self.attribution.clone() }
    }
}
