//! Reading, cleaning and writing a million points, whole and by stage; and cancelling.

use std::io::Write;
use std::process::Command;
use std::time::{Duration, Instant};

use trackstill::WriteOptions;

use crate::{Control, Outcome, Preset, clean, input, long_track, quantile, timed};

const POINTS: usize = 1_000_000;
const RUNS: usize = 5;
const OUTPUT: &str = "target/bench/out.gpx";

/// Seconds and peak MiB, by GNU time.
fn measure(command: &str) -> Outcome<[f64; 2]> {
    let output =
        Command::new("/usr/bin/time").args(["-f", "%e %M"]).args(command.split('\t')).output()?;
    let report = String::from_utf8(output.stderr)?;
    let figures = report
        .lines()
        .last()
        .and_then(|line| line.split_once(' '))
        .filter(|_| output.status.success());
    let (seconds, kib) = figures.ok_or(format!("{command} failed: {report}"))?;
    Ok([seconds.parse()?, kib.parse::<f64>()? / 1024.0])
}

fn medians<const N: usize>(
    runs: usize,
    mut run: impl FnMut() -> Outcome<[f64; N]>,
) -> Outcome<[f64; N]> {
    let all = (0..runs).map(|_| run()).collect::<Outcome<Vec<_>>>()?;
    Ok(std::array::from_fn(|column| quantile(all.iter().map(|row| row[column]).collect(), 0.5)))
}

pub(crate) fn run() -> Outcome {
    let path = input(POINTS)?;
    let file = path.display();
    let ours = medians(RUNS, || {
        measure(&format!(
            "{}\tclean\t{file}\t-o\t{OUTPUT}\t--force\t--json",
            env!("CARGO_BIN_EXE_trackstill")
        ))
    })?;
    let peer = format!(
        "gpsbabel -i gpx -f {file} -x position,distance=10m,time=600 -o gpx,gpxver=1.1 -F {OUTPUT}"
    );
    let theirs = medians(3, || measure(&peer.replace(' ', "\t")))?;
    println!(
        "trackstill {:6.2} s {:5.0} MiB\ngpsbabel   {:6.2} s {:5.0} MiB",
        ours[0], ours[1], theirs[0], theirs[1]
    );
    println!(
        "{:.1} times as fast, in {:.2} of the memory",
        theirs[0] / ours[0],
        ours[1] / theirs[1]
    );

    let stages = medians(RUNS, || {
        let control = Control::default();
        let (track, read_ms) = timed(|| long_track(POINTS));
        let track = track?;
        let (cleaning, clean_ms) = timed(|| clean(&track, &Preset::Auto.into(), &control));
        let (cleaned, apply_ms) = timed(|| cleaning.map(|cleaning| cleaning.cleaned(&track)));
        let (cleaned, mut options) = (cleaned?, WriteOptions::default());
        options.overwrite = true;
        let (saved, write_ms) =
            timed(|| trackstill::save(&cleaned, OUTPUT.as_ref(), &options, &control));
        let (copied, floor_ms) = timed(|| scan_and_copy(&path));
        saved?;
        copied?;
        Ok([read_ms, clean_ms, apply_ms, write_ms, floor_ms])
    })?;
    for (name, ms) in
        ["read and parse", "find the cuts", "apply them", "write and sync", "floor: scan and copy"]
            .into_iter()
            .zip(stages)
    {
        println!("{name:<22}{ms:6.0} ms");
    }
    Ok(())
}

/// The least that a program on an XML parser can do: see every event, and write the bytes again.
fn scan_and_copy(path: &std::path::Path) -> Outcome {
    let text = std::fs::read_to_string(path)?;
    let mut reader = quick_xml::Reader::from_str(&text);
    while !matches!(std::hint::black_box(reader.read_event()?), quick_xml::events::Event::Eof) {}
    let mut out = std::fs::File::create(OUTPUT)?;
    out.write_all(text.as_bytes())?;
    Ok(out.sync_all()?)
}

pub(crate) fn cancel() -> Outcome {
    let track = long_track(100_000)?;
    for preset in [Preset::Auto, Preset::Strict] {
        let whole_ms = timed(|| clean(&track, &preset.into(), &Control::default())).1;
        let mut slowest = Duration::ZERO;
        for twentieth in 0..20 {
            let control = Control::default();
            let (cancelled, stopped) = std::thread::scope(|scope| {
                let canceller = scope.spawn(|| {
                    std::thread::sleep(Duration::from_secs_f64(
                        whole_ms * f64::from(twentieth) / 20e3,
                    ));
                    control.cancel();
                    Instant::now()
                });
                let _ = std::hint::black_box(clean(&track, &preset.into(), &control));
                let stopped = Instant::now();
                (canceller.join().unwrap_or(stopped), stopped)
            });
            slowest = slowest.max(stopped.saturating_duration_since(cancelled));
        }
        println!(
            "{preset:?}: a run takes {whole_ms:.0} ms, and stops within {:.1} ms",
            slowest.as_secs_f64() * 1e3
        );
    }
    Ok(())
}
