//! The real program, as scripts use it.
#![cfg(test)]

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const SAMPLE: &str = include_str!("../assets/sample.gpx");

struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn piped(folder: &TempDir, arguments: &str, input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_trackstill"));
    command
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

fn run(folder: &TempDir, arguments: &str) -> Run {
    piped(folder, arguments, "")
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn keys(object: &Value) -> String {
    object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
}

#[test]
fn clean_writes_beside_the_input_and_replaces_only_with_force() {
    let folder = folder_with(&[("hike.gpx", SAMPLE), ("hike.clean.gpx", "old")]);
    let refused = run(&folder, "clean hike.gpx");
    assert_eq!((refused.code, read(&folder, "hike.clean.gpx").as_str()), (Some(1), "old"));
    assert!(refused.err.contains("hike.clean.gpx: the file exists; --force"));
    let forced = run(&folder, "clean hike.gpx --force");
    assert!(forced.code == Some(0) && forced.out.contains("3 spikes"), "{}", forced.out);
    let export = read(&folder, "hike.clean.gpx");
    let points = &gpx::read(export.as_bytes()).unwrap().tracks[0].segments[0].points;
    assert!(
        points.len() == SAMPLE.matches("<trkpt").count()
            && points.iter().all(|point| point.time.is_some())
    );
    assert_eq!(read(&folder, "hike.gpx"), SAMPLE);
}

/// These keys are promised to scripts: add to them, but never rename or remove one.
#[test]
fn json_has_the_promised_keys() {
    let folder = folder_with(&[("hike.gpx", SAMPLE)]);
    let output = run(&folder, "clean hike.gpx missing.gpx --json");
    let [report, failure] = [0, 1]
        .map(|nth| serde_json::from_str::<Value>(output.out.lines().nth(nth).unwrap()).unwrap());
    let figures = "points length_m moving_time_s top_speed_m_per_s climb_m descent_m start elapsed_time_s moving_speed_m_per_s mean_heart_rate_bpm max_heart_rate_bpm max_dilation max_dilation_infinite max_dilation_between";
    let cut = "kind reason first_point last_point points_removed time duration_s removed_m dilation replacement points_moved confidence operation climb_removed_m";
    assert_eq!(
        keys(&report),
        "input output format preset before after warnings cuts suggestions repairs outputs max_deviation_m"
    );
    assert_eq!(
        [&report["before"], &report["after"], &report["cuts"][0], &report["suggestions"][0]]
            .map(keys),
        [figures, figures, cut, cut]
    );
    assert_eq!((keys(&failure).as_str(), output.code), ("input error", Some(1)));
    let inspected: Value =
        serde_json::from_str(&run(&folder, "inspect hike.clean.gpx --json").out).unwrap();
    assert_eq!(
        keys(&inspected),
        format!("input format tracks segments routes waypoints {figures} simple warnings")
    );
    assert_eq!(inspected["length_m"], report["after"]["length_m"]);
}

#[test]
fn bad_usage_exits_with_2_and_writes_nothing() {
    let folder = folder_with(&[("a.gpx", SAMPLE), ("b.gpx", SAMPLE)]);
    for flags in [
        "--alpha 1",
        "--alpha NaN",
        "--alpha -3",
        "--epsilon 1",
        "--max-size 0",
        "--preset best",
        "--keep-samples --drop-samples",
        "-o a.pdf",
        "b.gpx -o c.gpx",
        "-o c.gpx --out-dir d",
    ] {
        assert_eq!(run(&folder, &format!("clean a.gpx {flags}")).code, Some(2), "{flags}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_folder_is_cleaned_past_a_bad_file_and_no_output_overwrites_another() {
    let files = [
        ("in/a.gpx", SAMPLE),
        ("in/a.csv", "lat,lon\n1,2\n"),
        ("in/bad.gpx", "<gpx>\n</trk>"),
        ("in/sub/a.gpx", SAMPLE),
        ("in/photo.jpg", ""),
        ("in/README.txt", "Hello there"),
    ];
    let folder = folder_with(&files);
    let output = run(&folder, "clean in --out-dir out --force");
    assert!(output.code == Some(1) && output.err.contains("bad.gpx: line 2:"), "{}", output.err);
    assert!(output.err.contains("1 file without") && output.err.contains("warning: skipped"));
    let sizes = ["out/a.clean.gpx", "out/a-2.clean.gpx", "out/sub/a.clean.gpx"]
        .map(|name| read(&folder, name).len());
    assert!(sizes[0] < sizes[1] && sizes[1] == sizes[2]);
}

#[test]
fn a_pipe_carries_only_the_track() {
    let output = piped(&folder_with(&[]), "clean - --to csv --keep-samples", SAMPLE);
    assert_eq!(output.out.lines().count(), 1 + SAMPLE.matches("<trkpt").count());
    assert!(output.err.contains("removed"));
}

#[test]
fn planar_input_gives_planar_output_and_each_operation_can_be_turned_off() {
    let folder = folder_with(&[("a.xy", "0 0\n4 0\n4 2\n2 2\n2 -2\n")]);
    assert!(run(&folder, "inspect a.xy").out.contains("simple: no"));
    for (flag, expected) in [("--no-shortcut", "0 0\n2 0\n2 -2\n"), ("--no-distill", "0 0\n2 -2\n")]
    {
        assert_eq!(
            run(&folder, &format!("clean a.xy --preset strict --force {flag}")).code,
            Some(0)
        );
        assert_eq!(read(&folder, "a.clean.xy"), expected);
    }
}

#[test]
fn a_distance_extension_follows_the_cleaned_track() {
    let point = |second: u32| {
        let (north, distance) = (
            if second == 10 { 0.01 } else { 0.0 },
            2 * second + if second >= 10 { 2200 } else { 0 },
        );
        let position = format!("lat=\"{}\" lon=\"{}\"", 1.0 + north, f64::from(second) * 2e-5);
        format!(
            "<trkpt {position}><time>2025-01-01T00:00:{second:02}Z</time><extensions><distance>{distance}</distance></extensions></trkpt>"
        )
    };
    let input = format!(
        "<gpx><trk><trkseg>{}</trkseg></trk></gpx>",
        (0..=30).map(point).collect::<String>()
    );
    for flags in ["", "--keep-samples"] {
        let export = piped(&folder_with(&[]), &format!("clean - {flags}"), &input).out;
        assert!(export.rsplit("<distance>").next().unwrap().starts_with("60.45"), "{export}");
        assert!(!export.contains("lat=\"1.01\""));
    }
}

#[test]
fn nothing_to_clean_is_passed_through_with_a_warning() {
    for body in ["<wpt lat=\"1\" lon=\"2\"/>", "<trkpt lat=\"1\" lon=\"2\"/>"] {
        let inner = if body.contains("wpt") {
            body.into()
        } else {
            format!("<trk><trkseg>{body}</trkseg></trk>")
        };
        let output = piped(&folder_with(&[]), "clean -", &format!("<gpx>{inner}</gpx>"));
        assert!(
            output.code == Some(0)
                && output.out.contains(body)
                && output.err.contains("nothing to clean")
        );
    }
}

#[test]
#[cfg(all(feature = "gui", target_os = "linux"))]
fn without_a_display_the_window_says_why_and_what_to_install() {
    let output = run(&folder_with(&[]), "");
    assert!(
        output.code == Some(1)
            && output.err.contains("DISPLAY")
            && output.err.contains("libxkbcommon-x11-0"),
        "{}",
        output.err
    );
}

#[test]
fn a_folder_warns_once_of_all_that_it_skips() {
    let folder = folder_with(&[("in/a.gpx", SAMPLE), ("in/b.jpg", ""), ("in/c.jpg", "")]);
    let output = run(&folder, "inspect in");
    assert_eq!(output.err, "warning: in: 2 files without a track's extension skipped\n");
}

#[test]
fn heart_rates_survive_unless_dropped_and_no_smooth_moves_no_point_that_stays() {
    let export = |flags: &str| piped(&folder_with(&[]), &format!("clean - {flags}"), SAMPLE).out;
    let beats = |gpx: &str| gpx.matches("<gpxtpx:hr>").count();
    let moved = |gpx: &str| {
        let starts = gpx.split("<trkpt ").skip(1).filter_map(|point| point.split_once("</time>"));
        starts.filter(|(start, _)| !SAMPLE.contains(start)).count()
    };
    assert_eq!(beats(&export("")), beats(SAMPLE));
    let dropped = export("--drop-samples");
    assert!(beats(&dropped) + 400 < beats(SAMPLE) && moved(&dropped) > 0);
    assert_eq!(moved(&export("--drop-samples --no-smooth --no-distill --keep-elevation")), 0);
}

/// A walk east at 1.5 m/s, with each point's inner elements given by its second.
fn walk(head: &str, opening: &str, inner: impl Fn(u32) -> (f64, String)) -> String {
    let point = |second: u32| {
        let (latitude, inner) = inner(second);
        format!(
            "<trkpt lat=\"{latitude}\" lon=\"{:.6}\">{inner}</trkpt>",
            8.0 + f64::from(second) * 2e-5
        )
    };
    format!(
        "<gpx>{head}<trk>{opening}<trkseg>{}</trkseg></trk></gpx>",
        (0..600).map(point).collect::<String>()
    )
}

fn at(day: &str, second: u32) -> String {
    format!("<time>{day}T10:{:02}:{:02}Z</time>", second / 60, second % 60)
}

#[test]
fn false_elevations_and_dates_are_mended_in_the_export_and_listed() {
    let input = walk("", "", |second| {
        let elevation = if second % 100 == 50 { 0.0 } else { 900.0 + f64::from(second) / 10.0 };
        (
            47.0,
            format!(
                "<ele>{elevation}</ele>{}",
                at(if second == 222 { "2000-01-01" } else { "2025-05-01" }, second)
            ),
        )
    });
    let output = piped(&folder_with(&[]), "clean - --json", &input);
    let report: Value = serde_json::from_str(&output.err).unwrap();
    assert!(output.out.contains("<ele>905</ele>") && !output.out.contains("<ele>0<"));
    assert!(output.out.contains(&at("2025-05-01", 222)));
    assert_eq!(report["repairs"].as_array().unwrap().len(), 7);
    assert_eq!(
        (
            report["after"]["climb_m"].as_f64().unwrap().round(),
            report["after"]["elapsed_time_s"].as_f64()
        ),
        (60.0, Some(599.0))
    );
    assert_eq!(
        piped(&folder_with(&[]), "clean - --keep-elevation", &input).out.matches("<ele>0<").count(),
        6
    );
}

#[test]
fn a_week_rollover_is_told_with_its_shift() {
    let input = walk("<metadata><time>2025-05-01T12:00:00Z</time></metadata>", "", |second| {
        (47.0, at("2005-09-15", second))
    });
    let warning = piped(&folder_with(&[]), "inspect -", &input).err;
    assert!(warning.contains("week rollover") && warning.contains("+7168d"), "{warning}");
}

#[test]
fn stored_bounds_totals_and_speeds_follow_the_cleaned_track() {
    let bounds = "<metadata><bounds minlat=\"47\" minlon=\"8\" maxlat=\"47.01\" maxlon=\"8.01198\"/></metadata>";
    let totals = "<extensions><TrackStatsExtension><Distance>3130</Distance><MaxSpeed>1100</MaxSpeed><Calories>70</Calories></TrackStatsExtension></extensions>";
    let input = walk(bounds, totals, |second| {
        let speed = if (300..302).contains(&second) { 1100.0 } else { 1.55 };
        (
            if second == 300 { 47.01 } else { 47.0 },
            format!("{}<extensions><speed>{speed}</speed></extensions>", at("2025-05-01", second)),
        )
    });
    let export = piped(&folder_with(&[]), "clean - --keep-samples", &input).out;
    for part in ["maxlat=\"47\"", "<Distance>911.2<", "<MaxSpeed>1.521<", "<Calories>70<"] {
        assert!(export.contains(part), "{part}");
    }
    assert!(!export.contains(">1100<") && export.matches("<speed>1.55<").count() == 598);
    assert!(
        piped(&folder_with(&[]), "clean - --preset none", &input).out.contains("<Distance>3130<")
    );
}
