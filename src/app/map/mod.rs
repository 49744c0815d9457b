//! The map under the tracks. Tiles reveal where someone has been, so no source is even opened
//! until the map is turned on.

mod credit;
mod grid;
mod mbtiles;
mod web;
mod worker;

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{Context, Rect, TextureHandle, TextureId, TextureOptions};

use super::derived::outline::Area;
use super::model::preferences::{MapSettings, MapSource};
use super::model::source::typed_path;
use grid::TileId;
use worker::{Message, Workers};

const OPENSTREETMAP: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const MAX_TEXTURES: usize = 400;
/// After a failure, the source is left in peace for this long.
const RETRY_AFTER: Duration = Duration::from_secs(20);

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
    /// The source has nothing for the view, at any zoom.
    is_blank: bool,
}

impl Tiles {
    pub(crate) fn new(ctx: &Context, cache_folder: Option<PathBuf>) -> Self {
        Self { ctx: ctx.clone(), cache_folder, open: None }
    }

    pub(crate) fn attribution(&self) -> Option<&str> {
        self.open
            .as_ref()?
            .about
            .as_ref()
            .map(|about| about.attribution.as_str())
            .filter(|text| !text.is_empty())
    }

    pub(crate) fn notice(&self) -> Option<&str> {
        let open = self.open.as_ref()?;
        open.notice.as_deref().or(open.is_blank.then_some("The map has no tiles for this place"))
    }

    pub(crate) fn close(&mut self) {
        self.open = None;
    }

    /// What there is to draw for `view`; what is missing, and only that, is asked for.
    pub(crate) fn show(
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
        let (mut placed, mut wanted, mut has_any) = (Vec::new(), Vec::new(), false);
        open.failed.retain(|_, when| when.elapsed() < RETRY_AFTER);
        for (tile, area) in grid::covering(view, units_per_point, &about.zooms) {
            // Where the source has no such tile, the next coarser one is asked for.
            let tiles = tile.with_ancestors().map(|ancestor| ancestor.0);
            let mut tiles = tiles.take_while(|tile| about.zooms.contains(&tile.zoom));
            let finest = tiles.find(|tile| match open.loaded.get_mut(tile) {
                Some((None, used)) => {
                    *used = frame;
                    false
                }
                _ => true,
            });
            has_any |= finest.is_some();
            wanted.extend(
                finest.filter(|t| !open.loaded.contains_key(t) && !open.failed.contains_key(t)),
            );
            // Until a tile arrives, a coarser one that is already here stands in.
            placed.extend(tile.with_ancestors().find_map(|(ancestor, part)| {
                let (texture, used) = open.loaded.get_mut(&ancestor)?;
                *used = frame;
                Some(Placed { texture: texture.as_ref()?.id(), part, area })
            }));
        }
        open.is_blank = !has_any;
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
                    return Ok(Box::new(mbtiles::MbTiles::open(&typed_path(
                        &chosen.mbtiles_path,
                    ))?));
                }
                MapSource::Openstreetmap => {
                    (OPENSTREETMAP.into(), "© OpenStreetMap contributors".into())
                }
                MapSource::Custom => (chosen.custom_address, chosen.custom_attribution),
            };
            Ok(Box::new(web::WebTiles::new(
                address.trim(),
                attribution,
                cache_folder,
                web::proxy_of_user()?,
            )?))
        };
        let (loaded, failed) = Default::default();
        Self {
            settings: settings.clone(),
            workers: Workers::start(ctx, open_source),
            about: None,
            loaded,
            failed,
            notice: None,
            is_blank: false,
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
