//! The [short strings](tag::SHORT_STRING), which are a word and no more.

use super::Chars;
use crate::abi::tag;
use crate::value::Value;

/// The word's bytes from the highest down, so that the characters come first.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Short([u8; 8]);

impl Short {
    #[inline]
    pub fn new(chars: Chars) -> Option<Self> {
        let Chars::Narrow(bytes) = chars else { return None };
        tag::short_string(bytes).map(Self::of_word)
    }

    /// The digits of an integer that is not negative, if they are few enough.
    #[inline]
    pub fn of_integer(integer: i64) -> Option<Self> {
        let mut rest =
            u32::try_from(integer).ok().filter(|&it| it < 10_u32.pow(tag::MOST_COUNTED as u32))?;
        let (mut digits, mut count) = (0, 0);
        while rest > 0 || count == 0 {
            digits = digits >> 8 | u64::from(b'0' + (rest % 10) as u8) << 56;
            (rest, count) = (rest / 10, count + 1);
        }
        Some(Self::of_word(digits | tag::counted(tag::SHORT_STRING, count)))
    }

    #[inline]
    fn of_word(word: u64) -> Self {
        Self(word.to_be_bytes())
    }

    #[inline]
    pub fn word(self) -> u64 {
        u64::from_be_bytes(self.0)
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.word() >> tag::COUNT_SHIFT) as usize & tag::MOST_COUNTED
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.0[..self.len()]
    }

    /// The characters, and then bytes of no meaning.
    #[inline]
    pub fn padded(self) -> [u8; 8] {
        self.0
    }

    /// Both together, if that is short too.
    #[inline]
    pub fn followed_by(self, more: Self) -> Option<Self> {
        let [first, second] = [self, more].map(|it| it.word() & !tag::SHORT_MASK);
        let (characters, length) = (first | second >> (8 * self.len()), self.len() + more.len());
        (length <= tag::MOST_COUNTED)
            .then(|| Self::of_word(characters | tag::counted(tag::SHORT_STRING, length)))
    }
}

impl Value {
    #[inline]
    pub fn as_short(self) -> Option<Short> {
        (self.0 & tag::COUNTED_MASK == tag::SHORT_STRING).then(|| Short::of_word(self.0))
    }

    /// The short string that it is, or that it equals as a `CHARACTER`.
    #[inline]
    pub fn as_short_text(self) -> Option<Short> {
        self.as_short().or_else(|| {
            let code = u8::try_from(self.as_character()?).ok()?;
            Short::new(Chars::Narrow(&[code]))
        })
    }
}
