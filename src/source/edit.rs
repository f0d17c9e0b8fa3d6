//! Changes to a file's text, and making them in the bytes that the text was decoded from.

use super::decode::{Decoded, encode};
use super::{SourceFile, Span};

/// Puts `text` in the place of `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    /// The decoded `text` after the `edits`, which are in order and do not overlap.
    pub fn apply(edits: &[Self], text: &str) -> String {
        let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            result += &text[copied..edit.span.start as usize];
            result += &edit.text;
            copied = edit.span.end as usize;
        }
        result + &text[copied..]
    }

    /// The same in the file's own `bytes`. What no edit touches stays byte for byte, and new text
    /// gets the file's encoding and its kind of line end.
    pub fn apply_encoded(edits: &[Self], bytes: &[u8]) -> Vec<u8> {
        let offsets = Vec::from_iter(edits.iter().flat_map(|it| [it.span.start, it.span.end]));
        let decoded = Decoded::new(bytes);
        let (origins, line_end) = (origins(&offsets, &decoded), first_line_end(&decoded.text));
        let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
        for (edit, &[start, end]) in edits.iter().zip(origins.as_chunks().0) {
            result.extend(&bytes[copied..start]);
            result.extend(encode(&edit.text.replace('\n', line_end), decoded.encoding));
            copied = end;
        }
        result.extend(&bytes[copied..]);
        result
    }
}

/// Where in a file's bytes each of the ascending `offsets` into its text comes from.
fn origins(offsets: &[u32], decoded: &Decoded) -> Vec<usize> {
    let mut origins = Vec::with_capacity(offsets.len());
    SourceFile::normalise("", decoded, |length, start| {
        // The text can shrink again, as when an LF turns out to follow a CR.
        origins.resize(offsets.partition_point(|&offset| (offset as usize) < length), start);
    });
    origins
}

impl SourceFile {
    /// How the first line of the file with these `bytes` ends.
    pub fn line_end_of(bytes: &[u8]) -> &'static str {
        first_line_end(&Decoded::new(bytes).text)
    }
}

fn first_line_end(text: &str) -> &'static str {
    match text.trim_start_matches(|it| !matches!(it, '\r' | '\n')).as_bytes() {
        [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::FileId;

    /// Puts `_` in the place of each blank, and adds a line.
    fn edited(bytes: &[u8]) -> Vec<u8> {
        let text = SourceFile::decode("test", bytes).text;
        let blanks = text.match_indices(' ').map(|(at, _)| (at..at + 1, "_"));
        let edits = blanks.chain([(text.len()..text.len(), "\n!")]);
        let edits = edits.map(|(range, text)| Edit::new(Span::new(FileId(0), range), text));
        Edit::apply_encoded(&Vec::from_iter(edits), bytes)
    }

    #[test]
    fn what_decoding_drops_or_replaces_is_kept() {
        assert_eq!(
            edited(b"\xEF\xBB\xBF#!/a b\r\n \xE9 \r\r\n \n \r x\x1A"),
            b"\xEF\xBB\xBF#!/a b\r\n_\xE9_\r\r\n_\n_\r_x\r\n!\x1A"
        );
    }

    #[test]
    fn new_text_has_the_encoding_and_the_line_end_of_the_file() {
        let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
        assert_eq!(edited(&utf16("\u{FEFF} 😀 \rb")), utf16("\u{FEFF}_😀_\rb\r!"));
    }

    #[test]
    fn broken_utf16_is_kept() {
        assert_eq!(
            edited(b"\xFE\xFF\xD8\0\0 \xDC\0\0 \xD8\0\xD8\0\0 "),
            b"\xFE\xFF\xD8\0\0_\xDC\0\0_\xD8\0\xD8\0\0_\0\n\0!"
        );
    }
}
