//! From the bytes that an editor saved to the text that a front end reads.

use super::SourceFile;

/// How much of a file is enough to tell what kind it is.
const SAMPLE: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16(Order),
    Utf32(Order),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Little,
    Big,
}

impl Encoding {
    pub fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] => Self::Utf32(Order::Little),
            [0, 0, 0xFE, 0xFF, ..] => Self::Utf32(Order::Big),
            [0xFF, 0xFE, ..] => Self::Utf16(Order::Little),
            [0xFE, 0xFF, ..] => Self::Utf16(Order::Big),
            _ => Self::unmarked(bytes),
        }
    }

    /// Read as UTF-16, UTF-8 text shows no ASCII at all, since it has no zero bytes.
    fn unmarked(bytes: &[u8]) -> Self {
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        let readings = [Order::Big, Order::Little].map(Self::Utf16);
        let tallies = readings.map(|reading| (Tally::of(reading.characters(sample)), reading));
        // In the wrong byte order, characters such as U+2500 look like ASCII. Few look like white
        // space, so that is the better evidence.
        let best = tallies.into_iter().max_by_key(|(tally, _)| (tally.blanks, tally.ascii));
        best.filter(|(tally, _)| tally.looks_like_text()).map_or(Self::Utf8, |(_, reading)| reading)
    }

    /// How many of the `bytes` belong to a CR or an LF.
    pub fn line_end_bytes(self, bytes: &[u8]) -> usize {
        let is_line_end = |code| matches!(char::from_u32(code), Some('\n' | '\r'));
        let (width, order) = match self {
            Self::Utf8 => return bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count(),
            Self::Utf16(order) => (2, order),
            Self::Utf32(order) => (4, order),
        };
        width * bytes.chunks_exact(width).filter(|unit| is_line_end(order.number(unit))).count()
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16(Order::Little) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16(Order::Big) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf32(Order::Little) => {
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()
            }
            Self::Utf32(Order::Big) => {
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()
            }
        }
    }

    /// The characters of `bytes`, with `None` for each sequence that stands for none. Each comes
    /// with the number of bytes that it takes.
    pub fn characters(self, bytes: &[u8]) -> Box<dyn Iterator<Item = (Option<char>, usize)> + '_> {
        let invalid = |length: usize| (length > 0).then_some((None, length));
        match self {
            Self::Utf8 => Box::new(bytes.utf8_chunks().flat_map(move |chunk| {
                let valid = chunk.valid().chars().map(|it| (Some(it), it.len_utf8()));
                valid.chain(invalid(chunk.invalid().len()))
            })),
            Self::Utf16(order) => {
                let units = bytes.chunks_exact(2).map(move |unit| order.number(unit) as u16);
                let sized = |it: Option<char>| (it, 2 * it.map_or(1, char::len_utf16));
                let whole = char::decode_utf16(units).map(Result::ok).map(sized);
                Box::new(whole.chain(invalid(bytes.len() % 2)))
            }
            Self::Utf32(order) => {
                let units = bytes.chunks_exact(4).map(move |unit| order.number(unit));
                Box::new(
                    units.map(|unit| (char::from_u32(unit), 4)).chain(invalid(bytes.len() % 4)),
                )
            }
        }
    }
}

/// Counts of the characters that a file has in one candidate encoding.
#[derive(Default)]
struct Tally {
    total: usize,
    /// Not counting control characters.
    ascii: usize,
    blanks: usize,
    noise: usize,
}

impl Tally {
    fn of(characters: impl Iterator<Item = (Option<char>, usize)>) -> Self {
        let mut tally = Self::default();
        for (character, _) in characters {
            let is = |test: fn(&char) -> bool| usize::from(character.as_ref().is_some_and(test));
            tally.total += 1;
            tally.blanks += is(char::is_ascii_whitespace);
            tally.ascii += is(char::is_ascii_whitespace) + is(char::is_ascii_graphic);
            tally.noise += usize::from(character.is_none_or(is_noise));
        }
        tally
    }

    /// Comments may be long and in any script, but a program has a few ASCII words too.
    fn looks_like_text(&self) -> bool {
        let has_words = self.blanks >= 2 && self.ascii >= 8;
        (has_words || 8 * self.ascii > self.total) && self.ascii > 4 * self.noise
    }
}

fn is_noise(character: char) -> bool {
    character == char::REPLACEMENT_CHARACTER || character.is_control() && !character.is_whitespace()
}

impl Order {
    fn number(self, unit: &[u8]) -> u32 {
        let append = |number, &byte| number << 8 | u32::from(byte);
        match self {
            Self::Little => unit.iter().rfold(0, append),
            Self::Big => unit.iter().fold(0, append),
        }
    }
}

/// Whether decoding has nothing to change, as in most files.
fn is_plain(text: &str) -> bool {
    let has_prefix = text.starts_with('\u{FEFF}') || text.starts_with("#!");
    !has_prefix && !text.ends_with('\x1A') && !text.contains('\r')
}

impl SourceFile {
    /// Decodes UTF-8, UTF-16 or UTF-32 that is within a [`SizeLimit`](super::SizeLimit).
    pub fn decode(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        let encoding = Encoding::of(&bytes);
        let bytes = match String::from_utf8(bytes) {
            Ok(text) if encoding == Encoding::Utf8 && is_plain(&text) => {
                return Self::new(name, text);
            }
            Ok(text) => text.into_bytes(),
            Err(error) => error.into_bytes(),
        };
        Self::decode_slowly(name, &bytes, |_, _| {})
    }

    /// After each character, tells `progress` the length of the text so far, and where in `bytes`
    /// that character starts. The end of the text counts as one more character.
    pub(super) fn decode_slowly(
        name: impl Into<String>,
        bytes: &[u8],
        mut progress: impl FnMut(usize, usize),
    ) -> Self {
        let mut text = String::with_capacity(bytes.len());
        let mut undecodable = Vec::new();
        let mut had_shebang = false;
        // A CRLF file that was converted a second time has CR CR LF, which is still one line end.
        let mut carriage_returns = 0;
        let (mut next_start, mut end) = (0, bytes.len());
        let mut characters = Encoding::of(bytes)
            .characters(bytes)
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
                Some('\x1A') if characters.peek().is_none() => end = start,
                Some(character) => text.push(character),
                None => {
                    undecodable.push(text.len() as u32);
                    text.push(char::REPLACEMENT_CHARACTER);
                }
            }
            carriage_returns = if character == Some('\r') { carriage_returns + 1 } else { 0 };
            progress(text.len(), start);
        }
        progress(text.len() + 1, end);
        Self { had_shebang, undecodable, ..Self::new(name, text) }
    }

    /// Whether this is an executable, a picture or the like, rather than text with a few faults.
    pub fn looks_binary(&self) -> bool {
        let sample = || self.text.chars().take(SAMPLE);
        // Comments in a legacy code page cannot be decoded either, but they hold no zero.
        sample().any(|character| character == '\0')
            && 10 * sample().filter(|&character| is_noise(character)).count() > sample().count()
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
        let plain = "lol iz 1\nw00t é漢😀\n";
        for marked in [plain.to_owned(), format!("\u{FEFF}{plain}")] {
            assert_eq!(text(marked.as_bytes()), plain);
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(text(&Vec::from_iter(marked.encode_utf16().flat_map(to_bytes))), plain);
            }
        }
        for to_bytes in [u32::to_le_bytes, u32::to_be_bytes] {
            let numbers = "\u{FEFF}".chars().chain(plain.chars()).map(u32::from);
            assert_eq!(text(&Vec::from_iter(numbers.flat_map(to_bytes))), plain);
        }
    }

    #[test]
    fn unmarked_utf16_may_be_mostly_comment_in_any_script() {
        for filler in ["─", "一", "漢", "\u{3000}", "😀"] {
            let plain = format!("rofl 1 w00t {}\n", filler.repeat(500));
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(text(&Vec::from_iter(plain.encode_utf16().flat_map(to_bytes))), plain);
            }
        }
    }

    #[test]
    fn stray_zeros_do_not_make_utf16() {
        for plain in ["rofl 1\nrofl 2\nrofl 3\n\0", "rofl 1\n\0\0\0\0\0\0\0\0"] {
            assert_eq!(text(plain.as_bytes()), plain);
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
