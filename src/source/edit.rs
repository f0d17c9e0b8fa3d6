//! Changes to a file's text, and making them in the bytes that the text was decoded from.

use super::decode::Encoding;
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
        let origins = origins(&offsets, bytes);
        let (encoding, line_end) = (Encoding::of(bytes), SourceFile::line_end_of(bytes));
        let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
        for (edit, &[start, end]) in edits.iter().zip(origins.as_chunks().0) {
            result.extend(&bytes[copied..start]);
            result.extend(encoding.encode(&edit.text.replace('\n', line_end)));
            copied = end;
        }
        result.extend(&bytes[copied..]);
        result
    }
}

/// Where in `bytes` each of the ascending `offsets` into their text comes from.
fn origins(offsets: &[u32], bytes: &[u8]) -> Vec<usize> {
    let mut origins = Vec::with_capacity(offsets.len());
    SourceFile::decode_slowly("", bytes, |length, start| {
        // The text can shrink again, as when an LF turns out to follow a CR.
        origins.resize(offsets.partition_point(|&offset| (offset as usize) < length), start);
    });
    origins
}

impl SourceFile {
    /// How the first line of the file with these `bytes` ends.
    pub fn line_end_of(bytes: &[u8]) -> &'static str {
        let characters = Encoding::of(bytes).characters(bytes).map(|(character, _)| character);
        let mut from_end = characters.skip_while(|it| !matches!(it, Some('\r' | '\n'))).flatten();
        match [from_end.next(), from_end.next(), from_end.next()] {
            [Some('\r'), Some('\n'), _] | [Some('\r'), Some('\r'), Some('\n')] => "\r\n",
            [Some('\r'), ..] => "\r",
            _ => "\n",
        }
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
}
