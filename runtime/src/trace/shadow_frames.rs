//! Finds callers on the shadow stack, since WebAssembly's own stack cannot be read.

use crate::abi::trace::ShadowFrame;
use crate::program::state;

/// The frame of the innermost function's caller.
#[derive(Clone)]
pub struct Frames(*const ShadowFrame);

impl Frames {
    pub fn innermost() -> Self {
        Self(state().frame.get() as *const ShadowFrame)
    }

    /// Leaves the innermost frame, and gives the number of the site that called its function.
    ///
    /// # Safety
    /// The innermost frame's own site must say that its caller is on the stack.
    pub unsafe fn pop(&mut self) -> u32 {
        // SAFETY: there is a caller, which filled this in before its call.
        let caller = unsafe { &*self.0 };
        self.0 = self.0.wrapping_byte_add(8 * usize::from(caller.words_to_caller));
        caller.site
    }
}
