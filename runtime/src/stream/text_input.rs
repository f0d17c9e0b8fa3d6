//! Standard input as text: UTF-8 whose lines end in LF, however it was saved.

use alloc::vec::Vec;
use core::cell::Cell;

use super::buffer::{self, Buffer};
use super::decoder::Decoder;
use super::input;
use crate::abi::Window;
use crate::os::Global;

static BUFFER: Global<Buffer> = Global(Buffer::new());
static DECODED: Global<Window> = Global(Window { cursor: Cell::new(0), limit: Cell::new(0) });
static DECODER: Global<Cell<Decoder>> = Global(Cell::new(Decoder::AT_START));
/// Whether the last thing read was a word, whose line is to be skipped if the rest of it is blank.
static IS_AFTER_WORD: Global<Cell<bool>> = Global(Cell::new(false));

/// White space, in all four languages.
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The byte that is `ahead` bytes from the next, which may have to be waited for.
#[inline]
pub fn peek(ahead: usize) -> Option<u8> {
    loop {
        if let Some(&byte) = unread().get(ahead) {
            return Some(byte);
        }
        if !decode_more() {
            return None;
        }
    }
}

/// Skips bytes that have been peeked at.
pub fn skip(count: usize) {
    let count = count.min(unread().len());
    DECODED.cursor.update(|cursor| cursor + count as u64);
}

#[inline]
fn next_if(wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
    peek(0).filter(|&byte| wanted(byte)).inspect(|_| skip(1))
}

/// Skips white space, and then gives the bytes of one word.
pub fn word() -> impl Iterator<Item = u8> {
    skip_blanks();
    core::iter::from_fn(|| next_if(|byte| !is_blank(byte)))
}

pub fn skip_blanks() {
    while next_if(is_blank).is_some() {}
}

/// Gives up the rest of a word's line, if that is blank. To see whether it is could mean waiting
/// for a key, so that is left to [`line`], the only reader that does not skip blanks anyway.
pub fn finish_word() {
    IS_AFTER_WORD.set(true);
}

fn skip_blank_rest_of_line() {
    let is_in_line = |byte| is_blank(byte) && byte != b'\n';
    let blanks = (0..).take_while(|&ahead| peek(ahead).is_some_and(is_in_line)).count();
    if matches!(peek(blanks), None | Some(b'\n')) {
        skip(blanks + 1);
    }
}

/// The next line without its end, unless the input has ended.
pub fn line() -> Option<Vec<u8>> {
    if IS_AFTER_WORD.replace(false) {
        skip_blank_rest_of_line();
    }
    peek(0)?;
    let mut line = Vec::new();
    while peek(0).is_some() {
        let end = memchr::memchr(b'\n', unread());
        let length = end.unwrap_or(unread().len());
        line.extend_from_slice(&unread()[..length]);
        skip(length + 1);
        if end.is_some() {
            break;
        }
    }
    Some(line)
}

/// All that [`line`] would give, with the lines' ends.
pub fn rest() -> Vec<u8> {
    if IS_AFTER_WORD.replace(false) {
        skip_blank_rest_of_line();
    }
    let mut rest = Vec::new();
    while peek(0).is_some() {
        rest.extend_from_slice(unread());
        skip(unread().len());
    }
    rest
}

fn unread() -> &'static [u8] {
    buffer::unread(&DECODED)
}

/// Says whether there was more. It waits only if what has been read decodes to nothing.
#[cold]
fn decode_more() -> bool {
    input::read_as(input::Reading::Text);
    loop {
        let written = BUFFER.fill(&DECODED, |room| {
            let mut decoder = DECODER.get();
            let progress = decoder.decode(input::unread(), input::has_ended(), room);
            DECODER.set(decoder);
            input::skip(progress.read);
            progress.written
        });
        if written > 0 || input::has_ended() {
            return written > 0;
        }
        input::read_more();
    }
}
