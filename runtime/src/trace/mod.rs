//! Writes a run-time error with its place, and then the calls that led there, innermost first.
//!
//! ```text
//! a.rilol:3: error: division by zero, in 1 DIVIDED BY 0
//!   a.rilol:5: down was called from down
//!   ... the line above repeats 98 more times
//!   a.rilol:8: down was called from the top level
//! ```
//!
//! This needs neither the heap, which may be full, nor `core::fmt`, which small programs do without.

#[cfg_attr(target_family = "wasm", path = "shadow_frames.rs")]
mod frames;

use crate::abi::trace::Site;
use crate::os::write_error;
use crate::program::{self, name, state};
use frames::Frames;

/// The longest cycle of calls that is folded.
const LONGEST_CYCLE: usize = 4;
/// A longer trace keeps about this many lines at its start, and this many at its end.
const FIRST_LINES: usize = 10;
const LAST_LINES: usize = 3;

/// Whether the number of calls under way is the program's own doing.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Exact,
    /// It is as many as there was room for, which depends on the compiler, and so is not shown.
    Exhausted,
}

/// The name of the innermost built-in function that is running, unless it is calling the user's code.
pub fn built_in_function() -> Option<&'static str> {
    let mut sites = Sites::from_innermost();
    let mut hidden = core::iter::from_fn(|| sites.next_of_any()).take_while(|site| site.line == 0);
    str::from_utf8(name(hidden.find(|site| site.file == Site::BUILT_IN)?.function)).ok()
}

pub fn write(message: &str, depth: Depth) {
    let mut sites = Sites::from_innermost();
    let Some(innermost) = sites.next() else {
        return write_error(&[b"error: ", message.as_bytes(), b"\n"]);
    };
    write_place(innermost);
    write_error(&[b"error: ", message.as_bytes(), b"\n"]);

    let mut calls = Calls { callee: innermost.function, sites };
    let mut lines = 0;
    while lines < FIRST_LINES {
        let (length, repeats) = calls.next_cycle().unwrap_or((1, 0));
        calls.write(length);
        if repeats > 0 {
            write_repeats(length, repeats, depth);
            calls.nth(length * repeats - 1);
        }
        lines += length + usize::from(repeats > 0);
    }
    if let Some(skipped @ 2..) = calls.clone().count().checked_sub(LAST_LINES) {
        write_error(&[b"  ... "]);
        write_count(skipped, depth);
        write_error(&[b" more calls\n"]);
        calls.nth(skipped - 1);
    }
    calls.write(usize::MAX);
}

fn write_place(site: &Site) {
    write_error(&[name(site.file), b":", itoa::Buffer::new().format(site.line).as_bytes(), b": "]);
}

fn write_repeats(length: usize, repeats: usize, depth: Depth) {
    match length {
        1 => write_error(&[b"  ... the line above repeats "]),
        _ => write_error(&[b"  ... the ", &[b'0' + length as u8], b" lines above repeat "]),
    }
    write_count(repeats, depth);
    write_error(&[b" more times\n"]);
}

fn write_count(count: usize, depth: Depth) {
    match depth {
        Depth::Exact => write_error(&[itoa::Buffer::new().format(count).as_bytes()]),
        Depth::Exhausted => write_error(&[b"many"]),
    }
}

/// The line that each running function has come to, innermost first.
#[derive(Clone)]
struct Sites {
    next: u32,
    frames: Frames,
}

impl Sites {
    fn from_innermost() -> Self {
        Self { next: state().site.get() as u32, frames: Frames::innermost() }
    }

    /// This also gives the sites that have no line.
    #[inline]
    fn next_of_any(&mut self) -> Option<&'static Site> {
        let site = program::sites().get((self.next as usize).checked_sub(1)?)?;
        self.next = match site.caller {
            // SAFETY: this site is in the innermost frame that is left.
            Site::ON_THE_STACK => unsafe { self.frames.pop() },
            number => number,
        };
        Some(site)
    }
}

impl Iterator for Sites {
    type Item = &'static Site;

    fn next(&mut self) -> Option<Self::Item> {
        core::iter::from_fn(|| self.next_of_any()).find(|site| site.line != 0)
    }
}

/// Each call, as the name of its callee and a site that does not say what was inlined.
#[derive(Clone)]
struct Calls {
    callee: u32,
    sites: Sites,
}

impl Iterator for Calls {
    type Item = (u32, Site);

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        let site = Site { caller: Site::NONE, ..*self.sites.next()? };
        Some((core::mem::replace(&mut self.callee, site.function), site))
    }
}

impl Calls {
    /// The length of a cycle that the next calls go round, and how often it comes again.
    fn next_cycle(&self) -> Option<(usize, usize)> {
        (1..=LONGEST_CYCLE).find_map(|length| {
            let pairs = self.clone().zip(self.clone().skip(length));
            let repeats = pairs.take_while(|(call, later)| call == later).count() / length;
            (repeats > 1).then_some((length, repeats))
        })
    }

    fn write(&mut self, count: usize) {
        for (callee, site) in self.take(count) {
            write_error(&[b"  "]);
            write_place(&site);
            write_error(&[name(callee), b" was called from ", name(site.function), b"\n"]);
        }
    }
}
