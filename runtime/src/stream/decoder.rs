//! Turns text as editors and shells save it into UTF-8 whose lines end in LF.
//!
//! The input may be cut anywhere. A CR becomes an LF at once, and an LF that follows is dropped, so
//! a line is never held back to see what comes next.
//!
//! `encoding_rs`, which decodes source files, is not used here: its one decoder type links in the
//! tables of every encoding. On x86-64 that adds 148 KiB to each program that reads text.

use alloc::vec;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
enum Encoding {
    /// Invalid bytes pass unchanged.
    Utf8,
    /// Holds the way to read a code unit.
    Utf16(fn([u8; 2]) -> u16),
}

/// The byte-order marks.
const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16(u16::from_le_bytes)),
    (b"\xfe\xff", Encoding::Utf16(u16::from_be_bytes)),
];

#[derive(Clone, Copy)]
pub struct Decoder {
    /// Unknown until the input is seen to start with a mark, or not to.
    encoding: Option<Encoding>,
    is_after_cr: bool,
}

/// How many bytes were taken from the input, and how many added to the output.
#[derive(Default)]
pub struct Progress {
    pub read: usize,
    pub written: usize,
}

impl Decoder {
    pub const AT_START: Self = Self { encoding: None, is_after_cr: false };

    /// Decodes a whole file.
    pub fn decode_all(input: &[u8]) -> Vec<u8> {
        // Two bytes of UTF-16 give at most three, and so may a last odd one.
        let mut text = vec![0; input.len() + input.len() / 2 + 2];
        let Progress { written, .. } = { Self::AT_START }.decode(input, true, &mut text);
        text.truncate(written);
        text
    }

    /// Decodes as much as fits in `output`. An unfinished mark or character is left for the next
    /// call, unless the input `has_ended`.
    pub fn decode(&mut self, input: &[u8], has_ended: bool, output: &mut [u8]) -> Progress {
        let known = self.encoding.map(|encoding| (encoding, 0));
        let Some((encoding, mark_length)) = known.or_else(|| detect(input, has_ended)) else {
            return Progress::default();
        };
        self.encoding = Some(encoding);
        let input = &input[mark_length..];
        let Progress { read, written } = match encoding {
            Encoding::Utf8 => copy(input, output),
            Encoding::Utf16(unit) => transcode(input, unit, has_ended, output),
        };
        Progress { read: mark_length + read, written: self.unify_line_ends(&mut output[..written]) }
    }

    /// Gives the new length.
    fn unify_line_ends(&mut self, text: &mut [u8]) -> usize {
        if !self.is_after_cr && memchr::memchr(b'\r', text).is_none() {
            return text.len();
        }
        let mut length = 0;
        for index in 0..text.len() {
            let byte = text[index];
            text[length] = if byte == b'\r' { b'\n' } else { byte };
            length += usize::from(!(self.is_after_cr && byte == b'\n'));
            self.is_after_cr = byte == b'\r';
        }
        length
    }
}

/// The encoding and the length of its mark, if there is enough input to tell.
fn detect(input: &[u8], has_ended: bool) -> Option<(Encoding, usize)> {
    if let Some(&(mark, encoding)) = MARKS.iter().find(|(mark, _)| input.starts_with(mark)) {
        return Some((encoding, mark.len()));
    }
    let may_become_mark = !has_ended && MARKS.iter().any(|(mark, _)| mark.starts_with(input));
    (!may_become_mark).then_some((Encoding::Utf8, 0))
}

fn copy(input: &[u8], output: &mut [u8]) -> Progress {
    let length = input.len().min(output.len());
    output[..length].copy_from_slice(&input[..length]);
    Progress { read: length, written: length }
}

/// From UTF-16 to UTF-8.
fn transcode(
    input: &[u8],
    unit: fn([u8; 2]) -> u16,
    has_ended: bool,
    output: &mut [u8],
) -> Progress {
    let mut progress = Progress::default();
    while let Some((character, length)) = first_character(&input[progress.read..], unit, has_ended)
        && let Some(room) = output[progress.written..].get_mut(..character.len_utf8())
    {
        progress.written += character.encode_utf8(room).len();
        progress.read += length;
    }
    progress
}

/// The first character of some UTF-16, and its length in bytes. What is invalid gives U+FFFD.
fn first_character(
    input: &[u8],
    unit: fn([u8; 2]) -> u16,
    has_ended: bool,
) -> Option<(char, usize)> {
    const LEADING_SURROGATES: core::ops::Range<u16> = 0xd800..0xdc00;
    let units = input.as_chunks().0.iter().map(|&bytes| unit(bytes));
    match char::decode_utf16(units).next() {
        Some(Ok(character)) => Some((character, 2 * character.len_utf16())),
        Some(Err(error))
            if input.len() >= 4 || !LEADING_SURROGATES.contains(&error.unpaired_surrogate()) =>
        {
            Some((char::REPLACEMENT_CHARACTER, 2))
        }
        _ => (has_ended && !input.is_empty()).then_some((char::REPLACEMENT_CHARACTER, input.len())),
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::Decoder;

    /// Decodes input that arrives `step` bytes at a time, into room for `room` bytes at a time.
    fn decode(input: &[u8], step: usize, room: usize) -> Vec<u8> {
        let (mut decoder, mut text) = (Decoder::AT_START, Vec::new());
        let (mut read, mut arrived) = (0, 0);
        loop {
            let (output, has_ended) = (&mut [0; 64][..room], arrived > input.len());
            let progress =
                decoder.decode(&input[read..arrived.min(input.len())], has_ended, output);
            text.extend(&output[..progress.written]);
            read += progress.read;
            match progress.read {
                0 if has_ended => return text,
                0 if arrived < input.len() => arrived = input.len().min(arrived + step),
                0 => arrived += 1,
                _ => {}
            }
        }
    }

    #[track_caller]
    fn decodes_to(input: &[u8], expected: &[u8]) {
        for step in 1..=input.len() {
            for room in [4, 5, 64] {
                assert_eq!(decode(input, step, room), expected, "{input:x?} by {step} into {room}");
            }
        }
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "12\n\n\u{44f}\u{d0a} \u{1f980}\nend\n";
        for line_end in ["\n", "\r\n", "\r"] {
            let saved = text.replace('\n', line_end);
            let marked = ["\u{feff}", &saved].concat();
            decodes_to(saved.as_bytes(), text.as_bytes());
            decodes_to(marked.as_bytes(), text.as_bytes());
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                decodes_to(&Vec::from_iter(marked.encode_utf16().flat_map(bytes)), text.as_bytes());
            }
        }
    }

    #[test]
    fn what_only_resembles_a_mark_is_kept() {
        for input in
            [&b"\xef"[..], b"\xef\xbb", b"\xef\xbbx", b"\xff", b"\xfe\xfe", b"a\xef\xbb\xbf"]
        {
            decodes_to(input, input);
        }
    }

    #[test]
    fn broken_utf16_becomes_replacement_characters() {
        decodes_to(b"\xfe\xff\xd8\x00\0a\xdc\x00\0", "\u{fffd}a\u{fffd}\u{fffd}".as_bytes());
        decodes_to(b"\xfe\xff\0a\xd8\x00", "a\u{fffd}".as_bytes());
    }

    #[test]
    fn a_line_that_ends_in_cr_is_not_held_back() {
        let (mut decoder, mut output) = (Decoder::AT_START, [0; 8]);
        assert_eq!(decoder.decode(b"\r", false, &mut output).written, 1);
        assert_eq!(output[0], b'\n');
    }
}
