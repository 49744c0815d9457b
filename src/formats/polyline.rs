//! Encoded polylines, one segment a line.

use std::borrow::Cow;
use std::io::Write;

use super::builder::{MAX_POINTS, too_many_points};
use super::{Builder, Fault, Precision, ReadOptions, text};
use crate::track::{Sample, Track};

/// Characters from here up say that their number goes on.
const CONTINUES: u8 = b'_';

fn is_encoding(line: &str) -> bool {
    line.bytes().all(|c| (b'?'..=b'~').contains(&c))
}

fn unquoted(line: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| line.strip_prefix(quote)?.strip_suffix(quote))
}

pub(super) fn is_polyline(text: &str, extension: &str) -> bool {
    let mut lines = text::lines(text).map(|(_, line)| unquoted(line).unwrap_or(line));
    let first = lines.clone().next().unwrap_or("");
    // Any word is valid encoding, so without a hint it takes two long numbers to start with.
    let long_numbers = first.as_bytes().split_inclusive(|&c| c < CONTINUES).take(2);
    let is_likely = long_numbers.filter(|number| (3..=7).contains(&number.len())).count() == 2;
    if extension.starts_with("polyline") {
        return is_encoding(first);
    }
    (is_likely || first.starts_with('?')) && lines.all(is_encoding)
}

/// The longest start of `line` that is whole points.
fn whole_points(line: &str) -> &str {
    let ends = line.bytes().enumerate().filter(|(_, c)| *c < CONTINUES);
    &line[..ends.skip(1).step_by(2).last().map_or(0, |(at, _)| at + 1)]
}

pub(super) fn read(
    text: &str,
    extension: &str,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<(), Fault> {
    if text.bytes().filter(|c| (b'?'..CONTINUES).contains(c)).count() / 2 > MAX_POINTS {
        return Err(too_many_points());
    }
    let mut lines = Vec::new();
    for (offset, line) in text::lines(text).filter(|(_, line)| !line.is_empty()) {
        let bare = unquoted(line).unwrap_or(line);
        if let Some((column, c)) = bare.chars().enumerate().find(|(_, c)| !('?'..='~').contains(c))
        {
            return Err(Fault::at(
                offset,
                format!("character {}, {c:?}, cannot be in an encoded polyline", column + 1),
            ));
        }
        let undoubled = bare.replace("\\\\", "\\");
        let all_doubled = bare.contains('\\') && !bare.replace("\\\\", "").contains('\\');
        let is_whole = |line: &str| whole_points(line).len() == line.len();
        let mut encoded = Cow::from(bare);
        if all_doubled && !options.literal_backslashes && (is_whole(&undoubled) || !is_whole(bare))
        {
            builder.warn("doubled backslashes were read as single, as in JSON (override: --literal-backslashes)");
            encoded = undoubled.into();
        }
        if !is_whole(&encoded) {
            builder.cut_short(offset);
        }
        if encoded.as_bytes().split(|&c| c < CONTINUES).any(|number| number.len() > 6) {
            return Err(Fault::at(
                offset,
                "a number in this polyline is too large to be a coordinate",
            ));
        }
        lines.push((offset, encoded));
    }
    let decode = |precision: Precision| -> Result<Vec<_>, Fault> {
        let decode_line = |(offset, line): &(usize, Cow<str>)| {
            let points = polyline::decode_polyline(whole_points(line), precision as u32);
            let cause =
                |error| format!("not a polyline of precision {}: {error}", precision as u32);
            points.map(|points| (*offset, points)).map_err(|error| Fault::at(*offset, cause(error)))
        };
        lines.iter().map(decode_line).collect()
    };
    let named = [("polyline5", Precision::Five), ("polyline6", Precision::Six)];
    let stated = options.precision.or(named.iter().find(|n| n.0 == extension).map(|n| n.1));
    let segments = match stated.map_or_else(|| decode(Precision::Five), decode) {
        Ok(segments) if stated.is_none() => {
            builder.warn("assumed precision 5; at precision 6 the track would lie ten times nearer to 0°, 0° (override: --precision 6)");
            segments
        }
        Err(_) if stated.is_none() => {
            builder.warn("read at precision 6, since precision 5 gives impossible coordinates");
            decode(Precision::Six)?
        }
        outcome => outcome?,
    };
    for (offset, points) in segments {
        builder.break_segment();
        for point in points {
            builder.push(&Sample::at(point.into()), offset)?;
        }
    }
    Ok(())
}

pub(super) fn write(track: &Track, precision: Precision, out: &mut dyn Write) -> Result<(), Fault> {
    for segment in track.segments().filter(|segment| !segment.is_empty()) {
        let points = segment.iter().map(|&position| position.into());
        writeln!(
            out,
            "{}",
            polyline::encode_coordinates(points, precision as u32).map_err(Fault::new)?
        )?;
    }
    Ok(())
}
