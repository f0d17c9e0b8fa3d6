//! Reads and writes a Windows console, converting between its UTF-16 and the program's UTF-8.
//!
//! Switching the console's code page would be simpler, but would outlast the program.

use core::cell::{Cell, RefCell};
use core::char::REPLACEMENT_CHARACTER;
use core::ptr::null;

use super::kernel32::{Handle, ReadConsoleW, WriteConsoleW};
use super::last_failure;
use crate::os::{Failure, Global};

/// Typed at a console, Ctrl-Z ends the input.
const END_OF_INPUT: u16 = 0x1A;

/// Older consoles cut a typed line to the reader's buffer, or to 254 characters if that is more.
const LONGEST_LINE: usize = 4096;

const CR: u16 = b'\r' as u16;
const LF: u16 = b'\n' as u16;

/// A part of one character's UTF-8.
#[derive(Clone, Copy)]
struct Fragment {
    bytes: [u8; 4],
    length: usize,
}

impl Fragment {
    const EMPTY: Self = Self { bytes: [0; 4], length: 0 };

    fn of(bytes: &[u8]) -> Self {
        let mut fragment = Self { length: bytes.len(), ..Self::EMPTY };
        fragment.bytes[..bytes.len()].copy_from_slice(bytes);
        fragment
    }
}

// What one call leaves for the next.
static UNWRITTEN: Global<Cell<Fragment>> = Global(Cell::new(Fragment::EMPTY));
static UNREAD: Global<Cell<Fragment>> = Global(Cell::new(Fragment::EMPTY));
static TYPED: Global<RefCell<Line>> =
    Global(RefCell::new(Line { units: [0; _], next: 0, length: 0, follows_cr: false }));

/// Shows the start of `bytes`, and holds back a last character that is not whole yet.
pub fn write(console: Handle, bytes: &[u8]) -> Result<usize, Failure> {
    const BATCH: usize = 1024;
    let held = UNWRITTEN.replace(Fragment::EMPTY);
    let taken = bytes.len().min(BATCH - held.length);
    let mut text = [0; BATCH];
    text[..held.length].copy_from_slice(&held.bytes[..held.length]);
    text[held.length..][..taken].copy_from_slice(&bytes[..taken]);

    let (mut units, mut length) = ([0; BATCH], 0);
    let mut chunks = text[..held.length + taken].utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        let mut invalid = chunk.invalid();
        let is_cut_off = str::from_utf8(invalid).is_err_and(|error| error.error_len().is_none());
        if is_cut_off && chunks.peek().is_none() {
            UNWRITTEN.set(Fragment::of(core::mem::take(&mut invalid)));
        }
        let stand_in = (!invalid.is_empty()).then_some(REPLACEMENT_CHARACTER as u16);
        for unit in chunk.valid().encode_utf16().chain(stand_in) {
            units[length] = unit;
            length += 1;
        }
    }

    let (mut rest, mut count) = (&units[..length], 0);
    while !rest.is_empty() {
        // SAFETY: the call only reads `rest`.
        if unsafe { WriteConsoleW(console, rest.as_ptr(), rest.len() as u32, &mut count, null()) }
            == 0
        {
            return Err(last_failure());
        }
        rest = &rest[count as usize..];
    }
    Ok(taken)
}

/// Reads one character, or what is left of one.
pub fn read(console: Handle, buffer: &mut [u8]) -> Result<usize, Failure> {
    let mut next = UNREAD.get();
    if next.length == 0 {
        let Some(character) = read_character(console)? else { return Ok(0) };
        next.length = character.encode_utf8(&mut next.bytes).len();
    }
    let (given, kept) = next.bytes[..next.length].split_at(next.length.min(buffer.len()));
    buffer[..given.len()].copy_from_slice(given);
    UNREAD.set(Fragment::of(kept));
    Ok(given.len())
}

fn read_character(console: Handle) -> Result<Option<char>, Failure> {
    let mut line = TYPED.borrow_mut();
    let mut next_unit = || line.next_unit(console);
    let units = match next_unit()? {
        END_OF_INPUT => {
            // Else the rest of a long line would be left for the shell.
            while next_unit()? != LF {}
            return Ok(None);
        }
        high_surrogate @ 0xD800..0xDC00 => [high_surrogate, next_unit()?],
        unit => [unit, 0],
    };
    Ok(char::decode_utf16(units).next().map(|unit| unit.unwrap_or(REPLACEMENT_CHARACTER)))
}

/// What the last read from the console gave.
struct Line {
    units: [u16; LONGEST_LINE],
    next: usize,
    length: usize,
    follows_cr: bool,
}

impl Line {
    /// The next unit that was typed. Enter gives CR LF, which becomes LF as at a Unix terminal.
    fn next_unit(&mut self, console: Handle) -> Result<u16, Failure> {
        loop {
            // Ctrl-C and Ctrl-Break interrupt a read, which then yields nothing.
            while self.next == self.length {
                self.refill(console)?;
            }
            let unit = self.units[self.next];
            self.next += 1;
            match (core::mem::replace(&mut self.follows_cr, unit == CR), unit) {
                (true, LF) => {}
                (_, CR) => return Ok(LF),
                _ => return Ok(unit),
            }
        }
    }

    fn refill(&mut self, console: Handle) -> Result<(), Failure> {
        let (units, mut count) = (self.units.as_mut_ptr(), 0);
        // SAFETY: the call writes within `self.units`.
        if unsafe { ReadConsoleW(console, units, LONGEST_LINE as u32, &mut count, null()) } == 0 {
            return Err(last_failure());
        }
        (self.next, self.length) = (0, count as usize);
        Ok(())
    }
}
