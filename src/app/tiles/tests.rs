//! Tiles from a server on the loopback address, and from a file made here.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use super::*;
use crate::app::camera::Projection;

const TILE: TileId = TileId { zoom: 3, x: 4, y: 2 };

fn png() -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(8, 8, image::Rgba([9, 200, 9, 255]))
        .write_to(&mut bytes, image::ImageFormat::Png)
        .unwrap();
    bytes.into_inner()
}

pub(crate) struct Server {
    port: u16,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    pub(crate) fn serving_tiles() -> Self {
        Self::answering(Some((200, png())))
    }

    /// With `None` it never answers.
    fn answering(answer: Option<(u16, Vec<u8>)>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { port: listener.local_addr().unwrap().port(), requests: Arc::default() };
        let requests = Arc::clone(&server.requests);
        std::thread::spawn(move || {
            let mut held = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let head = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty());
                let head = head.collect::<Vec<_>>().join("\n");
                requests.lock().unwrap().push(head);
                let Some((status, body)) = &answer else {
                    held.push(stream);
                    continue;
                };
                let head = format!(
                    "HTTP/1.1 {status} -\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
                    body.len()
                );
                let _ = stream.write_all(&[head.as_bytes(), body].concat());
            }
        });
        server
    }

    pub(crate) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{{z}}/{{x}}/{{y}}.png", self.port)
    }

    pub(crate) fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

/// Shows a view well inside [`TILE`] until `is_done`.
fn show_until(settings: &MapSettings, is_done: impl Fn(&Tiles, &[Placed]) -> bool) {
    let centre = Projection::Mercator { across_antimeridian: false }.world([20.0, 55.0]);
    let (mut tiles, start) = (Tiles::new(&Context::default(), None), Instant::now());
    loop {
        let placed = tiles.show(settings, &Area::at(centre), 20_000.0);
        if is_done(&tiles, &placed) {
            return;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "{:?}", tiles.notice());
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn from_server(server: &Server) -> MapSettings {
    MapSettings {
        source: MapSource::Custom,
        custom_address: server.address(),
        ..MapSettings::default()
    }
}

#[test]
fn only_the_tile_in_view_is_requested_and_the_app_names_itself() {
    let server = Server::serving_tiles();
    show_until(&from_server(&server), |_, placed| placed.len() == 1);
    let [request] = server.requests().try_into().unwrap();
    assert!(request.starts_with("GET /3/4/2.png ") && request.contains("Trackstill/"), "{request}");
}

#[test]
fn the_cache_serves_for_a_week() {
    let (server, folder) = (Server::serving_tiles(), tempfile::tempdir().unwrap());
    for (age_days, requests) in [(0, 1), (6, 1), (8, 2)] {
        let files = folder
            .path()
            .read_dir()
            .unwrap()
            .flat_map(|source| source.unwrap().path().read_dir().unwrap());
        for file in files
            .map(|entry| std::fs::File::options().write(true).open(entry.unwrap().path()).unwrap())
        {
            file.set_modified(
                std::time::SystemTime::now() - Duration::from_secs(age_days * 86_400),
            )
            .unwrap();
        }
        let source =
            web::WebTiles::new(&server.address(), String::new(), Some(folder.path().into()))
                .unwrap();
        assert_eq!((source.fetch(TILE), server.requests().len()), (Ok(Some(png())), requests));
    }
}

#[test]
fn a_broken_server_gives_a_notice_and_is_left_in_peace() {
    for (answer, notice) in
        [((429, Vec::new()), "status 429"), ((200, "<html>".into()), "not a PNG")]
    {
        let server = Server::answering(Some(answer));
        show_until(&from_server(&server), |tiles, _| {
            tiles.notice().is_some_and(|text| text.contains(notice))
        });
        let source = web::WebTiles::new(&server.address(), String::new(), None).unwrap();
        assert!((0..5).all(|x| source.fetch(TileId { x, ..TILE }).is_err()));
        assert_eq!(server.requests().len(), 2);
    }
}

#[test]
fn frames_go_on_while_a_server_hangs() {
    let server = Server::answering(None);
    show_until(&from_server(&server), |tiles, placed| {
        server.requests().len() == 1 && placed.is_empty() && tiles.notice().is_none()
    });
}

#[test]
fn an_mbtiles_file_is_read_with_its_rows_from_the_south() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.mbtiles");
    let settings = MapSettings {
        source: MapSource::Mbtiles,
        mbtiles_path: path.to_string_lossy().into(),
        ..MapSettings::default()
    };
    show_until(&settings, |tiles, _| {
        tiles.notice().is_some_and(|text| text.contains("not a usable MBTiles"))
    });

    let file = rusqlite::Connection::open(&path).unwrap();
    let tables = "CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data); CREATE TABLE metadata (name, value);
                  INSERT INTO metadata VALUES ('attribution', '&copy; <a href=\"x\">Makers</a>')";
    file.execute_batch(tables).unwrap();
    file.execute("INSERT INTO tiles VALUES (3, 4, 5, ?1)", [png()]).unwrap();
    show_until(&settings, |tiles, placed| {
        placed.len() == 1 && tiles.attribution() == Some("© Makers")
    });
}
