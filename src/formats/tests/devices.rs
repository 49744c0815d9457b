//! The formats that devices and their programs write, apart from GPX.

use super::samples::{GEOJSON, KML, TCX, gzipped, nmea, zipped};
use super::*;

/// Records a second apart, at 45° N from 90° E on, with heart rate, power and temperature.
pub(super) fn fit(records: u32) -> Vec<u8> {
    let mut data = vec![
        0x40, 0, 0, 20, 0, 6, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85, 3, 1, 2, 7, 2, 0x84, 13, 1, 1,
    ];
    for second in 0..records {
        data.push(0);
        data.extend(
            [NOON as u32 - 631_065_600 + second, 1 << 29, (1 << 30) + 100 * second]
                .map(u32::to_le_bytes)
                .concat(),
        );
        data.extend([120, 200, 0, 253]);
    }
    super::fit::file(&data)
}

#[test]
fn other_formats_carry_their_sensors_into_gpx() {
    for text in [TCX, KML, GEOJSON] {
        let export = as_gpx(&load(text));
        assert_holds(&export, "<ele>410</ele><time>2025-06-14T12:00:00Z</time>");
        assert_holds(&export, "<gpxtpx:hr>120</gpxtpx:hr>");
        assert_eq!(load(&export).track.segments().collect::<Vec<_>>(), [POSITIONS]);
    }
    let export = as_gpx(&load(TCX));
    for part in
        ["<type>cycling</type>", "<gpxtpx:cad>80<", ">200</power>", "<gpxpx:PowerInWatts>200<"]
    {
        assert_holds(&export, part);
    }
    assert_holds(&as_gpx(&load(KML)), "<wpt lat=\"47\" lon=\"8\"><name>Hut</name></wpt>");
}

#[test]
fn other_formats_that_are_cut_short_give_their_complete_points() {
    let line = "<kml><Placemark><LineString><coordinates>8.2,47.1 8.2002,47.1001</coordinates>";
    for text in [TCX, KML, GEOJSON, line] {
        let loaded = load(&text[..text.find("47.1001").unwrap() + 3]);
        assert_eq!(loaded.track.positions, POSITIONS[..1], "{text}");
        assert_warns(&loaded, "cut short");
    }
}

#[test]
fn fit_records_survive_a_bad_checksum_and_a_missing_end() {
    let whole = fit(5);
    let loaded = load(&whole);
    assert_eq!(
        (loaded.track.positions[0], loaded.track.time(4), loaded.warnings.len()),
        ([90.0, 45.0], Some(NOON + 4.0), 0)
    );
    assert_holds(&as_gpx(&loaded), "<gpxtpx:atemp>-3</gpxtpx:atemp><gpxtpx:hr>120</gpxtpx:hr>");
    let wrong_sum = [&whole[..whole.len() - 2], &[0, 0]].concat();
    let never_closed = [&whole[..4], &[0; 4], &whole[8..whole.len() - 2]].concat();
    for (bytes, points, warning) in [
        (&wrong_sum[..], 5, "checksum"),
        (&never_closed, 5, "cut short"),
        (&whole[..whole.len() - 6], 4, "cut short"),
    ] {
        assert_eq!(load(bytes).track.point_count(), points);
        assert_warns(&load(bytes), warning);
    }
}

#[test]
fn nmea_merges_a_moment_and_carries_the_date_over_midnight() {
    let log = nmea(&[
        "GPGGA,235958,,,,,0,,,,,,,,",
        "GPGGA,235959,4706.000,S,00812.000,W,1,8,1.0,410.0,M,,M,,",
        "GPRMC,235959,A,4706.000,S,00812.000,W,0,0,140625,,",
        "GNGGA,000000,4706.006,S,00812.012,W,1,8,1.0,411.0,M,,M,,",
    ]);
    let loaded = load(log + "$GPRMC,000001,A,9999.000,S,00812.000,W,0,0,150625,,*00\r\n");
    assert_eq!(loaded.track.positions, POSITIONS.map(|position| position.map(|degrees| -degrees)));
    assert_eq!(
        (loaded.track.value(Field::Elevation, 0), loaded.track.time(1)),
        (Some(410.0), Some(NOON + 43_200.0))
    );
    assert_warns(&loaded, "1 damaged sentence skipped (line 5)");
}

#[test]
fn content_decides_the_format_through_gzip_and_zip() {
    for (bytes, format) in [
        (gzipped(TCX.as_bytes()), InputFormat::Tcx),
        (zipped(&[("doc.kml", KML.as_bytes())]), InputFormat::Kml),
    ] {
        for bytes in [&bytes[..], &bytes[..bytes.len() - 4]] {
            let loaded = try_read(bytes, "wrong.GPX", &ReadOptions::default()).unwrap();
            assert_eq!(
                (loaded.format, loaded.track.positions.as_slice()),
                (format, &POSITIONS[..])
            );
        }
    }
}

#[test]
fn speed_and_accuracy_are_read_from_every_format_that_has_them() {
    use Field::{Accuracy, Hdop, Satellites, Speed};
    let point = |inner: &str| gpx_around(&format!("<trkpt lat=\"47\" lon=\"8\">{inner}</trkpt>"));
    let all = [(Speed, 5.0), (Accuracy, 12.0), (Hdop, 1.5), (Satellites, 7.0)];
    let sentences = [
        "GPGGA,120000,4706.0,N,00812.0,E,1,07,1.5,410,M,,M,,",
        "GPRMC,120000,A,4706.0,N,00812.0,E,9.7192,0,140625,,",
    ];
    let mut fit = fit(1);
    // The definition's power field becomes the speed, in millimetres a second.
    fit[14 + 18] = 6;
    let in_order = point(
        "<sat>7</sat><hdop>1.5</hdop><extensions><x:speed>5</x:speed><x:hAcc>12</x:hAcc>\
         </extensions>",
    );
    let to_repair = point(
        "<hdop>1.5</hdop><speed>5</speed><sat>7</sat><extensions><x:accuracy>12</x:accuracy>\
         </extensions>",
    );
    let cases: [(Vec<u8>, &[_]); 8] = [
        (in_order.into(), &all),
        (to_repair.into(), &all),
        ("lat,lon,Speed (km/h),accuracy_horizontal,HDOP,sats\n47,8,18,12,1.5,7\n".into(), &all),
        (nmea(&sentences).into(), &[(Speed, 5.0), (Hdop, 1.5), (Satellites, 7.0)]),
        (TCX.replace("<n:Watts>200</n:Watts>", "<n:Speed>5</n:Speed>").into(), &[(Speed, 5.0)]),
        (KML.replace("heart_rate", "accuracy").into(), &[(Accuracy, 120.0)]),
        (GEOJSON.replace("heartRates", "speeds").into(), &[(Speed, 120.0)]),
        (fit, &[(Speed, 0.2)]),
    ];
    for (nth, (bytes, expected)) in cases.into_iter().enumerate() {
        let track = load(bytes).track;
        for &(field, value) in expected {
            let found = track.value(field, 0);
            assert!(
                found.is_some_and(|found| (found - value).abs() < 1e-3),
                "{nth}: {field:?} {found:?}"
            );
        }
    }
}
