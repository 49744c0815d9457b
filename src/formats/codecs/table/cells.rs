//! The text of a single cell, and what spreadsheets do to it.

/// Spreadsheets run a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
const BLANKS: [&str; 11] = ["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"];

/// Without the padding and the marks that spreadsheets put around text.
pub(super) fn bare(cell: &str) -> &str {
    let cell = cell.trim_matches(is_padding);
    // Text may be forced as `="text"`, or with a leading apostrophe.
    let inner = if let Some(quoted) = unquoted(cell.strip_prefix('=').unwrap_or(cell)) {
        quoted
    } else if let Some(forced) = cell.strip_prefix('\'') {
        forced.strip_suffix('\'').unwrap_or(forced)
    } else {
        cell
    };
    inner.trim()
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{feff}')
}

fn unquoted(cell: &str) -> Option<&str> {
    cell.strip_prefix('"')?.strip_suffix('"')
}

/// Whether it is empty, or says that it has no value.
pub(super) fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

pub(super) fn is_filled(cell: &str) -> bool {
    !cell.trim().is_empty()
}

/// A user's text as a cell that is no formula, and holds no control codes.
pub(super) fn guarded(text: &str) -> String {
    let is_code = |c: char| c.is_control() && !matches!(c, '\n' | '\r' | '\t');
    let text = text.replace(is_code, "\u{fffd}");
    if text.starts_with(FORMULA_STARTS) { format!("'{text}") } else { text }
}

/// Undoes the apostrophe that keeps a cell from being a formula.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}
