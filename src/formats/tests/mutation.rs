use super::devices::{GEOJSON, KML, TCX, fit, nmea};
use super::kinds::{ANDROID, GNSS_LOGGER, IGC, OBJECTS, PLT};
use super::*;

const SPLICES: [&str; 16] = [
    "<", ">", "&", "\"", ",", "\n", "é", "-", "1e308", "NaN", "<!--", "]]>", "x:", "[", "\\", "\0",
];

fn mutated(seed: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..=bytes.len()), rng.usize(..seed.len()));
        let (removed, added) = match rng.u8(..5) {
            0 => (1, vec![rng.u8(..)]),
            1 => (rng.usize(..12), Vec::new()),
            2 => (0, SPLICES[rng.usize(..SPLICES.len())].into()),
            3 => (0, seed[other..].iter().copied().take(rng.usize(..60)).collect()),
            _ => (usize::MAX / 2, Vec::new()),
        };
        bytes.splice(at..(at + removed).min(bytes.len()), added);
    }
    bytes
}

#[test]
fn damaged_files_never_panic_and_never_give_a_broken_export() {
    let seeds = [
        ("gpx", gpx_around(TWO_POINTS).into_bytes()),
        ("tcx", TCX.into()),
        ("kml", KML.into()),
        ("json", GEOJSON.into()),
        ("fit", fit(6)),
        ("fit", super::fit::run_with_laps(true)[..600].into()),
        ("igc", IGC.into()),
        ("plt", PLT.into()),
        ("txt", GNSS_LOGGER.into()),
        ("json", ANDROID.into()),
        ("json", OBJECTS.into()),
        ("nmea", nmea(&["GPGGA,235959,4706.0,N,00812.0,E,1,8,1,410,M,,M,,", "GPRMC,000000,A,4706.1,N,00812.0,E,0,0,140625,,"]).into()),
        ("csv", "Date;Time;Lat;Lon;Ele (ft);Name\n14.06.2025;1:00 PM;47°6'N;8,2;1.410;\"a\"\n14.06.2025;13:01;47,1;8,3;2 m;b\n".into()),
        ("polyline", "_p~iF~ps|U_ulLnnqC\\\\_mqNvxq`@".into()),
        ("xy", "0 0\n1.5 -2\n\n3 4\n1e3 5\n".into()),
    ];
    let mut rng = fastrand::Rng::with_seed(7);
    for (extension, seed) in seeds {
        let read = |_| {
            try_read(mutated(&seed, &mut rng), &format!("a.{extension}"), &ReadOptions::default())
                .ok()
        };
        let survivors: Vec<_> = (0..1500).filter_map(read).collect();
        assert!(survivors.len() > 100, "{extension}");
        for loaded in survivors {
            if loaded.format == InputFormat::Fit {
                let back = load(exported(&loaded.track, OutputFormat::Fit));
                assert_eq!(back.track.positions, loaded.track.positions);
            }
            if loaded.track.space == Space::Earth {
                assert_eq!(load(as_gpx(&loaded)).track.point_count(), loaded.track.point_count());
            }
        }
    }
}
