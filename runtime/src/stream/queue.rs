//! The stack/queue of bytes. Taking from it when it is empty gives 0.

use super::buffer::Buffer;
use crate::os::Global;
use crate::program::state;

static BUFFER: Global<Buffer> = Global(Buffer::new());

pub fn push(byte: i64) {
    let (head, room) = (&state().queue_head, &state().queue);
    if room.cursor.get() == room.limit.get() {
        BUFFER.make_room(head, &room.cursor);
        room.limit.set(BUFFER.end());
    }
    // SAFETY: the cursor is below the buffer's end.
    unsafe { *(room.cursor.get() as *mut u8) = byte as u8 };
    room.cursor.update(|cursor| cursor + 1);
}

pub fn pop_newest() -> i64 {
    contents().last().map_or(0, |&newest| {
        state().queue.cursor.update(|tail| tail - 1);
        newest.into()
    })
}

pub fn pop_oldest() -> i64 {
    contents().first().map_or(0, |&oldest| {
        state().queue_head.update(|head| head + 1);
        oldest.into()
    })
}

pub fn contents() -> &'static [u8] {
    let (head, tail) = (state().queue_head.get(), state().queue.cursor.get());
    if head == tail {
        return &[];
    }
    // SAFETY: these are the bytes that were pushed and not yet taken.
    unsafe { core::slice::from_raw_parts(head as *const u8, (tail - head) as usize) }
}
