//! Reads the frames of WebAssembly's shadow stack, in which generated code lists its live values.

use core::{iter, ptr};

use crate::abi::trace::ShadowFrame;

/// The values that each function still needs. No function has too many to list.
pub fn listed(innermost: u64) -> Option<impl Iterator<Item = *const [u64]>> {
    let mut next = Some(innermost as *const ShadowFrame);
    Some(iter::from_fn(move || {
        let frame = next?;
        // SAFETY: a function fills this in before it collects, and before each of its calls.
        let ShadowFrame { words_to_caller, roots, .. } = unsafe { frame.read() };
        next = (words_to_caller > 0)
            .then(|| frame.wrapping_byte_add(8 * usize::from(words_to_caller)));
        Some(ptr::slice_from_raw_parts(frame.wrapping_add(1).cast(), roots.into()))
    }))
}
