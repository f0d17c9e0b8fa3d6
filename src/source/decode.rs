//! Between the bytes that an editor saved and characters.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The encoding that a byte-order mark names, or else UTF-8.
pub fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    Encoding::for_bom(bytes).map_or(UTF_8, |(encoding, _)| encoding)
}

/// `text` in an encoding that [`encoding_of`] gave. The library writes no UTF-16.
pub fn encode(text: &str, encoding: &Encoding) -> Vec<u8> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        text.into()
    }
}

/// All of a file's characters, its byte-order mark included.
pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    /// In order.
    pub malformed: Vec<Malformed>,
}

/// Bytes that stand for no character, and so have become a U+FFFD.
pub struct Malformed {
    /// Where that is in the text.
    pub offset: u32,
    byte_count: u8,
}

impl Decoded {
    pub fn new(mut bytes: &[u8]) -> Self {
        let encoding = encoding_of(bytes);
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let (mut text, mut malformed) = (String::with_capacity(bytes.len()), Vec::new());
        // A call takes time in proportion to the room that it is given.
        let mut piece = String::with_capacity(4096);
        loop {
            let (result, read) =
                decoder.decode_to_string_without_replacement(bytes, &mut piece, true);
            bytes = &bytes[read..];
            text += &piece;
            piece.clear();
            match result {
                DecoderResult::InputEmpty => return Self { text, encoding, malformed },
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(byte_count, _) => {
                    malformed.push(Malformed { offset: text.len() as u32, byte_count });
                    text.push(char::REPLACEMENT_CHARACTER);
                }
            }
        }
    }

    /// Each character, or `None` for malformed bytes, with the number of bytes that it came from.
    pub fn characters(&self) -> impl Iterator<Item = (Option<char>, usize)> {
        let mut malformed = self.malformed.iter().peekable();
        self.text.char_indices().map(move |(offset, character)| {
            match malformed.next_if(|it| it.offset as usize == offset) {
                Some(it) => (None, it.byte_count.into()),
                None if self.encoding == UTF_8 => (Some(character), character.len_utf8()),
                None => (Some(character), 2 * character.len_utf16()),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The formatter depends on this to leave a file's other bytes alone.
    #[test]
    fn each_byte_belongs_to_one_character() {
        const BYTES: &[u8] = b"\0\0a\n\x80\xA0\xBD\xBF\xC3\xD8\xD8\xDC\xE2\xED\xEF\xF0\x9F\xFF";
        let mut rng = fastrand::Rng::with_seed(0);
        for encoding in [UTF_8, UTF_16LE, UTF_16BE].repeat(3000) {
            let mut bytes = encode("\u{FEFF}", encoding);
            bytes.extend((0..rng.usize(..12)).map(|_| BYTES[rng.usize(..BYTES.len())]));
            let mut rest = &bytes[..];
            for (character, count) in Decoded::new(&bytes).characters() {
                let own = rest.split_off(..count).unwrap();
                let again = character.map(|it| encode(&it.to_string(), encoding));
                assert!(again.is_none_or(|again| again == own), "{bytes:x?}");
            }
            assert_eq!(rest, b"", "{bytes:x?}");
        }
    }
}
