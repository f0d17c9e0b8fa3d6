//! Refuses a file that is not text, with one error in place of a parser's many.

use std::error::Error;
use std::fmt;
use std::io::{self, ErrorKind};

use super::SourceFile;

/// How many characters are enough to tell.
const SAMPLE: usize = 8192;

/// It displays as a sentence about the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotText;

impl SourceFile {
    /// Text may have a stray zero, or comments in a legacy code page. It does not start with a zero,
    /// as wider encodings of ASCII do, or have one amid much else that is not text.
    pub fn require_text(&self) -> Result<(), NotText> {
        let sample = || self.text.chars().take(SAMPLE);
        let is_noisy = || 10 * sample().filter(|&it| is_noise(it)).count() > sample().count();
        match sample().position(|character| character == '\0') {
            Some(first_zero) if first_zero < 2 || is_noisy() => Err(NotText),
            _ => Ok(()),
        }
    }
}

fn is_noise(character: char) -> bool {
    character == char::REPLACEMENT_CHARACTER || character.is_control() && !character.is_whitespace()
}

impl fmt::Display for NotText {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(
            "it is a binary file, or in UTF-32, or in UTF-16 without a byte-order mark; \
             save the program as UTF-8",
        )
    }
}

impl Error for NotText {}

impl From<NotText> for io::Error {
    fn from(cause: NotText) -> Self {
        Self::new(ErrorKind::InvalidData, cause)
    }
}
