//! Small files of our own, one for each way in which real files differ.

mod devices;
mod faults;
pub(crate) mod fit;
mod gpx;
mod kinds;
mod mutation;
mod tables;

use super::*;
use crate::track::{Field, time};

const NOON: f64 = 1_749_902_400.0;

fn try_read(bytes: impl AsRef<[u8]>, name: &str, options: &ReadOptions) -> Result<Loaded, String> {
    read(bytes.as_ref().to_vec(), name, options, &Control::default())
        .map_err(|fault| fault.to_string())
}

pub(crate) fn load(bytes: impl AsRef<[u8]>) -> Loaded {
    try_read(bytes, "", &ReadOptions::default()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    try_read(bytes, "", &ReadOptions::default()).map(|loaded| loaded.track.positions).unwrap_err()
}

pub(crate) fn exported(track: &Track, format: OutputFormat) -> Vec<u8> {
    let mut out = Vec::new();
    write(track, format, &WriteOptions::default(), &mut out, &Control::default()).unwrap();
    out
}

fn written(track: &Track, format: OutputFormat) -> String {
    String::from_utf8(exported(track, format)).unwrap()
}

/// The GPX export, which an independent parser must find well-formed.
fn as_gpx(loaded: &Loaded) -> String {
    let text = written(&loaded.track, OutputFormat::Gpx);
    if let Err(error) = roxmltree::Document::parse(&text) {
        panic!("{error} in {text}");
    }
    text
}

#[track_caller]
fn assert_warns(loaded: &Loaded, words: &str) {
    assert!(loaded.warnings.iter().any(|warning| warning.contains(words)), "{:?}", loaded.warnings);
}

#[track_caller]
fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "no {part} in {text}");
}

fn gpx_around(points: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gpx version=\"1.1\" creator=\"Watch\" \
         xmlns=\"http://www.topografix.com/GPX/1/1\" xmlns:x=\"urn:x\">\n<trk><name>Café Zürich</name>\
         <trkseg>\n{points}\n</trkseg></trk></gpx>\n"
    )
}

const TWO_POINTS: &str = "\
<trkpt lat=\"47.1\" lon=\"8.2\"><ele>410.5</ele><time>2025-06-14T12:00:00Z</time>\
<extensions><x:hr>120</x:hr><x:cad>80</x:cad><x:power>0</x:power><x:atemp>-3</x:atemp></extensions></trkpt>
<trkpt lat=\"47.1001\" lon=\"8.2002\"><ele>411</ele><time>2025-06-14T12:00:05.25Z</time></trkpt>";
const POSITIONS: [[f64; 2]; 2] = [[8.2, 47.1], [8.2002, 47.1001]];

#[test]
fn every_output_format_reads_back_with_its_segments() {
    let track = load(gpx_around(&format!("{TWO_POINTS}</trkseg><trkseg>{TWO_POINTS}"))).track;
    let formats = <OutputFormat as clap::ValueEnum>::value_variants().iter();
    // FIT and TCX have tests of their own.
    for &format in formats.filter(|format| !format.has_laps()) {
        let name = format!("a.{}", format.extension());
        let back = try_read(written(&track, format), &name, &ReadOptions::default()).unwrap().track;
        assert_eq!(back.segments().count(), 2, "{name}");
        assert!((back.length_m() - track.length_m()).abs() < 1e-3, "{name}");
        assert!(format == OutputFormat::Xy || back.positions == track.positions, "{name}");
        let is_whole =
            matches!(format, OutputFormat::Gpx | OutputFormat::Geojson | OutputFormat::Csv);
        assert_eq!(
            export_warnings(&track, format, &WriteOptions::default()).is_empty(),
            is_whole,
            "{name}"
        );
        if is_whole {
            assert_eq!(
                written(&back, OutputFormat::Csv),
                written(&track, OutputFormat::Csv),
                "{name}"
            );
            assert_eq!(back.time(3).map(time::format).unwrap(), "2025-06-14T12:00:05.25Z");
        }
    }
}

#[test]
fn planar_files_read_back_exactly_and_have_no_place_on_earth() {
    let read_xy = |text: &str| try_read(text, "a.XY", &ReadOptions::default());
    let text = "0.30000000000000004 -1000000000.5\n0.0000001 3\n\n5 6\n7 8\n";
    let track = read_xy(text).unwrap().track;
    assert_eq!(written(&track, OutputFormat::Xy), text);
    assert!(
        write(
            &track,
            OutputFormat::Gpx,
            &WriteOptions::default(),
            &mut Vec::new(),
            &Control::default()
        )
        .is_err()
    );
    assert_holds(&read_xy("1 2\n3 NaN\n").unwrap_err(), "line 2: expected two finite numbers");
}
