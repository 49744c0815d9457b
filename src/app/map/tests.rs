//! Tiles from a server on the loopback address, and from a file made here.

use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use super::*;
use crate::app::derived::camera::Projection;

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
        Self::replying(move |_| answer.clone().map(|(status, body)| (status, "", body)))
    }

    /// `reply` gives the status, further headers and the body for a request.
    fn replying(
        reply: impl Fn(&str) -> Option<(u16, &'static str, Vec<u8>)> + Send + 'static,
    ) -> Self {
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
                let answer = reply(&head);
                requests.lock().unwrap().push(head);
                let Some((status, headers, body)) = &answer else {
                    held.push(stream);
                    continue;
                };
                let head = format!(
                    "HTTP/1.1 {status} -\r\n{headers}Content-Length: {}\r\nConnection: close\r\n\r\n",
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
fn the_cache_serves_for_a_week_and_then_asks_whether_it_still_holds() {
    let server = Server::replying(|request| match request.contains("if-none-match: \"v1\"") {
        true => Some((304, "", Vec::new())),
        false => Some((200, "ETag: \"v1\"\r\n", png())),
    });
    let folder = tempfile::tempdir().unwrap();
    for (age_days, requests) in [(0, 1), (6, 1), (8, 2), (0, 2)] {
        let sources = folder.path().read_dir().unwrap().flatten().filter(|_| age_days > 0);
        for file in sources.flat_map(|source| source.path().read_dir().unwrap().flatten()) {
            let then = std::time::SystemTime::now() - Duration::from_secs(age_days * 86_400);
            std::fs::File::options()
                .write(true)
                .open(file.path())
                .unwrap()
                .set_modified(then)
                .unwrap();
        }
        let source =
            web::WebTiles::new(&server.address(), String::new(), Some(folder.path().into()), None)
                .unwrap();
        assert_eq!((source.fetch(TILE), server.requests().len()), (Ok(Some(png())), requests));
    }
    assert!(server.requests()[1].contains("if-none-match"));
}

#[test]
fn a_server_is_left_alone_for_as_long_as_it_asks() {
    for header in ["Retry-After: 7200\r\n", "Retry-After: Thu, 01 Jan 2099 00:00:00 GMT\r\n"] {
        let server = Server::replying(move |_| Some((503, header, Vec::new())));
        let source = web::WebTiles::new(&server.address(), String::new(), None, None).unwrap();
        assert!(source.fetch(TILE).is_err());
        assert!(source.quiet_until().unwrap().0 > Instant::now() + Duration::from_secs(3600));
    }
}

#[test]
fn a_coarser_tile_stands_in_and_rows_may_count_from_the_south() {
    let server = Server::replying(|request| {
        Some(if request.starts_with("GET /1/1/1.png") {
            (200, "", png())
        } else {
            (404, "", Vec::new())
        })
    });
    let settings = MapSettings {
        custom_address: server.address().replace("{y}", "{-y}{r}"),
        ..from_server(&server)
    };
    show_until(&settings, |tiles, placed| {
        placed.len() == 1 && placed[0].part.width() == 0.25 && tiles.notice().is_none()
    });
    assert!(server.requests()[0].starts_with("GET /3/4/5.png"));
}

#[test]
fn a_socks_proxy_is_not_bypassed() {
    let (server, listener) = (Server::serving_tiles(), TcpListener::bind("127.0.0.1:0").unwrap());
    let proxy = ureq::Proxy::new(&format!("socks5://{}", listener.local_addr().unwrap())).ok();
    let (greeted, version) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut first = [0];
        let mut stream = listener.accept().unwrap().0;
        stream.read_exact(&mut first).unwrap();
        greeted.send(first[0]).unwrap();
    });
    let source = web::WebTiles::new(&server.address(), String::new(), None, proxy).unwrap();
    assert!(source.fetch(TILE).is_err() && server.requests().is_empty());
    assert_eq!(version.try_recv(), Ok(5));
}

#[test]
fn a_credit_becomes_plain_text() {
    let html = "&copy;&nbsp;<a href=\"x\">A &amp; B</a><br>data < 2020 &#169; <b>C</b>";
    assert_eq!(credit::as_plain_text(html), "© A & B data < 2020 © C");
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
        let source = web::WebTiles::new(&server.address(), String::new(), None, None).unwrap();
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
