//! The map under the tracks. Tiles reveal where someone has been, so no source is even opened
//! until the map is turned on.

mod grid;
mod mbtiles;
mod web;
mod worker;

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{Context, Rect, TextureHandle, TextureId, TextureOptions};
use serde::{Deserialize, Serialize};

use super::outline::Area;
use grid::TileId;
use worker::{Message, Workers};

const OPENSTREETMAP: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const MAX_TEXTURES: usize = 400;
/// After a failure, the source is left in peace for this long.
const RETRY_AFTER: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MapSource {
    #[default]
    Openstreetmap,
    Custom,
    Mbtiles,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct MapSettings {
    pub is_shown: bool,
    pub source: MapSource,
    /// With `{z}`, `{x}` and `{y}`.
    pub custom_address: String,
    pub custom_attribution: String,
    pub mbtiles_path: String,
}

/// The bytes of a tile's image; `None` where the source has no tile.
type Fetched = Result<Option<Vec<u8>>, String>;

trait Source: Send + Sync {
    fn fetch(&self, tile: TileId) -> Fetched;
    fn about(&self) -> About;
}

#[derive(Clone)]
struct About {
    zooms: std::ops::RangeInclusive<u8>,
    attribution: String,
}

/// A part of a texture, and where it goes.
pub(crate) struct Placed {
    pub texture: TextureId,
    pub part: Rect,
    pub area: Area,
}

pub(crate) struct Tiles {
    ctx: Context,
    cache_folder: Option<PathBuf>,
    open: Option<Open>,
}

struct Open {
    settings: MapSettings,
    workers: Workers,
    /// `None` until the source has opened.
    about: Option<About>,
    /// Each tile's texture, or `None` if there is no such tile, with the frame that last used it.
    loaded: HashMap<TileId, (Option<TextureHandle>, u64)>,
    failed: HashMap<TileId, Instant>,
    notice: Option<String>,
}

impl Tiles {
    pub(super) fn new(ctx: &Context, cache_folder: Option<PathBuf>) -> Self {
        Self { ctx: ctx.clone(), cache_folder, open: None }
    }

    pub(super) fn attribution(&self) -> Option<&str> {
        self.open
            .as_ref()?
            .about
            .as_ref()
            .map(|about| about.attribution.as_str())
            .filter(|text| !text.is_empty())
    }

    pub(super) fn notice(&self) -> Option<&str> {
        self.open.as_ref()?.notice.as_deref()
    }

    pub(super) fn close(&mut self) {
        self.open = None;
    }

    /// What there is to draw for `view`; what is missing, and only that, is asked for.
    pub(super) fn show(
        &mut self,
        settings: &MapSettings,
        view: &Area,
        units_per_point: f64,
    ) -> Vec<Placed> {
        self.open.take_if(|open| open.settings != *settings);
        let open = self
            .open
            .get_or_insert_with(|| Open::new(&self.ctx, settings, self.cache_folder.clone()));
        let frame = self.ctx.cumulative_frame_nr();
        open.receive(&self.ctx, frame);
        let Some(about) = &open.about else { return Vec::new() };
        let (mut placed, mut wanted) = (Vec::new(), Vec::new());
        open.failed.retain(|_, when| when.elapsed() < RETRY_AFTER);
        for (tile, area) in grid::covering(view, units_per_point, &about.zooms) {
            if !open.loaded.contains_key(&tile) && !open.failed.contains_key(&tile) {
                wanted.push(tile);
            }
            // Until a tile arrives, a coarser one that is already here stands in.
            placed.extend(tile.with_ancestors().find_map(|(ancestor, part)| {
                let (texture, used) = open.loaded.get_mut(&ancestor)?;
                *used = frame;
                Some(Placed { texture: texture.as_ref()?.id(), part, area })
            }));
        }
        open.workers.want(wanted);
        if open.loaded.len() > MAX_TEXTURES {
            open.loaded.retain(|_, (_, used)| *used == frame);
        }
        placed
    }
}

impl Open {
    fn new(ctx: &Context, settings: &MapSettings, cache_folder: Option<PathBuf>) -> Self {
        let chosen = settings.clone();
        let open_source = move || -> Result<Box<dyn Source>, String> {
            let (address, attribution) = match chosen.source {
                MapSource::Mbtiles => {
                    return Ok(Box::new(mbtiles::MbTiles::open(&super::dialogs::typed_path(
                        &chosen.mbtiles_path,
                    ))?));
                }
                MapSource::Openstreetmap => {
                    (OPENSTREETMAP.into(), "© OpenStreetMap contributors".into())
                }
                MapSource::Custom => (chosen.custom_address, chosen.custom_attribution),
            };
            Ok(Box::new(web::WebTiles::new(address.trim(), attribution, cache_folder)?))
        };
        let (loaded, failed) = Default::default();
        Self {
            settings: settings.clone(),
            workers: Workers::start(ctx, open_source),
            about: None,
            loaded,
            failed,
            notice: None,
        }
    }

    fn receive(&mut self, ctx: &Context, frame: u64) {
        for message in self.workers.messages() {
            match message {
                Message::Opened(Ok(about)) => self.about = Some(about),
                Message::Opened(Err(cause)) => self.notice = Some(format!("No map: {cause}")),
                Message::Tile(tile, Ok(image)) => {
                    self.notice =
                        self.notice.take().filter(|_| image.is_none() || !self.failed.is_empty());
                    if image.is_none() && self.loaded.values().all(|loaded| loaded.0.is_none()) {
                        self.notice = Some("The map has no tiles for this place".into());
                    }
                    let texture =
                        image.map(|image| ctx.load_texture("tile", image, TextureOptions::LINEAR));
                    self.loaded.insert(tile, (texture, frame));
                }
                Message::Tile(tile, Err(cause)) => {
                    self.failed.insert(tile, Instant::now());
                    self.notice = Some(format!("Map unavailable: {cause}"));
                }
            }
        }
    }
}

#[cfg(test)]
pub(super) mod tests;
