//! Bytes to text, whatever the encoding and line ends.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::formats::reading::Builder;

pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How much of a file's start is looked at to tell text from binary, to tell UTF-16 without a
/// mark, and to find an XML declaration.
const TEXT_SAMPLE_BYTES: usize = 1024;
const UTF16_SAMPLE_BYTES: usize = 512;
const DECLARATION_BYTES: usize = 256;
/// In text, at most one byte in this many is a control code.
const BYTES_PER_CONTROL_CODE: usize = 16;
/// An encoding is guessed from this much, starting a little before the first byte beyond ASCII.
const GUESS_SAMPLE_BYTES: usize = 1 << 20;
const GUESS_LEAD_BYTES: usize = 64;

pub(crate) fn decode(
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
    let marks = text.len() - text.trim_start_matches(BYTE_ORDER_MARK).len();
    text.drain(..marks);
    // Loggers that lose power leave zeros, and DOS programs an end-of-file mark.
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    text
}

/// Zeros do not count against it, since some loggers pad their cells with them.
pub(crate) fn looks_like_text(text: &str) -> bool {
    let start = text.bytes().take(TEXT_SAMPLE_BYTES).filter(|&byte| byte != 0);
    let is_code = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    start.clone().filter(is_code).count() * BYTES_PER_CONTROL_CODE <= start.count()
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let decode_unit = match bytes.get(..4)? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    let (units, _) = bytes.as_chunks();
    let codes = units.iter().map(|&unit| decode_unit(unit));
    Some(codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return (marked != UTF_8).then_some(marked);
    }
    // Without a mark, it shows in the zero that goes with each ASCII character.
    let (units, _) = bytes[..bytes.len().min(UTF16_SAMPLE_BYTES)].as_chunks::<2>();
    let little_endian = units.iter().filter(|unit| matches!(unit, [1..=255, 0])).count();
    let big_endian = units.iter().filter(|unit| matches!(unit, [0, 1..=255])).count();
    if 2 * little_endian > units.len() {
        Some(UTF_16LE)
    } else if 2 * big_endian > units.len() {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// For bytes that are not valid UTF-8.
fn legacy(bytes: &[u8], builder: &mut Builder) -> String {
    if let Some(declared) = declared_encoding(bytes)
        && let Some(text) = declared.decode_without_bom_handling_and_without_replacement(bytes)
    {
        return text.into_owned();
    }
    if is_mostly_utf8(bytes) {
        builder.warn("the text is UTF-8 with stray bytes, which were read as windows-1252");
        return with_stray_bytes_mended(bytes);
    }
    let guess = guessed_encoding(bytes);
    builder.warn(format!("the text is not UTF-8; assumed {} (override: --encoding)", guess.name()));
    let (text, _) = guess.decode_with_bom_removal(bytes);
    text.into_owned()
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut wide_characters = 0;
    let mut invalid_bytes = 0;
    for chunk in bytes.utf8_chunks() {
        wide_characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid_bytes += chunk.invalid().len();
    }
    wide_characters >= invalid_bytes
}

fn with_stray_bytes_mended(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        let (stray, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        text.push_str(chunk.valid());
        text.push_str(&stray);
    }
    text
}

fn guessed_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let from = Encoding::ascii_valid_up_to(bytes).saturating_sub(GUESS_LEAD_BYTES);
    detector.feed(&bytes[from..bytes.len().min(from + GUESS_SAMPLE_BYTES)], false);
    detector.guess(None, Utf8Detection::Deny)
}

/// What an XML declaration says, unless it names a Unicode form, which these bytes are not.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    let (_, declaration) = start.split_once("<?xml")?;
    let (_, after_key) = declaration.split_once("encoding")?;
    let label = after_key.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Turns the lone carriage returns of old Macs into line feeds.
pub(crate) fn with_plain_line_ends(text: String) -> String {
    let bytes = text.as_bytes();
    let lone = |at: usize| !matches!(bytes.get(at + 1), Some(b'\n' | b'\r'));
    if memchr::memchr_iter(b'\r', bytes).any(lone) {
        return text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}
