//! An index from offsets to line numbers and back.
//!
//! Only lines with text have an entry, because a ZTOALC L program can have hundreds of millions of
//! empty ones. Each empty line is one byte, so its place follows from the entry after it.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
struct Entry {
    number: u32,
    start: u32,
}

#[derive(Debug)]
pub struct LineIndex {
    /// The lines that are not empty, then a sentinel for a line that starts past the end.
    entries: Vec<Entry>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let (mut entries, mut number, mut rest) = (Vec::new(), 1, text);
        loop {
            let empty_lines = leading_line_ends(rest.as_bytes());
            (number, rest) = (number + empty_lines as u32, &rest[empty_lines..]);
            if rest.is_empty() {
                entries.push(Entry { number: number + 1, start: text.len() as u32 + 1 });
                return Self { entries };
            }
            entries.push(Entry { number, start: (text.len() - rest.len()) as u32 });
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
    }

    /// The number of the line that holds `offset`.
    pub fn line_of(&self, offset: u32) -> u32 {
        let (before, after) = self.around(|entry| entry.start <= offset);
        let if_empty = after.number.saturating_sub(after.start - offset);
        before.map_or(if_empty, |before| before.number.max(if_empty))
    }

    /// The bytes of line `number`, without its line end.
    pub fn range(&self, number: u32) -> Range<usize> {
        let (before, after) = self.around(|entry| entry.number <= number);
        let end = after.start - (after.number - number);
        let start = before.filter(|line| line.number == number).map_or(end, |line| line.start);
        start as usize..end as usize
    }

    /// The numbers of the lines that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = u32> {
        self.entries[..self.entries.len() - 1].iter().map(|entry| entry.number)
    }

    /// The last entry that `is_before` accepts, and the first that it does not.
    fn around(&self, is_before: impl Fn(&Entry) -> bool) -> (Option<Entry>, Entry) {
        let (before, after) = self.entries.split_at(self.entries.partition_point(is_before));
        (before.last().copied(), after[0])
    }
}

fn leading_line_ends(bytes: &[u8]) -> usize {
    // Comparing whole blocks is many times faster over a long run.
    const BLOCK: [u8; 64] = [b'\n'; _];
    let blocks = bytes.as_chunks().0.iter().take_while(|&block| *block == BLOCK).count();
    let rest = &bytes[blocks * BLOCK.len()..];
    blocks * BLOCK.len() + rest.iter().take_while(|&&byte| byte == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_and_offset_is_found() {
        let long_runs = format!("{0}a{0}bc\n{0}", "\n".repeat(130));
        for text in ["", "\n", "a", "a\n", "\n\nab\nc\n\n\nlonger line", &long_runs] {
            let (index, mut start) = (LineIndex::new(text), 0);
            let lines = || (1..).zip(text.split('\n'));
            for (number, line) in lines() {
                let end = start + line.len();
                assert_eq!(index.range(number), start..end, "{text:?}");
                assert!((start..=end).all(|at| index.line_of(at as u32) == number), "{text:?}");
                start = end + 1;
            }
            let filled = lines().filter(|(_, line)| !line.is_empty()).map(|(number, _)| number);
            assert!(index.filled().eq(filled), "{text:?}");
        }
    }
}
