//! Text that several panels and dialogs shape in the same way.

use clap::ValueEnum;

use crate::clean::Preset;
use crate::track::time::DAY_S;

/// Stands for a figure that is being worked out.
pub(super) const PENDING: &str = "…";

const SHIFT_UNITS: [(f64, &str); 3] = [(DAY_S, "d"), (3600.0, "h"), (60.0, "min")];

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let Some(first) = letters.next() else { return String::new() };
    first.to_uppercase().chain(letters).collect()
}

pub(super) fn shortened(text: &str, most_letters: usize) -> String {
    text.chars().take(most_letters).collect()
}

/// Short facts on one line.
pub(super) fn in_a_line(facts: &[String]) -> String {
    facts.join(" · ")
}

/// A warning as the window says it: the flags in it are for the command line.
pub(super) fn for_window(warning: &str) -> String {
    let text = match warning.split_once(" (override: --") {
        Some((assumption, _)) => format!("{assumption} (change it under Settings → Read as)"),
        None => warning.replace("(--routes)", "(under Settings)"),
    };
    capitalised(&text)
}

/// Of a hidden place, in the list and on the plot.
pub(super) fn place_name(index: usize) -> String {
    format!("Place {}", index + 1)
}

/// In the largest unit that leaves no fraction.
pub(super) fn as_shift(seconds: f64) -> String {
    for (unit_s, symbol) in SHIFT_UNITS {
        if seconds != 0.0 && seconds % unit_s == 0.0 {
            return format!("{:+}{symbol}", seconds / unit_s);
        }
    }
    format!("{seconds:+}s")
}

/// As on the command line.
pub(super) fn preset_name(preset: Preset) -> String {
    capitalised(preset.to_possible_value().unwrap_or_default().get_name())
}

/// As on the command line.
pub(super) fn preset_meaning(preset: Preset) -> String {
    let value = preset.to_possible_value().unwrap_or_default();
    value.get_help().map(|help| format!("{help}.")).unwrap_or_default()
}
