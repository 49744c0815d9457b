//! Writes the built-in sample: an invented hike with the noise of a phone in a forest.
//!
//!     cargo run --example make_sample > assets/sample.gpx

use std::f64::consts::TAU;

type Point = [f64; 2];

/// The corners of the route, in metres east and north of the car park.
#[rustfmt::skip]
const ROUTE: &[Point] = &[
    [0., 0.], [90., 30.], [190., 20.], [290., 70.], [350., 150.], [450., 180.], [540., 240.],
    // A wrong turn.
    [640., 215.], [690., 180.], [640., 217.], [541., 243.], [560., 330.],
    // Switchbacks up to the summit.
    [650., 360.], [540., 395.], [655., 430.], [550., 470.], [660., 505.], [590., 560.], [620., 660.],
    [520., 730.], [400., 740.], [290., 790.], [170., 760.], [70., 690.], [-40., 660.],
    // Down through the forest.
    [-120., 560.], [-200., 480.], [-210., 360.], [-150., 260.], [-170., 150.], [-100., 60.], [-15., 5.],
];
const SUMMIT: usize = 18;
/// The corner, and the seconds spent there.
const STOPS: [(usize, usize); 5] = [(0, 150), (4, 200), (SUMMIT, 720), (22, 260), (27, 330)];
const FOREST: std::ops::Range<usize> = 24..30;
const SECONDS_A_POINT: usize = 2;

/// Smooth drift: a random walk that is pulled back, and rounded off.
struct Drift {
    rng: fastrand::Rng,
    raw: Point,
    smooth: Point,
}

impl Drift {
    fn new(seed: u64) -> Self {
        Self { rng: fastrand::Rng::with_seed(seed), raw: [0.0; 2], smooth: [0.0; 2] }
    }

    fn next(&mut self, sigma_m: f64, inertia: f64) -> Point {
        for axis in 0..2 {
            let normal = (-2.0 * (1.0 - self.rng.f64()).ln()).sqrt() * (TAU * self.rng.f64()).cos();
            self.raw[axis] = 0.96 * self.raw[axis] + 0.28 * sigma_m * normal;
            self.smooth[axis] = inertia * self.smooth[axis] + (1.0 - inertia) * self.raw[axis];
        }
        self.smooth
    }
}

fn elevation([x, y]: Point) -> f64 {
    1130.0 - 0.3 * ((x - ROUTE[SUMMIT][0]) * 0.6).hypot(y - ROUTE[SUMMIT][1])
}

fn position([x, y]: Point) -> String {
    format!("lat=\"{:.7}\" lon=\"{:.7}\"", 47.05 + y / 111_170.0, 8.42 + x / 75_980.0)
}

/// For each second, the true place, the leg, and whether the hiker stands.
fn walk() -> Vec<(Point, usize, bool)> {
    let mut seconds = Vec::new();
    for (leg, ends) in ROUTE.windows(2).enumerate() {
        let rest_s = STOPS.iter().find(|stop| stop.0 == leg).map_or(0, |stop| stop.1);
        seconds.extend(std::iter::repeat_n((ends[0], leg, true), rest_s));
        let way = [ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]];
        let count = (way[0].hypot(way[1]) / if leg < SUMMIT { 1.05 } else { 1.35 }) as usize;
        for second in 0..count {
            let along = second as f64 / count as f64;
            let bow =
                if (7..10).contains(&leg) || leg == 6 { 0.0 } else { 0.035 * (along * TAU).sin() };
            let at = [
                ends[0][0] + along * way[0] - bow * way[1],
                ends[0][1] + along * way[1] + bow * way[0],
            ];
            seconds.push((at, leg, false));
        }
    }
    seconds
}

fn main() {
    println!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    println!(
        "<gpx version=\"1.1\" creator=\"Trackstill sample\" xmlns=\"http://www.topografix.com/GPX/1/1\" xmlns:gpxtpx=\"http://www.garmin.com/xmlschemas/TrackPointExtension/v1\">"
    );
    for (corner, name) in [(SUMMIT, "Summit"), (22, "Spring")] {
        println!("<wpt {}><name>{name}</name></wpt>", position(ROUTE[corner]));
    }
    println!("<trk><name>Sample hike</name><type>hiking</type><trkseg>");
    let (mut open_sky, mut standing, mut trees) = (Drift::new(1), Drift::new(2), Drift::new(3));
    let (mut stillness, mut heart_rate) = (0.0, 85.0);
    for (second, (place, leg, stands)) in walk().into_iter().enumerate() {
        stillness += (f64::from(u8::from(stands)) - stillness) / 5.0;
        let effort = match (stands, leg < SUMMIT) {
            (true, _) => 88.0,
            (false, true) => 120.0 + 2.0 * leg as f64,
            (false, false) => 112.0,
        };
        heart_rate += (effort - heart_rate) / 60.0;
        let spike = match second {
            880..882 => [60.0, -95.0],
            3050..3056 => [-35.0, -150.0],
            3790..3792 => [130.0, 40.0],
            _ => [0.0; 2],
        };
        let noise = [
            open_sky.next(1.0, 0.93),
            standing.next(9.0, 0.45).map(|metres| metres * stillness),
            trees.next(if FOREST.contains(&leg) { 4.0 } else { 0.0 }, 0.3),
            spike,
        ];
        if second % SECONDS_A_POINT == 0 {
            let seen = noise.iter().fold(place, |sum, part| [sum[0] + part[0], sum[1] + part[1]]);
            let clock =
                format!("{:02}:{:02}:{:02}", 8 + second / 3600, second / 60 % 60, second % 60);
            let height = elevation(place) + 0.3 * noise[1][0];
            print!(
                "<trkpt {}><ele>{height:.1}</ele><time>2025-06-14T{clock}Z</time>",
                position(seen)
            );
            println!(
                "<extensions><gpxtpx:TrackPointExtension><gpxtpx:hr>{heart_rate:.0}</gpxtpx:hr></gpxtpx:TrackPointExtension></extensions></trkpt>"
            );
        }
    }
    println!("</trkseg></trk>\n</gpx>");
}
