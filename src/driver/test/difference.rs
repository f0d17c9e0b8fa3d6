//! Shows how two outputs differ, in lines that are safe for a terminal and hide nothing.

use encoding_rs::UTF_8;
use similar::Algorithm;

const CONTEXT_LINES: usize = 2;
const MOST_LINES: usize = 40;
const LONGEST_LINE: usize = 200;
/// So many lines of each side are compared, from shortly before the first that differs.
const MOST_COMPARED: usize = 1000;

/// Each line has its number in the expected output, or if it is not there, in the actual one.
pub fn difference(expected: &[u8], actual: &[u8]) -> String {
    // How the expected text was saved is no difference.
    let text = match UTF_8.decode(expected) {
        (text, _, false) if !actual.contains(&b'\r') => Some(text.replace("\r\n", "\n")),
        _ => None,
    };
    let expected = text.as_deref().map_or(expected, str::as_bytes);
    let same = lines(expected).zip(lines(actual)).take_while(|(old, new)| old == new).count();
    let skipped = same.saturating_sub(CONTEXT_LINES);
    let [old, new] =
        [expected, actual].map(|it| Vec::from_iter(lines(it).skip(skipped).take(MOST_COMPARED)));
    // A long line is shown from near where it first differs.
    let first = |side: &[&[u8]]| side.get(same - skipped).map_or(Vec::new(), |line| line.to_vec());
    let column = first(&old).iter().zip(first(&new)).take_while(|&(&old, new)| old == new).count();
    let start = column.saturating_sub(LONGEST_LINE / 2) * usize::from(column >= LONGEST_LINE);

    let groups = similar::group_diff_ops(
        similar::capture_diff_slices(Algorithm::Myers, &old, &new),
        CONTEXT_LINES,
    );
    let changes = groups.iter().flatten().flat_map(|it| it.iter_changes(&old, &new));
    cut_short(changes.map(|change| {
        let index = change.old_index().or(change.new_index()).unwrap_or_default() + skipped;
        let line = visible(change.value(), if index == same { start } else { 0 });
        format!("{:>4} {} {line}", index + 1, change.tag())
    }))
}

/// The first lines of a program's messages.
pub fn excerpt(text: &[u8]) -> String {
    cut_short(lines(text).map(|line| visible(line, 0)))
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn cut_short(mut lines: impl Iterator<Item = String>) -> String {
    let mut shown = Vec::from_iter(lines.by_ref().take(MOST_LINES));
    shown.extend(lines.next().map(|_| "...".into()));
    shown.join("\n")
}

/// The `line` from its byte `start`, with escapes for what cannot be seen.
fn visible(line: &[u8], start: usize) -> String {
    let (line, mut ending) = match line.strip_suffix(b"\n") {
        Some(line) if line.ends_with(b" ") => (line, "(the line ends here)"),
        Some(line) => (line, ""),
        None => (line, "(no line end)"),
    };
    let mut rest = line.get(start..).unwrap_or_default();
    if rest.len() > LONGEST_LINE {
        (rest, ending) = (&rest[..LONGEST_LINE], "...");
    }
    let mut text = String::from(if start > 0 { "..." } else { "" });
    for chunk in rest.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\'' | '\\' => text.push(character),
                _ => text.extend(character.escape_debug()),
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text + ending
}
