//! Buffered standard input, as raw bytes.

use core::cell::Cell;

use super::buffer::{self, Buffer};
use crate::failure::fail_plainly;
use crate::os::{self, Global};
use crate::output;
use crate::program::state;

static BUFFER: Global<Buffer> = Global(Buffer::new());
static HAS_ENDED: Global<Cell<bool>> = Global(Cell::new(false));
static READING: Global<Cell<Option<Reading>>> = Global(Cell::new(None));

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Bytes,
    Text,
}

/// Text is decoded ahead of what a program has asked for, so the two ways cannot take turns.
#[inline]
pub fn read_as(reading: Reading) {
    if READING.replace(Some(reading)).is_some_and(|earlier| earlier != reading) {
        fail_plainly("the input cannot be read both as text and with READ_BYTE");
    }
}

pub fn read_byte(at_end: i64) -> i64 {
    if unread().is_empty() && !read_more() {
        return at_end;
    }
    let byte = unread().first().map_or(at_end, |&byte| byte.into());
    skip(1);
    byte
}

/// What has been read ahead. It is valid until more is read.
pub(super) fn unread() -> &'static [u8] {
    buffer::unread(&state().input)
}

/// Skips that many unread bytes.
pub(super) fn skip(count: usize) {
    state().input.cursor.update(|cursor| cursor + count as u64);
}

pub(super) fn has_ended() -> bool {
    HAS_ENDED.get()
}

/// Waits for more input, and says whether there was any.
#[cold]
pub(super) fn read_more() -> bool {
    if has_ended() {
        return false;
    }
    // A prompt must be seen before the program waits for the answer.
    output::flush();
    let count = BUFFER.fill(&state().input, |room| {
        os::read(room).unwrap_or_else(|cause| cause.report("cannot read the input"))
    });
    HAS_ENDED.set(count == 0);
    count > 0
}
