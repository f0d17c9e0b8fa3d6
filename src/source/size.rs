//! The limit on the size of a source file.

use std::error::Error;
use std::fmt;
use std::io::{self, ErrorKind, Read};

use encoding_rs::Encoding;

use super::decode::{encode, encoding_of};

/// The most bytes that count toward a file's size.
const MAX_COUNTED: usize = 64 << 20;

/// The most bytes in all, where line ends do not count.
const MAX_TOTAL: usize = 512 << 20;

/// Which of a file's bytes count toward the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeLimit {
    AllBytes,
    /// For a language whose generated programs are mostly empty lines.
    WithoutLineEnds,
}

/// The limit that a file exceeds. It displays as a sentence about the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    AllBytes,
    WithoutLineEnds,
    WithLineEnds,
}

impl SizeLimit {
    /// Refuses a file that is too large by its `length` alone, before it is read.
    pub fn check_length(self, length: u64) -> Result<(), TooLarge> {
        match self {
            Self::AllBytes if length > MAX_COUNTED as u64 => Err(TooLarge::AllBytes),
            Self::WithoutLineEnds if length > MAX_TOTAL as u64 => Err(TooLarge::WithLineEnds),
            _ => Ok(()),
        }
    }

    /// Checks a whole file, before it is decoded.
    pub fn check(self, bytes: &[u8]) -> Result<(), TooLarge> {
        self.check_from(bytes, 0, &mut 0)
    }

    /// Reads `stream` to its end, unless it exceeds the limit first.
    pub fn read(self, mut stream: impl Read) -> io::Result<Vec<u8>> {
        // A multiple of every encoding's code unit, so that no step ends inside one.
        const STEP: u64 = 1 << 20;
        let (mut bytes, mut checked, mut counted) = (Vec::new(), 0, 0);
        loop {
            let length = stream.by_ref().take(STEP).read_to_end(&mut bytes)? as u64;
            if bytes.len() > MAX_COUNTED {
                self.check_from(&bytes, checked, &mut counted)?;
                checked = bytes.len();
            }
            if length < STEP {
                return Ok(bytes);
            }
        }
    }

    /// Adds the bytes from `start` on to the running total `counted`, and checks the limit.
    fn check_from(self, bytes: &[u8], start: usize, counted: &mut usize) -> Result<(), TooLarge> {
        self.check_length(bytes.len() as u64)?;
        if bytes.len() > MAX_COUNTED {
            *counted += bytes.len() - start - line_end_bytes(&bytes[start..], encoding_of(bytes));
        }
        if *counted > MAX_COUNTED { Err(TooLarge::WithoutLineEnds) } else { Ok(()) }
    }
}

/// How many of the `bytes` belong to a CR or an LF.
fn line_end_bytes(bytes: &[u8], encoding: &Encoding) -> usize {
    match encode("\r\n", encoding)[..] {
        [a, b, c, d] => {
            2 * bytes.as_chunks().0.iter().filter(|unit| [[a, b], [c, d]].contains(unit)).count()
        }
        _ => bytes.iter().filter(|byte| matches!(byte, b'\r' | b'\n')).count(),
    }
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (counted, total) = (MAX_COUNTED >> 20, MAX_TOTAL >> 20);
        write!(f, "it is larger than the limit of {counted} MiB")?;
        match self {
            Self::AllBytes => Ok(()),
            Self::WithoutLineEnds => f.write_str(", even without its line ends"),
            Self::WithLineEnds => write!(f, " without line ends, or {total} MiB with them"),
        }
    }
}

impl Error for TooLarge {}

impl From<TooLarge> for io::Error {
    fn from(limit: TooLarge) -> Self {
        Self::new(ErrorKind::FileTooLarge, limit)
    }
}
