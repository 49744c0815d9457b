//! Numbers as devices, people and spreadsheets write them.

/// Longer text is no number, and is not worth copying to find that out.
const MAX_RESPELT_BYTES: usize = 128;
/// How far the full-width forms lie above ASCII.
const FULL_WIDTH_SHIFT: u32 = 0xfee0;

/// A finite number, with a decimal point or a decimal comma.
pub(crate) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    fast_float2::parse(text)
        .ok()
        .or_else(|| respelt_number(text))
        .filter(|value: &f64| value.is_finite())
}

/// Also takes full-width digits, and the ways in which spreadsheets mark a negative number.
#[cold]
fn respelt_number(text: &str) -> Option<f64> {
    if text.len() >= MAX_RESPELT_BYTES {
        return None;
    }
    let text: String = text.chars().map(in_ascii).collect();
    let in_brackets = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    match in_brackets.or(text.strip_suffix('-')) {
        Some(size) => fast_float2::parse(size).ok().map(|size: f64| -size),
        None => fast_float2::parse(&text).ok(),
    }
}

fn in_ascii(c: char) -> char {
    match c {
        ',' => '.',
        '\u{2212}' | '\u{2013}' => '-',
        '\u{ff0d}'..='\u{ff19}' => char::from((c as u32 - FULL_WIDTH_SHIFT) as u8),
        _ => c,
    }
}

/// Degrees to nine decimals, from `ddmm.mmmm` and a hemisphere.
pub(crate) fn degrees_and_minutes(
    text: &str,
    hemisphere: &str,
    [positive, negative]: [&str; 2],
) -> Option<f64> {
    let packed = number(text)?;
    let minutes = packed % 100.0;
    if packed < 0.0 || minutes >= 60.0 {
        return None;
    }
    let nanodegrees = (packed / 100.0).floor() * 1e9 + (minutes / 60.0 * 1e9).round();
    let degrees = nanodegrees / 1e9;
    if hemisphere == positive {
        Some(degrees)
    } else if hemisphere == negative {
        Some(-degrees)
    } else {
        None
    }
}

#[inline]
pub(crate) fn rounded(value: f64, decimals: u32) -> f64 {
    let scale = f64::from(10_u32.pow(decimals));
    (value * scale).round() / scale
}

pub(crate) fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

pub(crate) fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Whether the text is exactly this many digits.
pub(crate) fn is_digits(text: &str, count: usize) -> bool {
    text.len() == count && text.bytes().all(|byte| byte.is_ascii_digit())
}
