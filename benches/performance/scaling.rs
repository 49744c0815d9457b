//! Time and memory at ten times the size, on the shapes that make naive methods quadratic.

use std::process::Command;
use std::time::{Duration, SystemTime};

use trackstill::{Point, Settings};

use crate::{Control, Outcome, Preset, Track, clean, long_track, timed};

/// Each case runs in a process of its own, so that its peak memory is its own.
pub(crate) const ONE_CASE: &str = "--case";
const RUNS: usize = 3;
const SHAPES: [&str; 8] = [
    "recording",
    "scribble",
    "identical",
    "laps",
    "spiral",
    "wide-spiral",
    "zigzag",
    "under-alpha",
];

pub(crate) fn shape(name: &str, points: usize) -> Outcome<Track> {
    if name == "recording" {
        return long_track(points);
    }
    let (mut rng, mut drift, mut line) =
        (fastrand::Rng::with_seed(1), [0.0; 2], Vec::with_capacity(points));
    for index in 0..points {
        let (step, odd) = (index as f64, (index % 2) as f64);
        drift = drift.map(|metres| 0.96 * metres + rng.f64() - 0.5);
        let ring = |radius: f64, angle: f64| [radius * angle.cos(), radius * angle.sin()];
        let [x, y] = match name {
            "scribble" => drift.map(|metres| 8.0 * metres),
            "identical" => [5.0, 5.0],
            "laps" => [0, 1].map(|axis| ring(60.0, step / 16.0)[axis] + drift[axis]),
            "spiral" => ring(100.0 + step / 1000.0, step / 10.0),
            "wide-spiral" => ring(10.0 + step / 100.0, step / 8.0),
            // A spur at every tenth point, to fill the list of cuts.
            "spurs" => [step, if index % 10 == 5 { 2.2 } else { 0.0 }],
            "zigzag" => [step / 100.0 + 1000.0 * odd, 1000.0 * odd],
            // Teeth of 500 steps, on which the dilation reaches 1.99.
            _ => [step, (step % 1000.0 - 500.0).abs() * (1.99_f64.powi(2) - 1.0).sqrt()],
        };
        // On the equator, where a degree is about as long in both directions.
        let mut point = Point::new(x / 111_319.5, y / 110_574.3);
        point.time =
            Some(SystemTime::UNIX_EPOCH + Duration::from_secs(1_750_000_000 + index as u64));
        line.push(point);
    }
    Ok(Track::from_segments([line])?)
}

/// Prints the time in milliseconds, and the peak memory in KiB.
pub(crate) fn one_case(case: &[String]) -> Outcome {
    let [name, points, mode] = case else {
        return Err("expected a shape, a size and a mode".into());
    };
    let track = shape(name, points.parse()?)?;
    let preset = if mode == "auto" { Preset::Auto } else { Preset::Strict };
    let settings = Settings::from(preset).with_shortcut(mode != "distill");
    let ms = timed(|| clean(&track, &settings, &Control::default())).1;
    println!("{ms} {}", crate::peak_kib()?);
    Ok(())
}

#[derive(Clone, Copy)]
struct Cost {
    ms: f64,
    kib: f64,
}

/// The best of a few runs.
fn cost(name: &str, points: usize, mode: &str) -> Outcome<Cost> {
    let mut best = Cost { ms: f64::MAX, kib: f64::MAX };
    for _ in 0..RUNS {
        let arguments = [ONE_CASE, name, &points.to_string(), mode];
        let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
        let text = String::from_utf8(output.stdout)?;
        let (ms, kib) = text.trim().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
        best = Cost { ms: best.ms.min(ms.parse()?), kib: best.kib.min(kib.parse()?) };
    }
    Ok(best)
}

fn growth(small: Cost, large: Cost) -> String {
    format!("{:5.1} {:4.1}", large.ms / small.ms, large.kib / small.kib)
}

pub(crate) fn run() -> Outcome {
    println!("{:>31}{:12}time and memory ×10 from 20,000, and from 100,000", "1,000,000", "");
    for name in SHAPES {
        for mode in ["auto", "strict", "distill"] {
            let at = |points: usize| cost(name, points, mode);
            let million = at(1_000_000)?;
            let (early, late) = (growth(at(20_000)?, at(200_000)?), growth(at(100_000)?, million));
            let (ms, mib) = (million.ms, million.kib / 1024.0);
            println!("{name:<12} {mode:<8}{ms:7.0} ms {mib:4.0} MiB   {early}   {late}");
        }
    }
    Ok(())
}
