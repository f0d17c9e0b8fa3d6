//! Memory for bytes that are added at one end and taken from the other.

use core::cell::Cell;

use crate::abi::Window;
use crate::failure::out_of_memory;
use crate::os;

pub struct Buffer {
    start: Cell<u64>,
    size: Cell<usize>,
}

impl Buffer {
    pub const fn new() -> Self {
        Self { start: Cell::new(0), size: Cell::new(0) }
    }

    pub fn end(&self) -> u64 {
        self.start.get() + self.size.get() as u64
    }

    /// Moves the bytes from `head` to `tail` to the start of a buffer that is at least half empty,
    /// which takes amortised constant time for each byte.
    pub fn make_room(&self, head: &Cell<u64>, tail: &Cell<u64>) {
        let length = (tail.get() - head.get()) as usize;
        let (old_start, old_size) = (self.start.get(), self.size.get());
        if length >= old_size / 2 {
            self.replace((2 * old_size).max(os::GRANULE));
        }
        // SAFETY: both ranges are within memory that this buffer committed, and it is released
        // last.
        unsafe {
            if length > 0 {
                core::ptr::copy(head.get() as *const u8, self.start.get() as *mut u8, length);
            }
            if old_size > 0 && old_start != self.start.get() {
                os::release(old_start as *mut u8, old_size);
            }
        }
        head.set(self.start.get());
        tail.set(self.start.get() + length as u64);
    }

    /// Lets `write` add to the unread bytes in `window`. It gets room for a character at least,
    /// and says how many bytes it wrote.
    pub fn fill(&self, window: &Window, write: impl FnOnce(&mut [u8]) -> usize) -> usize {
        let room = |limit: u64| (self.end() - limit) as usize;
        if unread(window).is_empty() || room(window.limit.get()) < char::MAX_LEN_UTF8 {
            self.make_room(&window.cursor, &window.limit);
        }
        let limit = window.limit.get();
        // SAFETY: this is the unused end of the buffer.
        let count =
            write(unsafe { core::slice::from_raw_parts_mut(limit as *mut u8, room(limit)) });
        window.limit.set(limit + count as u64);
        count
    }

    fn replace(&self, size: usize) {
        const SURELY_AVAILABLE: usize = 1 << 20;
        let fits = size <= SURELY_AVAILABLE || size <= os::memory_limit() / 2;
        let Some(start) = fits.then(|| os::reserve(size)).flatten() else { out_of_memory() };
        // SAFETY: this range was just reserved.
        unsafe {
            if !os::commit(start.as_ptr(), size) {
                out_of_memory();
            }
            os::prefer_huge_pages(start.as_ptr(), size);
        }
        self.start.set(start.as_ptr() as u64);
        self.size.set(size);
    }
}

/// The bytes in a window that a buffer has filled. They are valid until it is filled again.
pub fn unread(window: &Window) -> &'static [u8] {
    let (cursor, limit) = (window.cursor.get(), window.limit.get());
    if cursor == limit {
        return &[];
    }
    // SAFETY: `fill` wrote this range, and no caller keeps it across another call of that.
    unsafe { core::slice::from_raw_parts(cursor as *const u8, (limit - cursor) as usize) }
}
