//! Buffered standard output.

use core::cell::UnsafeCell;

use crate::abi::OUTPUT_SLACK;
use crate::os::{self, Failure, Global, Stream};
use crate::program::{self, state};

const SIZE: usize = 64 << 10;

static BUFFER: Global<UnsafeCell<[u8; SIZE + OUTPUT_SLACK]>> = Global(UnsafeCell::new([0; _]));

fn buffer_start() -> u64 {
    BUFFER.get() as u64
}

#[inline]
pub fn write(bytes: &[u8]) {
    let room = &state().output;
    if room.cursor.get() + (bytes.len() as u64) < room.limit.get() {
        append(bytes)
    } else {
        write_with_care(bytes)
    }
}

/// The caller has made sure that there is room.
#[inline]
fn append(bytes: &[u8]) {
    let cursor = &state().output.cursor;
    // SAFETY: the bytes fit between the cursor and the buffer's end.
    unsafe { core::ptr::copy_nonoverlapping(bytes.as_ptr(), cursor.get() as *mut u8, bytes.len()) };
    cursor.update(|cursor| cursor + bytes.len() as u64);
}

#[cold]
fn write_with_care(bytes: &[u8]) {
    let room = &state().output;
    if room.cursor.get() == 0 {
        room.cursor.set(buffer_start());
        // On a terminal the buffer always looks full, so that every line end takes this slow path.
        if !os::output_is_terminal() {
            room.limit.set(buffer_start() + SIZE as u64);
        }
    }
    if (room.cursor.get() - buffer_start()) as usize + bytes.len() >= SIZE {
        flush();
    }
    if bytes.len() >= SIZE {
        send(bytes)
    } else {
        append(bytes)
    }
    if room.limit.get() == 0 && bytes.contains(&b'\n') {
        flush();
    }
}

pub fn flush() {
    let cursor = &state().output.cursor;
    if cursor.get() > buffer_start() {
        let length = (cursor.replace(buffer_start()) - buffer_start()) as usize;
        // SAFETY: this much of the buffer was written.
        send(unsafe { core::slice::from_raw_parts(buffer_start() as *const u8, length) });
    }
}

fn send(bytes: &[u8]) {
    match os::write_all(Stream::Output, bytes) {
        Ok(()) => {}
        Err(Failure::ClosedPipe) => os::exit(0),
        Err(cause) => cause.report("cannot write the output"),
    }
}

pub fn write_byte(byte: i64) {
    write(&[byte as u8]);
}

pub fn write_constant(address: i64, length: i64) {
    // SAFETY: generated code passes the bounds of its constant data.
    write(unsafe { program::constant(address, length) });
}

pub fn write_word(word: i64) {
    write(itoa::Buffer::new().format(word).as_bytes());
}
