//! Encoded polylines, one segment a line.

use std::borrow::Cow;
use std::io::Write;
use std::ops::RangeInclusive;

use geo::LineString;

use crate::formats::reading::{Builder, limits};
use crate::formats::{Fault, Precision, ReadOptions, text};
use crate::track::{Sample, Track};

const ALPHABET: RangeInclusive<char> = '?'..='~';
/// Characters from here up say that their number goes on.
const CONTINUES: u8 = b'_';
/// No coordinate takes more characters than this.
const MAX_NUMBER_CHARS: usize = 7;
/// What a first coordinate takes, unless it is within some 600 m of 0°.
const LONG_NUMBER_CHARS: RangeInclusive<usize> = 3..=MAX_NUMBER_CHARS;

fn is_encoding(line: &str) -> bool {
    line.chars().all(|c| ALPHABET.contains(&c))
}

fn unquoted(line: &str) -> &str {
    let within = |quote| line.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or(within('\'')).unwrap_or(line)
}

pub(crate) fn is_polyline(text: &str, extension: &str) -> bool {
    let mut lines = text::lines(text).map(|(_, line)| unquoted(line));
    let first = lines.clone().next().unwrap_or("");
    if extension.starts_with("polyline") {
        return is_encoding(first);
    }
    // Any word is valid encoding, so without a hint it takes two long numbers to start with.
    let first_point = first.as_bytes().split_inclusive(|&byte| byte < CONTINUES).take(2);
    let long_numbers = first_point.filter(|number| LONG_NUMBER_CHARS.contains(&number.len()));
    let is_likely = long_numbers.count() == 2 || first.starts_with('?');
    is_likely && lines.all(is_encoding)
}

/// The longest start of `line` that is whole points.
fn whole_points(line: &str) -> &str {
    let number_ends = (1..=line.len()).filter(|&end| line.as_bytes()[end - 1] < CONTINUES);
    let point_ends = number_ends.skip(1).step_by(2);
    &line[..point_ends.last().unwrap_or(0)]
}

fn is_whole(line: &str) -> bool {
    whole_points(line).len() == line.len()
}

struct Encoded<'a> {
    text: Cow<'a, str>,
    offset: usize,
}

pub(crate) fn read(
    text: &str,
    extension: &str,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let numbers = text.bytes().filter(|byte| (b'?'..CONTINUES).contains(byte)).count();
    limits::check_point_count(numbers / 2)?;
    let mut lines = Vec::new();
    for (offset, line) in text::filled_lines(text) {
        lines.push(checked(unquoted(line), offset, options, builder)?);
    }
    let by_extension = match extension {
        "polyline5" => Some(Precision::Five),
        "polyline6" => Some(Precision::Six),
        _ => None,
    };
    let segments = match options.precision.or(by_extension) {
        Some(precision) => decode(&lines, precision)?,
        None => decode_by_trial(&lines, builder)?,
    };
    for (line, points) in lines.iter().zip(segments) {
        builder.break_segment();
        for point in points {
            builder.push(&Sample::at(point.into()), line.offset)?;
        }
    }
    Ok(())
}

fn checked<'a>(
    line: &'a str,
    offset: usize,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<Encoded<'a>, Fault> {
    for (character, column) in line.chars().zip(1_usize..) {
        if !ALPHABET.contains(&character) {
            let cause =
                format!("character {column}, {character:?}, cannot be in an encoded polyline");
            return Err(Fault::at(offset, cause));
        }
    }
    let mut text = Cow::from(line);
    if !options.literal_backslashes
        && let Some(single) = without_json_escapes(line)
    {
        builder.warn(
            "doubled backslashes were read as single, as in JSON (override: --literal-backslashes)",
        );
        text = single.into();
    }
    if !is_whole(&text) {
        builder.cut_short(offset);
    }
    let mut continued_runs = text.as_bytes().split(|&byte| byte < CONTINUES);
    if continued_runs.any(|run| run.len() >= MAX_NUMBER_CHARS) {
        return Err(Fault::at(offset, "a number in this polyline is too large to be a coordinate"));
    }
    Ok(Encoded { text, offset })
}

/// `None` unless all backslashes are doubled, and halving them does not break a whole line.
fn without_json_escapes(line: &str) -> Option<String> {
    let are_all_doubled = line.contains('\\') && !line.replace("\\\\", "").contains('\\');
    if !are_all_doubled {
        return None;
    }
    let single = line.replace("\\\\", "\\");
    (is_whole(&single) || !is_whole(line)).then_some(single)
}

fn decode(lines: &[Encoded], precision: Precision) -> Result<Vec<LineString>, Fault> {
    let decimals = precision as u32;
    let mut segments = Vec::new();
    for line in lines {
        match polyline::decode_polyline(whole_points(&line.text), decimals) {
            Ok(points) => segments.push(points),
            Err(error) => {
                let cause = format!("not a polyline of precision {decimals}: {error}");
                return Err(Fault::at(line.offset, cause));
            }
        }
    }
    Ok(segments)
}

fn decode_by_trial(lines: &[Encoded], builder: &mut Builder) -> Result<Vec<LineString>, Fault> {
    let Ok(segments) = decode(lines, Precision::Five) else {
        builder.warn("read at precision 6, since precision 5 gives impossible coordinates");
        return decode(lines, Precision::Six);
    };
    builder.warn(
        "assumed precision 5; at precision 6 the track would lie ten times nearer to 0°, 0° \
         (override: --precision 6)",
    );
    Ok(segments)
}

pub(crate) fn write(track: &Track, precision: Precision, out: &mut dyn Write) -> Result<(), Fault> {
    for segment in track.segments().filter(|segment| !segment.is_empty()) {
        let points = segment.iter().map(|&position| position.into());
        let encoded = polyline::encode_coordinates(points, precision as u32).map_err(Fault::new)?;
        writeln!(out, "{encoded}")?;
    }
    Ok(())
}
