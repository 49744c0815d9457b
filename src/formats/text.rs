//! Bytes to text, whatever the encoding and line ends, and text to numbers.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Builder;

pub(super) fn decode(
    bytes: Vec<u8>,
    chosen: Option<&'static Encoding>,
    builder: &mut Builder,
) -> String {
    let mut text = if let Some(text) = utf32(&bytes) {
        text
    } else if let Some(encoding) = chosen.or_else(|| utf16(&bytes)) {
        let (text, used, damaged) = encoding.decode(&bytes);
        if damaged {
            builder.warn(format!("some bytes are not valid {}; they became �", used.name()));
        }
        text.into_owned()
    } else {
        // Valid UTF-8 is hardly ever an accident, so it outranks a declaration.
        String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes(), builder))
    };
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    // Loggers that lose power leave zeros, and DOS programs an end-of-file mark.
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    text
}

/// Zeros do not count against it, since some loggers pad their cells with them.
pub(super) fn looks_like_text(text: &str) -> bool {
    let start = text.bytes().take(1024).filter(|&byte| byte != 0);
    let is_code = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    start.clone().filter(is_code).count() * 16 <= start.count()
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes.get(..4)? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    let units = bytes.as_chunks().0.iter().map(|&chunk| unit(chunk));
    Some(units.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units: &[[u8; 2]] = bytes[..bytes.len().min(512)].as_chunks().0;
    let mostly_ascii = |low: usize| {
        units.iter().filter(|unit| unit[low] != 0 && unit[1 - low] == 0).count() * 2 > units.len()
    };
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding).filter(|&encoding| encoding != UTF_8),
        None => [UTF_16LE, UTF_16BE].into_iter().zip(0..).find(|e| mostly_ascii(e.1)).map(|e| e.0),
    }
}

fn legacy(bytes: &[u8], builder: &mut Builder) -> String {
    let (mut wide, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    let declared = declared_encoding(bytes);
    if let Some(text) =
        declared.and_then(|e| e.decode_without_bom_handling_and_without_replacement(bytes))
    {
        return text.into_owned();
    }
    if wide >= invalid {
        builder.warn("the text is UTF-8 with stray bytes, which were read as windows-1252");
        let repair = |chunk: std::str::Utf8Chunk| {
            chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        };
        return bytes.utf8_chunks().map(repair).collect();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let from = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    detector.feed(&bytes[from..bytes.len().min(from + (1 << 20))], false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    builder.warn(format!("the text is not UTF-8; assumed {} (override: --encoding)", guess.name()));
    guess.decode_with_bom_removal(bytes).0.into_owned()
}

/// What an XML declaration says, unless it names a Unicode form, which the bytes are known not to be.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let label = start.split_once("<?xml")?.1.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Turns the lone carriage returns of old Macs into line feeds.
pub(super) fn with_plain_line_ends(text: String) -> String {
    let bytes = text.as_bytes();
    let lone = |at: usize| !matches!(bytes.get(at + 1), Some(b'\n' | b'\r'));
    if memchr::memchr_iter(b'\r', bytes).any(lone) {
        return text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// Each line, trimmed, with its offset.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines().map(move |line| (offset_in(text, line), line.trim()))
}

/// The cells of a line that holds no text of a user's, also as a spreadsheet saves it again.
pub(super) fn cells(line: &str) -> Vec<&str> {
    let delimiter = ['\t', ';'].into_iter().find(|&other| line.contains(other)).unwrap_or(',');
    line.split(delimiter).map(|cell| cell.trim_matches([' ', '"'])).collect()
}

/// `ddmm.mmmm` and a hemisphere.
pub(super) fn degrees_and_minutes(
    text: &str,
    hemisphere: &str,
    [positive, negative]: [&str; 2],
) -> Option<f64> {
    let number = number(text).filter(|n| *n >= 0.0 && n % 100.0 < 60.0)?;
    let degrees = ((number / 100.0).floor() * 1e9 + (number % 100.0 / 60.0 * 1e9).round()) / 1e9;
    (hemisphere == positive).then_some(degrees).or((hemisphere == negative).then_some(-degrees))
}

/// Where `part`, which is a slice of `text`, starts.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// A finite number, with a decimal point or a decimal comma.
pub(super) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    fast_float2::parse(text)
        .ok()
        .or_else(|| respelt_number(text))
        .filter(|value: &f64| value.is_finite())
}

/// Also takes full-width digits, and the ways in which spreadsheets mark a negative number.
#[cold]
fn respelt_number(text: &str) -> Option<f64> {
    let in_ascii = |c: char| match c {
        ',' => '.',
        '\u{2212}' | '\u{2013}' => '-',
        '\u{ff0d}'..='\u{ff19}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    let text: String = Some(text).filter(|text| text.len() < 128)?.chars().map(in_ascii).collect();
    match text
        .strip_prefix('(')
        .and_then(|inner| inner.strip_suffix(')'))
        .or(text.strip_suffix('-'))
    {
        Some(size) => fast_float2::parse(size).ok().map(|size: f64| -size),
        None => fast_float2::parse(&text).ok(),
    }
}
