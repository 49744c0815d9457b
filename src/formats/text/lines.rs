//! Text cut into lines, cells and words.

/// Each line, trimmed, with its offset.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines().map(move |line| (offset_in(text, line), line.trim()))
}

/// As [`lines`], without the blank ones.
pub(crate) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| !line.is_empty())
}

pub(crate) fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or("")
}

/// The cells of a line that holds no text of a user's, also as a spreadsheet saves it again.
pub(crate) fn cells(line: &str) -> Vec<&str> {
    let delimiter = ['\t', ';'].into_iter().find(|&other| line.contains(other)).unwrap_or(',');
    line.split(delimiter).map(|cell| cell.trim_matches([' ', '"'])).collect()
}

/// Where `part`, which is a slice of `text`, starts.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// The runs of letters and digits.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}
