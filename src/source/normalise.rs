//! From a file's characters to the text that a front end reads.

use super::SourceFile;
use super::decode::Decoded;

/// Whether there is nothing to change, as in most files.
fn is_normal(text: &str) -> bool {
    let has_prefix = text.starts_with('\u{FEFF}') || text.starts_with("#!");
    !has_prefix && !text.ends_with('\x1A') && !text.contains('\r')
}

impl SourceFile {
    /// Decodes `bytes` that are within a [`SizeLimit`](super::SizeLimit).
    pub fn decode(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let decoded = Decoded::new(bytes.as_ref());
        drop(bytes);
        if !is_normal(&decoded.text) {
            return Self::normalise(name, &decoded, |_, _| {});
        }
        let undecodable = decoded.malformed.iter().map(|it| it.offset).collect();
        Self { undecodable, ..Self::new(name, decoded.text) }
    }

    /// After each character, tells `progress` the length of the text so far, and where in the
    /// file's bytes that character starts. The end of the text counts as one more character.
    pub(super) fn normalise(
        name: impl Into<String>,
        decoded: &Decoded,
        mut progress: impl FnMut(usize, usize),
    ) -> Self {
        let mut text = String::with_capacity(decoded.text.len());
        let mut undecodable = Vec::new();
        let mut had_shebang = false;
        // A CRLF file that was converted a second time has CR CR LF, which is still one line end.
        let mut carriage_returns = 0;
        let (mut next_start, mut end_mark) = (0, None);
        let mut characters = decoded
            .characters()
            .map(|(character, width)| {
                next_start += width;
                (character, next_start - width)
            })
            .skip_while(|&(character, _)| character == Some('\u{FEFF}'))
            .peekable();
        while let Some((character, start)) = characters.next() {
            match character {
                Some('\r') => text.push('\n'),
                Some('\n') => {
                    text.truncate(text.len() - carriage_returns.min(2));
                    text.push('\n');
                }
                Some('!') if text == "#" => {
                    had_shebang = true;
                    text.clear();
                    while characters.next_if(|it| !matches!(it.0, Some('\r' | '\n'))).is_some() {}
                }
                // The mark that DOS tools leave at the end of a file.
                Some('\x1A') if characters.peek().is_none() => end_mark = Some(start),
                Some(character) => text.push(character),
                None => {
                    undecodable.push(text.len() as u32);
                    text.push(char::REPLACEMENT_CHARACTER);
                }
            }
            carriage_returns = if character == Some('\r') { carriage_returns + 1 } else { 0 };
            progress(text.len(), start);
        }
        drop(characters);
        progress(text.len() + 1, end_mark.unwrap_or(next_start));
        Self { had_shebang, undecodable, ..Self::new(name, text) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        SourceFile::decode("test", bytes).text
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let plain = "lol iz 1\nw00t é漢😀\n".repeat(1000);
        let marked = format!("\u{FEFF}{plain}");
        assert_eq!(text(plain.as_bytes()), plain);
        assert_eq!(text(marked.as_bytes()), plain);
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(text(&Vec::from_iter(marked.encode_utf16().flat_map(to_bytes))), plain);
        }
    }

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        assert_eq!(text(b"a\r\n\r\nb\r\rc\r\r\nd\n\ne\r\x1A"), "a\n\nb\n\nc\nd\n\ne\n");
    }

    #[test]
    fn only_a_first_line_is_a_shebang() {
        let file = SourceFile::decode("test", b"\xEF\xBB\xBF#!/caf\xE9\r\n#!\xE9");
        assert_eq!((file.text.as_str(), file.had_shebang), ("\n#!\u{FFFD}", true));
        assert_eq!(file.undecodable, [3]);
        assert!(!SourceFile::decode("test", b"\n#!x").had_shebang);
    }

    #[test]
    fn undecodable_bytes_are_told_from_a_real_replacement_character() {
        assert_eq!(SourceFile::decode("test", b"\xEF\xBF\xBD\r\n\xFF").undecodable, [4]);
        let lone_surrogate_and_odd_byte = b"\xFF\xFEa\0\0\xD8b\0c";
        assert_eq!(SourceFile::decode("test", lone_surrogate_and_odd_byte).undecodable, [1, 5]);
    }
}
