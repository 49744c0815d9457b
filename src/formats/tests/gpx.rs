//! GPX as programs write it, and the exports made of it.

use super::*;

#[test]
fn encodings_and_line_ends_do_not_change_the_result() {
    let text = gpx_around(TWO_POINTS);
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let legacy = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        format!("\n  {text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("UTF-8", "UTF-16").into_bytes(),
        text.replace("UTF-8", "ISO-8859-1").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        legacy(&text.replace("UTF-8", "windows-1252")),
        legacy(&text),
    ] {
        assert_eq!(as_gpx(&load(bytes)), as_gpx(&load(&text)));
    }
}

#[test]
fn sloppy_xml_gives_the_same_track_and_a_valid_export() {
    let text = gpx_around(TWO_POINTS);
    let namespace = " xmlns=\"http://www.topografix.com/GPX/1/1\"";
    let mut prefixed = text.replace("xmlns=", "xmlns:g=");
    for tag in ["gpx", "trk", "name", "ele", "time", "extensions"] {
        prefixed = prefixed.replace(&format!("<{tag}"), &format!("<g:{tag}"));
        prefixed = prefixed.replace(&format!("</{tag}"), &format!("</g:{tag}"));
    }
    for variant in [
        text.replace(" version=\"1.1\"", "").replace(namespace, ""),
        text.replace("http://www.topo", "https://www.topo"),
        text.replace(namespace, " xmlns=\"urn:wrong\""),
        text.replace(" xmlns:x=\"urn:x\"", ""),
        text.replace("<ele>411</ele>", "")
            .replace(".25Z</time>", ".25Z</time><ele>\n 411 </ele><mood>good</mood>"),
        text.replace("lat=\"47.1\"", "lat = ' 47,1 '")
            .replace("<ele>410.5", "<ele/><time/><ele>4.105e2"),
        text.replace("<trkseg>", "<trkseg/><trkseg></trkseg><trkseg>"),
        text.replace("<trkseg>", "").replace("</trkseg>", ""),
        text.replace("2025-06-14T12:00:00Z", "2025-06-14 14:00:00+0200"),
        prefixed,
    ] {
        let export = as_gpx(&load(&variant));
        assert_eq!(
            written(&load(&export).track, OutputFormat::Csv),
            written(&load(&text).track, OutputFormat::Csv),
            "{variant}"
        );
        assert_eq!(export.matches(namespace).count(), 1, "{export}");
        assert_holds(&export, "<ele>411</ele><time>");
        let independent = ::gpx::read(export.as_bytes()).unwrap();
        let segments = independent.tracks[0].segments.iter();
        assert_eq!(segments.map(|segment| segment.points.len()).sum::<usize>(), 2);
    }
}

#[test]
fn everything_that_is_not_understood_is_kept() {
    let point = "<trkpt lat=\"1.50\" lon=\"2\"><ele>0</ele>\
        <time>2025-06-14T12:00:00.1234567</time><sat>0</sat><extensions><x:odd unit=\"µ\">\
        <x:deep>a &amp; b</x:deep></x:odd><!-- note --></extensions></trkpt>";
    let extras =
        "<metadata><name>Trip</name></metadata><wpt lat=\"3\" lon=\"4\"><sym>Flag</sym></wpt>";
    let export = as_gpx(&load(
        gpx_around(point)
            .replace("</gpx>", &format!("<rte><rtept lat=\"5\" lon=\"6\"/></rte>{extras}</gpx>")),
    ));
    for part in [
        point,
        "creator=\"Watch\"",
        "xmlns:x=\"urn:x\"",
        "<sym>Flag</sym>",
        "<rtept lat=\"5\" lon=\"6\"/>",
    ] {
        assert_holds(&export, part);
    }
    assert!(
        ["<metadata", "<wpt", "<rte>", "<trk>"].map(|tag| export.find(tag).unwrap()).is_sorted()
    );
}

#[test]
fn gpx_1_0_fields_move_to_their_1_1_places() {
    let export = as_gpx(&load(
        "<gpx version=\"1.0\" xmlns=\"http://www.topografix.com/GPX/1/0\"><author>Ann</author>\
         <email>ann@example.org</email><url>http://example.org</url><urlname>Home</urlname><trk>\
         <trkseg><trkpt lat=\"1\" lon=\"2\"><course>90</course>\
         <speed>0</speed></trkpt></trkseg></trk></gpx>",
    ));
    assert_holds(
        &export,
        "<author><name>Ann</name><email id=\"ann\" domain=\"example.org\"/></author>",
    );
    assert_holds(&export, "<link href=\"http://example.org\"><text>Home</text></link>");
    assert_holds(&export, "<gpxtpx:speed>0</gpxtpx:speed><gpxtpx:course>90</gpxtpx:course>");
}

#[test]
fn unescaped_characters_in_names_stay_text() {
    for name in ["R&D", "a < b > c", "I <3 hills", "Trail <north>", "<b>bold", "AT&T; ok"] {
        let loaded = load(gpx_around(TWO_POINTS).replace("Café Zürich", name));
        assert_eq!(load(as_gpx(&loaded)).track.lines[0].label.name.as_deref(), Some(name));
    }
}

#[test]
fn a_file_cut_anywhere_gives_its_complete_points_and_a_warning() {
    let text = gpx_around(TWO_POINTS);
    for end in text.find("</trkpt>").unwrap() + 8..text.find("</gpx>").unwrap() + 5 {
        let loaded = load(&text.as_bytes()[..end]);
        assert_eq!(loaded.track.point_count(), text[..end].matches("</trkpt>").count());
        assert_warns(&loaded, "cut short");
        as_gpx(&loaded);
    }
}

#[test]
fn impossible_points_are_skipped_and_counted() {
    let loaded = load(gpx_around(&format!(
        "{TWO_POINTS}\n<trkpt lat=\"91\" lon=\"0\"/><trkpt lat=\"NaN\" lon=\"0\"/><trkpt/>"
    )));
    assert_eq!(loaded.track.positions, POSITIONS);
    assert_warns(&loaded, "3 points with impossible coordinates skipped (first at line 6)");
}

#[test]
fn the_antimeridian_is_crossed_the_short_way_and_written_validly() {
    let loaded = load(gpx_around(
        "<trkpt lat=\"0\" lon=\"179.999\"/><trkpt lat=\"0\" lon=\"180\"/>\
         <trkpt lat=\"0\" lon=\"-179.999\"/>",
    ));
    assert!((loaded.track.length_m() - 222.64).abs() < 0.01);
    assert!(loaded.track.is_simple());
    assert!(::gpx::read(as_gpx(&loaded).as_bytes()).is_ok());
}

#[test]
fn plain_gpx_has_no_extensions_and_is_in_schema_order() {
    let track = load(
        gpx_around(TWO_POINTS).replace("</gpx>", "<rte><rtept lat=\"5\" lon=\"6\"/></rte></gpx>"),
    )
    .track;
    let options = WriteOptions { plain: true, ..WriteOptions::default() };
    let mut out = Vec::new();
    let warnings =
        write(&track, OutputFormat::Gpx, &options, &mut out, &Control::default()).unwrap();
    assert_holds(&warnings[0], "heart rate");
    let text = String::from_utf8(out).unwrap();
    assert!(
        !text.contains("extensions") && text.find("<rte>").unwrap() < text.find("<trk>").unwrap()
    );
    let back = load(&text).track;
    assert_eq!((back.point_count(), back.time(2)), (3, Some(NOON + 5.25)));
}

#[test]
fn a_track_without_times_comes_with_a_warning_about_uploads() {
    let track = load(gpx_around("<trkpt lat=\"1\" lon=\"2\"/>")).track;
    assert_holds(&warnings_for(&track, OutputFormat::Gpx)[0], "cannot be uploaded as an activity");
}

#[test]
fn a_long_segment_is_read_in_order_whatever_stands_between_its_points() {
    let point = |nth: u32| match nth % 20_000 {
        9000 => format!(
            "<!-- {} --><trkpt lat=\"0.{nth:05}\" lon=\"8\"/>",
            "<trkpt lat=\"9\" lon=\"9\"/>".repeat(20_000)
        ),
        19_000 => format!("<trkpt lat=\"0.{nth:05}\" lon=\"8\"><name>a</name></trkpt>"),
        _ => format!(
            "<trkpt lat=\"0.{nth:05}\" lon=\"8\"><ele>410.5</ele>\
             <time>2025-06-14T12:00:00Z</time></trkpt>\n"
        ),
    };
    let track = load(gpx_around(&(0..60_000).map(point).collect::<String>())).track;
    assert!(
        track.positions.iter().map(|position| (position[1] * 1e5).round() as u32).eq(0..60_000)
    );
}
