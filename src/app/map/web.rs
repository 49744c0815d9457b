//! Tiles from a server, through a cache on disk, within OpenStreetMap's tile usage policy.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use jiff::fmt::rfc2822::DateTimeParser;
use ureq::http::Response;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Body, Proxy};

use super::cache::{Cache, Entry, KEPT_FOR};
use super::credit;
use super::grid::TileId;
use super::source::{About, Fetched, RETRY_AFTER, Source, decode};

const USER_AGENT: &str =
    concat!("Trackstill/", env!("CARGO_PKG_VERSION"), " (desktop GPS track cleaner)");
/// The finest that OpenStreetMap serves.
const MAX_ZOOM: u8 = 19;
const TIMEOUT: Duration = Duration::from_secs(15);
/// Each header that identifies a tile's version, and the one that asks whether it still holds.
const VALIDATORS: [(&str, &str); 2] =
    [("etag", "if-none-match"), ("last-modified", "if-modified-since")];
const MAX_TILE_BYTES: u64 = 4 << 20;

pub(super) struct WebTiles {
    address: String,
    attribution: String,
    agent: ureq::Agent,
    cache: Option<Cache>,
    pause: Mutex<Option<Pause>>,
}

/// A time without requests, and the failure that is the reason.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pause {
    pub until: Instant,
    cause: String,
}

/// A proxy that is set but cannot be understood is an error, since going round it would expose the
/// user.
pub(super) fn proxy_of_user() -> Result<Option<Proxy>, String> {
    let names =
        ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];
    for name in names {
        let value = std::env::var(name).unwrap_or_default();
        if !value.is_empty() && Proxy::new(&value).is_err() {
            return Err(format!("the proxy in {name} is not understood"));
        }
    }
    Ok(Proxy::try_from_env())
}

enum Answer {
    Tile(Entry),
    Unchanged,
    Missing,
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

/// A number of seconds, or a date.
fn retry_after(response: &Response<Body>) -> Option<Duration> {
    let text = header(response, "retry-after")?.trim();
    let wait = match text.parse() {
        Ok(seconds) => Duration::from_secs(seconds),
        Err(_) => {
            let date = DateTimeParser::new().parse_timestamp(text).ok()?;
            SystemTime::try_from(date).ok()?.duration_since(SystemTime::now()).ok()?
        }
    };
    Some(wait.min(KEPT_FOR))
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
            cache: cache_folder.and_then(|root| Cache::open(&root, address)),
            pause: Mutex::default(),
        })
    }

    fn address_of(&self, tile: TileId) -> String {
        self.address
            .replace("{z}", &tile.zoom.to_string())
            .replace("{x}", &tile.x.to_string())
            .replace("{y}", &tile.y.to_string())
            .replace("{-y}", &tile.row_from_south().to_string())
            .replace("{s}", "a")
            // It stands for "@2x" where tiles of double size are wanted.
            .replace("{r}", "")
    }

    /// `conditions` are those that came with the copy in the cache.
    fn download(&self, tile: TileId, conditions: &str) -> Result<Answer, String> {
        if let Some(pause) = self.pause()
            && Instant::now() < pause.until
        {
            return Err(pause.cause);
        }
        let mut request = self.agent.get(self.address_of(tile));
        for (name, value) in conditions.lines().filter_map(|line| line.split_once(": ")) {
            request = request.header(name, value);
        }
        let response = request.call().map_err(described);
        let asked_wait = response.as_ref().ok().and_then(retry_after).unwrap_or_default();
        let outcome = response.and_then(answer);
        if let Err(cause) = &outcome {
            self.pause_for(asked_wait.max(RETRY_AFTER), cause);
        }
        outcome
    }

    /// A longer pause that the other connection began is kept.
    fn pause_for(&self, wait: Duration, cause: &str) {
        if let Ok(mut pause) = self.pause.lock() {
            let asked = Pause { until: Instant::now() + wait, cause: cause.into() };
            *pause = pause.take().max(Some(asked));
        }
    }

    pub(super) fn pause(&self) -> Option<Pause> {
        self.pause.lock().ok()?.clone()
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
    let mut conditions = String::new();
    for (given, asked) in VALIDATORS {
        if let Some(version) = header(&response, given) {
            conditions += &format!("{asked}: {version}\n");
        }
    }
    let bytes =
        response.body_mut().with_config().limit(MAX_TILE_BYTES).read_to_vec().map_err(described)?;
    if bytes.is_empty() {
        return Ok(Answer::Missing);
    }
    // A hotel's login page must not end up in the cache.
    decode(&bytes)?;
    Ok(Answer::Tile(Entry { bytes, conditions }))
}

impl Source for WebTiles {
    fn fetch(&self, tile: TileId) -> Fetched {
        let cache = self.cache.as_ref();
        if let Some(bytes) = cache.and_then(|cache| cache.fresh(tile)) {
            return Ok(Some(bytes));
        }
        let old = cache.and_then(|cache| cache.read(tile));
        let conditions = old.as_ref().map_or("", |old| &old.conditions);
        let entry = match (self.download(tile, conditions), old) {
            (Ok(Answer::Tile(new)), _) => new,
            (Ok(Answer::Unchanged), Some(old)) => old,
            (Ok(Answer::Unchanged | Answer::Missing), _) => return Ok(None),
            (Err(_), Some(old)) => return Ok(Some(old.bytes)),
            (Err(cause), None) => return Err(cause),
        };
        // An unchanged tile is written too, which makes it fresh again.
        if let Some(cache) = cache {
            cache.write(tile, &entry);
        }
        Ok(Some(entry.bytes))
    }

    fn about(&self) -> About {
        About { zooms: 0..=MAX_ZOOM, attribution: self.attribution.clone() }
    }
}
