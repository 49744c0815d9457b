//! Raster tiles from an MBTiles file, with no network.

use std::path::Path;
use std::sync::Mutex;

use rusqlite::{Connection, OpenFlags, OptionalExtension};

use super::grid::TileId;
use super::{About, Fetched, Source, credit};

const MAX_ZOOM: u8 = 24;

pub(super) struct MbTiles {
    connection: Mutex<Connection>,
    about: About,
}

impl MbTiles {
    pub(super) fn open(path: &Path) -> Result<Self, String> {
        let unusable = |error: rusqlite::Error| {
            format!("{} is not a usable MBTiles file ({error})", path.display())
        };
        let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)
            .map_err(unusable)?;
        let metadata = |name: &str| {
            connection
                .query_row("SELECT value FROM metadata WHERE name = ?1", [name], |row| {
                    row.get::<_, String>(0)
                })
                .ok()
        };
        if metadata("format").is_some_and(|format| format == "pbf") {
            return Err(format!(
                "{} holds vector tiles; only raster tiles can be shown",
                path.display()
            ));
        }
        let zoom = |query: &str| {
            connection.query_row(query, [], |row| row.get::<_, u8>(0)).map_err(unusable)
        };
        let zooms = zoom("SELECT MIN(zoom_level) FROM tiles")?
            ..=zoom("SELECT MAX(zoom_level) FROM tiles")?.min(MAX_ZOOM);
        let attribution = credit::as_plain_text(&metadata("attribution").unwrap_or_default());
        Ok(Self { about: About { zooms, attribution }, connection: Mutex::new(connection) })
    }
}

impl Source for MbTiles {
    fn fetch(&self, TileId { zoom, x, y }: TileId) -> Fetched {
        let connection = self.connection.lock().map_err(|error| error.to_string())?;
        let query = "SELECT tile_data FROM tiles WHERE zoom_level = ?1 AND tile_column = ?2 AND tile_row = ?3";
        // MBTiles counts rows from the south.
        let found = connection.query_row(query, (zoom, x, (1 << zoom) - 1 - y), |row| row.get(0));
        found.optional().map_err(|error| error.to_string())
    }

    fn about(&self) -> About {
        self.about.clone()
    }
}
