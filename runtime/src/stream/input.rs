//! Buffered standard input.

use alloc::vec::Vec;
use core::cell::Cell;

use super::buffer::Buffer;
use crate::os::{self, Global};
use crate::output;
use crate::program::state;

static BUFFER: Global<Buffer> = Global(Buffer::new());
static HAS_ENDED: Global<Cell<bool>> = Global(Cell::new(false));

/// White space, in all four languages.
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub fn read_byte(at_end: i64) -> i64 {
    next_if(|_| true).map_or(at_end, i64::from)
}

/// The byte that is `ahead` bytes from the next, which may have to be waited for.
#[inline]
pub fn peek(ahead: usize) -> Option<u8> {
    loop {
        if let Some(&byte) = unread().get(ahead) {
            return Some(byte);
        }
        if !read_more() {
            return None;
        }
    }
}

/// Skips bytes that have been peeked at.
pub fn skip(count: usize) {
    let count = count.min(unread().len());
    state().input.cursor.update(|cursor| cursor + count as u64);
}

#[inline]
pub fn next_if(wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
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

/// The next line without its LF or CRLF, unless the input has ended.
pub fn line() -> Option<Vec<u8>> {
    peek(0)?;
    let mut line = Vec::new();
    while peek(0).is_some() {
        let end = memchr::memchr(b'\n', unread());
        let length = end.unwrap_or(unread().len());
        line.extend_from_slice(&unread()[..length]);
        skip(length + 1);
        if end.is_some() {
            line.pop_if(|last| *last == b'\r');
            break;
        }
    }
    Some(line)
}

/// What has been read ahead. It is valid until more is read.
fn unread() -> &'static [u8] {
    let (cursor, limit) = (state().input.cursor.get(), state().input.limit.get());
    if cursor == limit {
        return &[];
    }
    // SAFETY: `read_more` filled this range, and no caller keeps it across another read.
    unsafe { core::slice::from_raw_parts(cursor as *const u8, (limit - cursor) as usize) }
}

#[cold]
fn read_more() -> bool {
    if HAS_ENDED.get() {
        return false;
    }
    // A prompt must be seen before the program waits for the answer.
    output::flush();
    let window = &state().input;
    if unread().is_empty() || window.limit.get() == BUFFER.end() {
        BUFFER.make_room(&window.cursor, &window.limit);
    }
    let limit = window.limit.get();
    // SAFETY: this is the unused end of the buffer.
    let room = unsafe {
        core::slice::from_raw_parts_mut(limit as *mut u8, (BUFFER.end() - limit) as usize)
    };
    let count = os::read(room).unwrap_or_else(|cause| cause.report("read the input"));
    window.limit.set(limit + count as u64);
    HAS_ENDED.set(count == 0);
    count > 0
}
