//! Lays out a function's frame on the shadow stack.
//!
//! A frame starts with a [`ShadowFrame`], for traces. A word for each of the [roots](super::roots) follows.

use wasm_encoder::ValType;

use super::ENGINE_STACK_RATIO;
use super::locals::Locals;
use super::roots::Roots;
use crate::abi::trace::ShadowFrame;

/// About what an engine adds to each frame of its own.
const ENGINE_FRAME_OVERHEAD: u32 = 96;
pub const FIRST_SLOT: u32 = size_of::<ShadowFrame>() as u32;

#[derive(Clone, Copy)]
pub struct Frame {
    /// The local that holds its address.
    pub local: u32,
    pub size: u32,
}

impl Frame {
    /// A function without safepoints needs none.
    pub fn new(roots: &Roots, locals: &mut Locals) -> Option<Self> {
        let in_engine = 8 * locals.types.len() as u32 + ENGINE_FRAME_OVERHEAD;
        let size = (FIRST_SLOT + 8 * roots.slots.len() as u32).max(in_engine / ENGINE_STACK_RATIO);
        (!roots.at.is_empty())
            .then(|| Self { local: locals.add(ValType::I32), size: size.next_multiple_of(16) })
    }
}
