//! Finds callers on the machine's stack. No other part of a trace depends on the target.
//!
//! Each frame of generated code links to its caller's. So a call costs nothing extra, and the
//! runtime's own frames need not be understood: generated code says which frame is its innermost.

use crate::abi::trace::{Return, Site};
use crate::program::{self, state};

/// How many words above a frame's link its return address is.
const RETURN_ADDRESS: usize = if cfg!(target_arch = "s390x") { 14 } else { 1 };

#[derive(Clone)]
pub struct Frames(*const u64);

impl Frames {
    pub fn innermost() -> Self {
        Self(state().frame.get() as *const u64)
    }

    /// Leaves the innermost frame, and gives the number of the site that called its function.
    ///
    /// # Safety
    /// The innermost frame's own site must say that its caller is on the stack.
    pub unsafe fn pop(&mut self) -> u32 {
        // SAFETY: a function with such sites stores its frame with them, and so has this layout.
        let (link, address) = unsafe { (*self.0, *self.0.add(RETURN_ADDRESS)) };
        self.0 = link as *const u64;
        let returns = program::returns();
        let address_of = |entry: &Return| entry.function + u64::from(entry.offset);
        returns.binary_search_by_key(&address, address_of).map_or(Site::NONE, |at| returns[at].site)
    }
}
