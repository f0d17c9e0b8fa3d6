//! Line numbers as the instruction pointer sees them, and the Collatz steps between them.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use crate::diagnostic::Diagnostic;
use crate::frontend::shared::stray_character;
use crate::source::{FileId, SourceFile, Span};

/// The number of a line that exists. A `#!` line has none.
pub type Pointer = u32;

/// The line that holds the start. The program ends when the pointer gets there.
pub const FIRST: Pointer = 1;

const MAX_START_BITS: usize = 4096;

#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub source: &'a SourceFile,
    file: FileId,
    pub last: Pointer,
}

impl<'a> Lines<'a> {
    pub fn new(source: &'a SourceFile, file: FileId) -> Self {
        let last = source.line_of(source.text.len() as u32) - u32::from(source.had_shebang);
        Self { source, file, last: last.max(FIRST) }
    }

    /// The number that an editor shows for a line.
    pub fn in_file(self, pointer: Pointer) -> u32 {
        pointer + u32::from(self.source.had_shebang)
    }

    /// The lines that are not empty.
    pub fn filled(self) -> impl Iterator<Item = Pointer> {
        self.source.filled_lines().map(move |number| number - u32::from(self.source.had_shebang))
    }

    /// A line's text without the blanks around it.
    pub fn get(self, pointer: Pointer) -> (&'a str, Span) {
        // A file that holds only a `#!` line has no line 1.
        let range = match self.source.text.as_str() {
            "" => 0..0,
            _ => self.source.line_range(self.in_file(pointer)),
        };
        let rest = self.source.text[range.clone()].trim_start();
        let (start, text) = (range.end - rest.len(), rest.trim_end());
        (text, Span::new(self.file, start..start + text.len()))
    }

    /// The first line that the pointer visits.
    pub fn start(self) -> Result<Pointer, Diagnostic> {
        let mut number = self.start_number()?;
        let last = UBig::from(self.last);
        while number > last {
            number = if number.bit(0) { number * 3u8 + 1u8 } else { number >> 1 };
        }
        Ok(Pointer::try_from(number).expect("it is at most the last line"))
    }

    /// The next line visited after a Collatz step from `pointer`.
    pub fn after(self, pointer: Pointer) -> Pointer {
        first_within(self.last, collatz(pointer.into()))
    }

    /// The next line visited after a jump from `pointer`.
    pub fn below(self, pointer: Pointer) -> Pointer {
        first_within(self.last, u64::from(pointer) + 1)
    }

    fn start_number(self) -> Result<UBig, Diagnostic> {
        let (text, span) = self.get(FIRST);
        let digits = text.trim_start_matches('0');
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(stray_character(self.source, span).unwrap_or_else(|| {
                Diagnostic::error("the first line must hold the start, a positive integer")
                    .label(span, "expected a number from 1 up, and nothing else")
                    .hint("the start is the number of the line that runs first")
            }));
        }
        // Each digit adds more than a bit, so a longer text is not worth converting.
        let number = (digits.len() <= MAX_START_BITS).then(|| digits.parse::<UBig>().ok());
        number.flatten().filter(|number| number.bit_len() <= MAX_START_BITS).ok_or_else(|| {
            Diagnostic::error(format!(
                "the start is longer than the limit of {MAX_START_BITS} bits"
            ))
            .label(span, format!("this has {} digits", digits.len()))
            .hint("use the first number on its Collatz path that is a line of the file")
        })
    }
}

/// The first number on the Collatz path from `number` that is at most `last`.
pub fn first_within(last: Pointer, mut number: u64) -> Pointer {
    // A file has at most about 2^29 lines, and no path from there climbs past 2^61.
    while number > u64::from(last) {
        number = collatz(number);
    }
    number as Pointer
}

pub fn collatz(number: u64) -> u64 {
    if number.is_multiple_of(2) { number / 2 } else { 3 * number + 1 }
}
