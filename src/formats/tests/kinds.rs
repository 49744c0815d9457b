//! One small file for each way in which a format's spec, or a device, differs from the usual.

use super::samples::{ANDROID, GNSS_LOGGER, IGC, OBJECTS, PLT, TCX, gzipped, nmea, zipped};
use super::*;

#[test]
fn logs_and_histories_give_the_same_two_timed_points() {
    let iphone = r#"[{"startTime":"2025-06-14T12:00:00Z",
        "timelinePath":[{"point":"geo:47.1,8.2","durationMinutesOffsetFromStartTime":"0"}]},
        {"startTime":"2025-06-14T11:59:05Z","timelinePath":[{"point":"geo:47.1001,8.2002",
        "durationMinutesOffsetFromStartTime":"1"}]}]"#;
    let records = r#"{"locations":[{"timestampMs":"1749902405000","latitudeE7":471001000,
        "longitudeE7":82002000,"activity":[{}]},{"timestamp":"2025-06-14T12:00:00Z",
        "latitudeE7":471000000,"longitudeE7":82000000,"altitude":410}]}"#;
    let semantic = r#"{"timelineObjects":[{"activitySegment":{
        "startLocation":{"latitudeE7":471000000,"longitudeE7":82000000},
        "duration":{"startTimestampMs":"1749902400000"},
        "simplifiedRawPath":{"points":[{"latE7":471001000,"lngE7":82002000,
        "timestamp":"2025-06-14T12:00:05Z"}]}}}]}"#;
    let lines = "{\"lat\":47.1,\"lng\":8.2,\"tst\":1749902400}\n\
        {\"lat\":47.1001,\"lng\":8.2002,\"tst\":1749902405}\n";
    let padded = "INDEX,DATE,TIME,LATITUDE N/S,LONGITUDE E/W,HEIGHT\n\
        1\0\0\0,250614,120000,47.1N,008.2E,410\0\0\n\
        2\0\0\0,250614,120005,47.1001N,008.2002E,\0\0\n";
    let gns = nmea(&[
        "GNGNS,120000,4706.0,N,00812.0,E,AN,9,1,410,48,,",
        "GNZDA,120000,14,06,2025,,",
        "GNGNS,120005,4706.006,N,00812.012,E,NA,9,1,411,48,,",
    ]);
    for (text, elevation) in [
        (IGC, true),
        (PLT, true),
        (GNSS_LOGGER, true),
        (ANDROID, false),
        (iphone, false),
        (records, true),
        (semantic, false),
        (OBJECTS, true),
        (lines, false),
        (padded, true),
        (&gns, true),
    ] {
        let track = load(text).track;
        assert_eq!(track.positions, POSITIONS, "{text}");
        assert_eq!([track.time(0), track.time(1)], [Some(NOON), Some(NOON + 5.0)], "{text}");
        assert_eq!(track.value(Field::Elevation, 0), elevation.then_some(410.0), "{text}");
    }
}

#[test]
fn a_date_that_follows_its_fix_counts_for_the_whole_session() {
    let fix = |clock: &str| format!("GNGGA,{clock},4706.0,N,00812.0,E,1,09,0.9,410,M,48,M,,");
    let [a, b, c] = ["100000", "110000", "110001"].map(fix);
    let track =
        load(nmea(&[&a, "GNZDA,100000,14,06,2025,,", &b, &c, "GNZDA,110001,15,06,2025,,"])).track;
    assert_eq!(
        [0, 1, 2].map(|at| time::date(track.time(at).unwrap())),
        ["2025-06-14", "2025-06-15", "2025-06-15"]
    );
}

#[test]
fn kml_heights_count_only_where_they_are_elevations() {
    let line = |height: u32, more: &str| {
        load(format!(
            "<kml><Placemark><LineString>\
             <coordinates>8,47,{height} 8,48,{height}</coordinates>{more}</LineString><TimeSpan>\
             <begin>2025-06-14</begin></TimeSpan></Placemark></kml>"
        ))
    };
    let mode = |name: &str| format!("<altitudeMode>{name}</altitudeMode>");
    let cases = [
        line(0, ""),
        line(30, &mode("relativeToGround")),
        line(0, &mode("absolute")),
        line(410, ""),
    ];
    assert_eq!(
        cases.each_ref().map(|case| case.track.value(Field::Elevation, 0)),
        [None, None, Some(0.0), Some(410.0)]
    );
    assert_warns(&cases[1], "relative to the ground");
    assert_warns(&cases[0], "TimeSpan");
}

#[test]
fn timed_points_are_a_track_unless_they_are_named_places() {
    let feature = |nth: usize, name: &str, step_s: usize| {
        let time = NOON as usize + nth * step_s;
        format!(
            r#"{{"type":"Feature","properties":{{"time":{time},"name":"{name}"}},
             "geometry":{{"type":"Point","coordinates":[8,4{nth}]}}}}"#
        )
    };
    let counts = |text: String| {
        let track = load(text).track;
        (track.point_count(), track.waypoints.len(), track.has(Field::Time))
    };
    let features = |names: [&str; 3], step_s| {
        (0..3).map(|nth| format!("\u{1e}{}\n", feature(nth, names[nth], step_s))).collect()
    };
    assert_eq!(counts(features(["P1", "P2", "P3"], 600)), (3, 0, true));
    assert_eq!(counts(features(["Hut", "Lake", "Peak"], 600)), (0, 3, false));
    let point = |nth| {
        format!(
            "<Placemark><TimeStamp><when>2025-06-14T12:00:0{nth}Z</when></TimeStamp><Point>\
             <coordinates>8,4{nth}</coordinates></Point></Placemark>"
        )
    };
    let line =
        "<Placemark><LineString><coordinates>8,40 8,41 8,42</coordinates></LineString></Placemark>";
    assert_eq!(
        counts(format!("<kml>{}{line}</kml>", (0..3).map(point).collect::<String>())),
        (3, 0, true)
    );
}

#[test]
fn geojson_is_read_in_any_datum_of_degrees_and_has_no_line_of_one_position() {
    let with_crs = |code: u32| {
        format!(
            r#"{{"type":"LineString","crs":{{"properties":{{"name":"EPSG::{code}"}}}},
             "coordinates":[[8.2,47.1]]}}"#
        )
    };
    assert_holds(
        &written(&load(with_crs(4283)).track, OutputFormat::Geojson),
        "[[8.2,47.1],[8.2,47.1]]",
    );
    assert_holds(&refusal(with_crs(34_326)), "not longitude and latitude");
}

#[test]
fn a_transition_is_a_track_of_its_own() {
    let activity = &TCX[TCX.find("<Activity ").unwrap()..TCX.find("</Activities>").unwrap()];
    let transition = activity[activity.find("<Lap>").unwrap()..]
        .replace("</Activity>", "")
        .replace("Lap>", "Transition>");
    let transition =
        &transition[..transition.find("</Transition>").unwrap() + "</Transition>".len()];
    let session = format!(
        "<MultiSportSession><FirstSport>{activity}</FirstSport>\
         <NextSport>{transition}{activity}</NextSport></MultiSportSession>"
    );
    let track = load(TCX.replace(activity, &session)).track;
    let sports: Vec<_> = track.lines.iter().filter_map(|line| line.activity.as_deref()).collect();
    assert_eq!(sports, ["cycling", "transition", "cycling"]);
}

fn zip_of(name: &str, bytes: &[u8]) -> Vec<u8> {
    zipped(&[("readme.txt", b"Hello"), (name, bytes)])
}

#[test]
fn a_zip_gives_its_track_whatever_the_format() {
    for zip in [
        zip_of("a/b.CSV", b"lat,lon\n47.1,8.2\n47.1001,8.2002\n"),
        zip_of("a.gpx.gz", &gzipped(gpx_around(TWO_POINTS).as_bytes())),
        zip_of("Takeout/Timeline.json", ANDROID.as_bytes()),
    ] {
        assert_eq!(load(zip).track.positions, POSITIONS);
    }
}

#[test]
fn what_is_recognised_but_not_read_is_refused_by_name() {
    assert_holds(
        &refusal(zip_of("xl/workbook.xml", b"<workbook/>")),
        "Excel workbook; save the sheet as CSV",
    );
    assert_holds(
        &refusal("1\n00:00:00,000 --> 00:00:01,000\n[latitude: 46.0] [longitude: 9.0]\n"),
        "subtitle file",
    );
    assert_holds(&refusal("%PDF-1.7\n1 0 obj\n"), "a PDF");
    assert_holds(&refusal(PLT.replace("WGS 84", "Pulkovo 1942")), "line 2: the datum");
}

#[test]
fn a_table_that_is_not_understood_is_refused_unless_the_user_confirms_it() {
    for (text, cause) in [
        ("ax,ay,az\n0.1,0.2,9.8\n0.2,0.1,9.7\n", "line 1: the headings"),
        ("1.5,2.5,3\n40.1,7.5,3\n-9.5,22.5,1\n3.5,60.5,2\n", "leap about"),
        ("A,47.1,8.2\nB,3,0,1,1,7,9\nB,3,0,1,1,7,9\nA,47.1,8.2\n", "line 2: the rows differ"),
    ] {
        assert_holds(&refusal(text), cause);
        let options = ReadOptions { axis_order: Some(AxisOrder::LatLon), ..ReadOptions::default() };
        assert!(try_read(text, "", &options).is_ok());
    }
}
