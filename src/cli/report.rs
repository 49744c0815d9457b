//! What is printed about a file, for people and as JSON. The JSON keys are a promise.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::clean::{Cleaning, Cut, KeepSamples, Settings, summary};
use crate::control::Control;
use crate::edit::Part;
use crate::formats::{FileError, Loaded};
use crate::geometry::Dilation;
use crate::track::{Statistics, Track, time};
use crate::words::{self, Units, count, grouped, printable};

/// `inspect` finds the maximum dilation to within this share.
const INSPECT_EPSILON: f64 = 0.01;

pub(super) struct Report {
    /// For standard output.
    pub result: Option<String>,
    /// For standard error.
    pub notices: Vec<String>,
    pub succeeded: bool,
}

/// Writes a line to standard error. If that fails there is nobody left to tell.
pub(crate) fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into()
}

fn with_warnings(input: &Path, result: String, warnings: &[String], json: bool) -> Report {
    let notices = warnings
        .iter()
        .filter(|_| !json)
        .map(|warning| format!("warning: {}: {warning}", shown(input)));
    Report { result: Some(result), notices: notices.collect(), succeeded: true }
}

pub(super) fn failed(input: &Path, error: &FileError, json: bool) -> Report {
    let result = json
        .then(|| line(&json!({ "input": input.to_string_lossy(), "error": error.to_string() })));
    Report { result, notices: vec![format!("error: {error}")], succeeded: false }
}

pub(super) fn skipped(error: &FileError) -> Report {
    Report { result: None, notices: vec![format!("warning: skipped {error}")], succeeded: true }
}

/// JSON escapes only the first 32 control codes; terminals obey some later ones too.
fn line(value: &Value) -> String {
    let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    let text = value.to_string();
    if text.contains(char::is_control) { text.chars().map(escaped).collect() } else { text }
}

/// JSON has no infinity, so that is `null` with a flag beside it.
fn figures_json(statistics: Statistics, dilation: Option<Dilation>) -> Value {
    let mut figures = json!(statistics);
    figures["max_dilation"] = json!(dilation.map_or(1.0, |dilation| dilation.value));
    figures["max_dilation_infinite"] =
        json!(dilation.is_some_and(|dilation| dilation.value.is_infinite()));
    figures["max_dilation_between"] = json!(dilation.map(|dilation| dilation.witness));
    figures
}

fn cut_json(cut: &Cut, track: &Track, keep: KeepSamples) -> Value {
    let (deleted, moved) = cut.deleted_and_moved(track, keep);
    json!({
        "kind": cut.kind,
        "reason": cut.reason_in(Units::Metric),
        "first_point": cut.points.start,
        "last_point": cut.points.end - 1,
        "points_removed": deleted,
        "time": track.time(*cut.span.start()).map(time::format),
        "duration_s": cut.duration_s,
        "removed_m": cut.removed_m,
        "dilation": cut.dilation,
        "replacement": cut.replacement(track),
        "points_moved": moved,
        "confidence": cut.confidence,
        "operation": cut.cause.operation(),
        "climb_removed_m": cut.climb_removed_m(),
    })
}

pub(super) struct Cleaned<'a> {
    pub input: &'a Path,
    /// One for each part.
    pub outputs: &'a [PathBuf],
    pub loaded: &'a Loaded,
    pub settings: &'a Settings,
    pub cleaning: &'a Cleaning,
    pub parts: &'a [Part],
    pub keep: KeepSamples,
}

/// What `measure` makes of the original, and of all the parts together.
pub(super) fn before_and_after<T: Send>(
    original: &Track,
    parts: &[Part],
    measure: impl Fn(&Track) -> T + Sync,
) -> [T; 2] {
    let after = || match parts {
        [only] => measure(&only.track),
        all => measure(&end_to_end(all)),
    };
    rayon::join(|| measure(original), after).into()
}

/// The points of all parts, for their figures.
fn end_to_end(parts: &[Part]) -> Track {
    let mut all = Track::default();
    for Part { track, .. } in parts {
        all.space = track.space;
        for segment in &track.segments {
            all.start_segment(0);
            all.extend_from(track, segment.points.clone());
        }
    }
    all
}

impl Cleaned<'_> {
    pub(super) fn report(
        &self,
        [before, after]: [Statistics; 2],
        export_warnings: Vec<String>,
        json: bool,
    ) -> Report {
        let Cleaning { cuts, repairs, suggestions, warnings } = self.cleaning;
        let warnings = [&self.loaded.warnings[..], warnings, &export_warnings].concat();
        let deviation_m = self.parts.iter().filter_map(|part| part.deviation_m).reduce(f64::max);
        let outputs: Vec<_> = self.outputs.iter().map(|path| path.to_string_lossy()).collect();
        let result = if json {
            let dilation =
                |track: &Track| track.max_dilation(self.settings.epsilon, &Control::default());
            let dilations = before_and_after(&self.loaded.track, self.parts, dilation);
            let list = |cuts: &[Cut]| {
                Value::from_iter(
                    cuts.iter().map(|cut| cut_json(cut, &self.loaded.track, self.keep)),
                )
            };
            line(&json!({
                "input": self.input.to_string_lossy(),
                "output": outputs[0],
                "format": self.loaded.format,
                "preset": self.settings.preset,
                "before": figures_json(before, dilations[0]),
                "after": figures_json(after, dilations[1]),
                "warnings": warnings,
                "cuts": list(cuts),
                "suggestions": list(suggestions),
                "repairs": list(repairs),
                "outputs": outputs,
                "max_deviation_m": deviation_m,
            }))
        } else {
            let [(old_length, old_points), (length, points)] = [before, after]
                .map(|figures| (Units::Metric.length(figures.length_m), grouped(figures.points)));
            let climb = match [before, after]
                .map(|figures| figures.climb_m.map(|m| Units::Metric.height(m)))
            {
                [Some(old), Some(new)] if old != new => format!(", {old} → {new} of climb"),
                _ => String::new(),
            };
            let thinned = deviation_m.map_or(String::new(), |m| {
                format!("; thinned to within {}", Units::Metric.length(m))
            });
            let left = match suggestions.len() {
                0 => String::new(),
                some => format!("; {} left for you to judge", count(some, "suggestion")),
            };
            let (input, output, removed) = (
                shown(self.input),
                printable(&outputs.join(", ")).into_owned(),
                summary(self.cleaning.made()),
            );
            format!(
                "{input} → {output}\n  {old_length} → {length}{climb}, {old_points} → {points} points; {removed}{thinned}{left}"
            )
        };
        with_warnings(self.input, result, &warnings, json)
    }
}

pub(super) fn inspected(input: &Path, loaded: &Loaded, json: bool) -> Report {
    let track = &loaded.track;
    let (dilation, is_simple) = rayon::join(
        || track.max_dilation(INSPECT_EPSILON, &Control::default()),
        || track.is_simple(),
    );
    let routes = track.lines.iter().filter(|line| line.is_route).count();
    let segments =
        track.segments.iter().filter(|segment| !track.lines[segment.line].is_route).count();
    let counts = [
        ("track", track.lines.len() - routes),
        ("segment", segments),
        ("route", routes),
        ("waypoint", track.waypoints.len()),
    ];
    let result = if json {
        let mut object = json!({ "input": input.to_string_lossy(), "format": loaded.format });
        counts.iter().for_each(|(noun, number)| object[format!("{noun}s")] = json!(number));
        for (key, value) in
            figures_json(track.statistics(), dilation).as_object().into_iter().flatten()
        {
            object[key] = value.clone();
        }
        object["simple"] = json!(is_simple);
        object["warnings"] = json!(loaded.warnings);
        line(&object)
    } else {
        let counts = counts.map(|(noun, number)| count(number, noun)).join(", ");
        let dilation = dilation.map_or("none".into(), |Dilation { value, witness: (from, to) }| {
            format!("{}, between points {from} and {to}", words::dilation(value))
        });
        let simple = if is_simple { "yes" } else { "no, it crosses or touches itself" };
        let (points, length) =
            (count(track.point_count(), "point"), Units::Metric.length(track.length_m()));
        format!(
            "{}\n  {points}, {counts}\n  length: {length}\n  maximum dilation: {dilation}\n  simple: {simple}",
            shown(input)
        )
    };
    with_warnings(input, result, &loaded.warnings, json)
}
