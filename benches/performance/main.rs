//! The figures in docs/performance.md. `benches/run` makes the inputs and runs this.
//!
//! Arguments name the sections to run: `pipeline`, `window`, `cancel`, `scaling`. The default is all.

// The library's modules are compiled in, so that stages can be timed without making them public.
#![allow(dead_code, unused_imports, unreachable_pub)]

#[path = "../../src/app/mod.rs"]
mod app;
#[path = "../../src/clean/mod.rs"]
mod clean;
#[path = "../../src/control.rs"]
mod control;
#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/geometry/mod.rs"]
mod geometry;
#[path = "../../src/track/mod.rs"]
mod track;
#[path = "../../src/words.rs"]
mod words;

mod pipeline;
mod scaling;
mod window;

use std::path::PathBuf;
use std::time::Instant;

use clean::{Preset, clean};
use control::Control;
use formats::{ReadOptions, open};
use track::Track;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The long recording with this many points.
fn input(points: usize) -> Outcome<PathBuf> {
    let path = PathBuf::from(format!("target/bench/long-{points}.gpx"));
    if path.exists() {
        Ok(path)
    } else {
        Err(format!("{} is missing; benches/run makes it", path.display()).into())
    }
}

fn long_track(points: usize) -> Outcome<Track> {
    Ok(open(&input(points)?, &ReadOptions::default(), &Control::default())?.track)
}

/// The result, and the milliseconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

fn main() -> Outcome {
    let arguments: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [first, case @ ..] = arguments.as_slice()
        && first == scaling::ONE_CASE
    {
        return scaling::one_case(case);
    }
    let sections = [
        ("pipeline", pipeline::run as fn() -> Outcome),
        ("window", window::run),
        ("cancel", pipeline::cancel),
        ("scaling", scaling::run),
    ];
    for (name, run) in sections {
        if arguments.is_empty() || arguments.iter().any(|argument| argument == name) {
            println!("\n== {name}");
            run()?;
        }
    }
    Ok(())
}
