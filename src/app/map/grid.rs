//! The pyramid of square tiles that web maps are cut into.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use eframe::egui::{Rect, Vec2, pos2};

use crate::app::derived::camera::MAP_RADIUS_M;
use crate::app::derived::outline::Area;

const WORLD_WIDTH: f64 = TAU * MAP_RADIUS_M;
const TILE_POINTS: f64 = 256.0;
/// A view that takes more is far outside what the source has zoom levels for.
const MAX_TILES: f64 = 350.0;

/// Rows count from the north.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TileId {
    pub zoom: u8,
    pub x: u32,
    pub y: u32,
}

impl TileId {
    /// This tile and the coarser ones that hold it, each with the part of it that is this tile.
    pub(super) fn with_ancestors(self) -> impl Iterator<Item = (Self, Rect)> {
        (0..=self.zoom).map(move |up| {
            let ancestor = Self { zoom: self.zoom - up, x: self.x >> up, y: self.y >> up };
            let across = 1_u32 << up;
            let corner = pos2((self.x % across) as f32, (self.y % across) as f32);
            (ancestor, Rect::from_min_size(corner, Vec2::splat(1.0)) / across as f32)
        })
    }

    /// As MBTiles and some servers count.
    pub(super) fn row_from_south(self) -> u32 {
        (1 << self.zoom) - 1 - self.y
    }
}

/// The tiles that show in `view`, each with its place.
pub(super) fn covering(
    view: &Area,
    units_per_point: f64,
    zooms: &RangeInclusive<u8>,
) -> Vec<(TileId, Area)> {
    let ideal = (WORLD_WIDTH / TILE_POINTS / units_per_point).log2().round();
    let zoom = (ideal as u8).max(*zooms.start()).min(*zooms.end());
    let across = 1_i64 << zoom;
    let side = WORLD_WIDTH / across as f64;
    let [west, east] =
        [view.low[0], view.high[0]].map(|x| ((x + WORLD_WIDTH / 2.0) / side).floor());
    let [north, south] =
        [view.high[1], view.low[1]].map(|y| ((WORLD_WIDTH / 2.0 - y) / side).floor());
    if (east - west + 1.0) * (south - north + 1.0) > MAX_TILES {
        return Vec::new();
    }
    let mut tiles = Vec::new();
    for row in (north as i64).max(0)..=(south as i64).min(across - 1) {
        for column in west as i64..=east as i64 {
            let tile = TileId { zoom, x: column.rem_euclid(across) as u32, y: row as u32 };
            let left = column as f64 * side - WORLD_WIDTH / 2.0;
            let bottom = WORLD_WIDTH / 2.0 - (row + 1) as f64 * side;
            tiles.push((tile, Area { low: [left, bottom], high: [left + side, bottom + side] }));
        }
    }
    tiles
}
