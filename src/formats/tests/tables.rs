//! Tables, coordinate lists and encoded polylines.

use super::*;

#[test]
fn tables_as_people_save_them_give_the_same_points() {
    for text in [
        "lat,lon,ele,time\n\
         47.1,8.2,1410.5,2025-06-14T12:00:00Z\n\
         47.1001,8.2002,1411,2025-06-14T12:00:05Z\n",
        "My hike\n\
         Exported today\n\
         \n\
         LATITUDE;Longitude;Altitude (m);Zeit\n\
         47,1;8,2;1.410,5;14.06.2025 12:00\n\
         ;;;\n\
         47,1001;8,2002;1.411;14.06.2025 12:00:05\n",
        "Date\tTime\tLng\tLat\tElevation\n\
         6/14/2025\t12:00:00 PM\t8.2\t47.1\t1,410.5 m\n\
         6/14/2025\t12:00:05 PM\t8.2002\t47.1001\t1411m\n",
        "timestamp,position_lat,position_long,alt_m\r\
         1749902400000,47.1 N,E8.2,1410.5\r\
         1749902405000,47.1001°N,8.2002°E,1411\r",
        "sep=;\n\
         date;time;lat;lon;ele\n\
         45822;0.5;47.1;8.2;1410.5\n\
         45822;12:00:05;47.1001;8.2002;1411\n",
        "47.1 8.2 1410.5 1749902400\n\n47.1001 8.2002 1411 1749902405\n",
        "8.2E, 47.1N, 1410.5, 14 Jun 2025 13:00 +01:00\n\
         8.2002E, 47.1001N, 1411, 14 Jun 2025 13:00:05 +01:00\n",
    ] {
        let track = load(text).track;
        assert_eq!(
            (track.positions.as_slice(), track.segments().count()),
            (&POSITIONS[..], 1),
            "{text}"
        );
        assert_eq!([track.time(0), track.time(1)], [Some(NOON), Some(NOON + 5.0)], "{text}");
        assert_eq!(
            [0, 1].map(|index| track.value(Field::Elevation, index)),
            [Some(1410.5), Some(1411.0)],
            "{text}"
        );
    }
}

#[test]
fn every_way_of_writing_south_and_west_is_negative() {
    for text in [
        "33°30'00\"S 70°15'00\"W",
        "S 33.5 W 70.25",
        "-33,5 -70,25",
        "(−33.5, -70.25)",
        "lat,N/S,lon,E/W\n33.5,S,70.25,W",
        "lat;lon\n(33.5);70.25-",
        "33.5,S,70.25,W",
        "Lat (S),Lon (°W)\n33.5,70.25",
        "LATITUDE N/S,LONGITUDE E/W\n3330.0S,07015.0W",
    ] {
        assert_eq!(load(text).track.positions, [[-70.25, -33.5]], "{text}");
    }
}

#[test]
fn feet_fahrenheit_and_zones_are_converted() {
    let track =
        load("lat,lon,Elevation (in feet),temp,Time (UTC+2)\n1,2,1000,50 °F,2025-06-14 14:00\n")
            .track;
    assert_eq!(track.time(0), Some(NOON));
    assert_eq!(
        [Field::Elevation, Field::Temperature].map(|field| track.value(field, 0)),
        [Some(304.8), Some(10.0)]
    );
}

/// A table with this heading over these cells, which a space parts.
fn timed_table(heading: &str, cells: &str) -> Loaded {
    let rows = cells.split(' ').map(|cell| format!("47.1;8.2;{cell}\n"));
    load(format!("lat;lon;{heading}\n{}", String::from_iter(rows)))
}

fn times(track: &Track) -> Vec<f64> {
    track.values(Field::Time, 0..track.point_count()).collect()
}

#[test]
fn times_without_a_date_are_read_in_their_unit() {
    for (heading, cells, expected) in [
        ("\"Time (s)\"", "-5,0E-1 NaN 9,0E1", [-0.5, 90.0]),
        ("time_ms", "500 90,000", [0.5, 90.0]),
        ("Time [min]", "0 1.5", [0.0, 90.0]),
        ("time_min", "0 1.5", [0.0, 90.0]),
        ("seconds_elapsed", "200 290", [200.0, 290.0]),
        ("secs", "0 90", [0.0, 90.0]),
        ("time", "200s 5min", [200.0, 300.0]),
        ("t", "0 90", [0.0, 90.0]),
        ("Elapsed Time", "0:00:00 25:01:30.5", [0.0, 90_090.5]),
        ("Duration", "59:30 1:00:00", [3570.0, 3600.0]),
        ("time", "00:00 01:30", [0.0, 90.0]),
        ("time", "12:00 12:01", [43_200.0, 43_260.0]),
        ("time (mm:ss)", "12:00 12:01", [720.0, 721.0]),
        ("time", "11:59:59PM 12:00:01AM", [86_399.0, 86_401.0]),
    ] {
        let loaded = timed_table(heading, cells);
        assert_eq!(times(&loaded.track), expected, "{heading}");
        assert_warns(&loaded, "the times have no date");
        assert!(!loaded.warnings.concat().contains("never set"), "{heading}");
        // Saved work is filed under the dated times.
        assert_eq!(loaded.track.dated_time(0), None, "{heading}");
    }
    assert_warns(&timed_table("time", "0 1"), "assumed seconds");
    assert_warns(&timed_table("time", "12:00 12:01"), "as hh:mm");
}

#[test]
fn numbers_that_may_be_something_else_are_not_taken_for_relative_times() {
    for (heading, cells) in [
        ("time", "0 1000 2000"),
        ("time", "123519 123520"),
        ("time (frames)", "0 1 2"),
        ("duration", "5 3 4"),
        ("seconds", "58 59 0 1"),
        ("Time (s)", "0 0 0"),
        ("Time (h)", "1e300 1e301"),
    ] {
        let loaded = timed_table(heading, cells);
        assert_eq!(times(&loaded.track), [0.0; 0], "{heading}");
        assert_warns(&loaded, "times left out");
    }
    let both = timed_table("elapsed;time", "0;1749902400 5;1749902405");
    assert_eq!(both.track.dated_time(1), Some(NOON + 5.0));
    assert_warns(&both, "columns left out: \"elapsed\"");
    assert_eq!(timed_table("time", "1970-01-01T00:00:05Z").track.dated_time(0), Some(5.0));
}

#[test]
fn no_export_passes_relative_times_off_as_dated() {
    let mut track = timed_table("Time (s)", "0 5").track;
    assert_holds(&written(&track, OutputFormat::Gpx), "1970-01-01T00:00:05Z");
    for format in [OutputFormat::Gpx, OutputFormat::Csv, OutputFormat::Geojson] {
        assert_holds(&warnings_for(&track, format).concat(), "as if it were 1970-01-01");
    }
    for format in [OutputFormat::Fit, OutputFormat::Tcx] {
        assert_holds(&warnings_for(&track, format).concat(), "no date, so they are left out");
        assert!(load(exported(&track, format)).track.lines[0].is_course);
    }
    track.set_value(Field::Time, 0, NOON);
    track.set_value(Field::Time, 1, NOON + 5.0);
    assert_eq!(warnings_for(&track, OutputFormat::Fit), [""; 0]);
    assert_eq!(times(&load(exported(&track, OutputFormat::Fit)).track), [NOON, NOON + 5.0]);
}

#[test]
fn the_order_of_coordinates_is_never_assumed_silently() {
    assert_warns(&load("47.1,8.2\n"), "assumed latitude before longitude");
    let beyond = load("-122.4,37.7\n");
    assert_warns(&beyond, "read longitude first");
    assert_eq!(beyond.track.positions, [[-122.4, 37.7]]);
    let options = ReadOptions { axis_order: Some(AxisOrder::LonLat), ..ReadOptions::default() };
    let told = try_read("8.2,47.1\n", "", &options).unwrap();
    assert_eq!((told.track.positions[0], told.warnings.len()), (POSITIONS[0], 0));
    assert_warns(&load("[[8.2, 47.1]]"), "assumed longitude before latitude");
    assert_holds(&refusal("lat,lon\n-122.4,37.7\n"), "--order lon-lat");
}

#[test]
fn the_order_of_day_and_month_is_never_assumed_silently() {
    let text = "lat,lon,time\n1,2,03/04/2025 10:00\n";
    let day = |loaded: &Loaded| time::date(loaded.track.time(0).unwrap());
    assert_warns(&load(text), "assumed day before month");
    assert_eq!(day(&load(text)), "2025-04-03");
    let options = ReadOptions { date_order: Some(DateOrder::MonthFirst), ..ReadOptions::default() };
    assert_eq!(day(&try_read(text, "", &options).unwrap()), "2025-03-04");
    assert_eq!(day(&load(format!("{text}1,2,03/14/2025 10:00\n"))), "2025-03-04");
    assert_warns(&load("lat,lon,time\n1,2,24-05-13\n"), "two-digit years");
    assert_holds(&refusal("lat,lon,time\n1,2,13/04/2025\n1,2,04/13/2025\n"), "line 3: some dates");
}

#[test]
fn ambiguous_commas_and_open_quotes_are_refused() {
    assert_holds(&refusal("47,1,8,2\n"), "both decimals and columns");
    assert_holds(&refusal("lat,lon\n47,1,8,2\n"), "line 2: 4 cells stand under 2 headings");
    assert_holds(&refusal("lat,lon,name\n1,2,\"open\n3,4,b\n5,6,c\n"), "line 2: a quotation mark");
}

#[test]
fn a_row_that_was_cut_short_is_not_taken_for_a_point() {
    let loaded = load(format!("lat,lon\n{}47.12345,8", "47.12345,8.12345\n".repeat(4)));
    assert_eq!(loaded.track.point_count(), 4);
    assert_warns(&loaded, "cut short");
}

#[test]
fn names_never_become_formulas_and_come_back_unchanged() {
    let track = load(
        gpx_around("<trkpt lat=\"1\" lon=\"2\"><name>=1+1</name></trkpt>")
            .replace("Café Zürich", "@home"),
    )
    .track;
    let csv = written(&track, OutputFormat::Csv);
    assert_holds(&csv, ",'=1+1,,'@home,");
    assert_eq!(load(csv).track.labels, track.labels);
}

#[test]
fn polyline_precision_is_detected_or_said_to_be_assumed() {
    let track = load(gpx_around(TWO_POINTS)).track;
    let (five, six) =
        (written(&track, OutputFormat::Polyline), written(&track, OutputFormat::Polyline6));
    assert_warns(&load(&five), "assumed precision 5");
    assert_warns(&load(&six), "read at precision 6");
    assert_eq!([load(&five).track.positions, load(six).track.positions], [POSITIONS; 2]);
    let options = ReadOptions { precision: Some(Precision::Six), ..ReadOptions::default() };
    assert_eq!(try_read(five, "", &options).unwrap().track.positions[0], [0.82, 4.71]);
}

#[test]
fn backslashes_doubled_by_json_are_undone() {
    // A step of −0.00015° is encoded as a backslash.
    let track = load("lat,lon\n47.1,8.2\n47.09985,8.2001\n47.0997,8.2003\n").track;
    let encoded = written(&track, OutputFormat::Polyline);
    assert_eq!(encoded.matches('\\').count(), 2);
    for text in [
        encoded.clone(),
        encoded.replace('\\', "\\\\"),
        serde_json::to_string(encoded.trim()).unwrap(),
    ] {
        assert_eq!(load(text).track.positions, track.positions);
    }
}
