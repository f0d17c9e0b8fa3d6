//! Lays out a function's frame on the shadow stack.
//!
//! A frame starts with a [`ShadowFrame`]. Slots for the [roots](super::roots) follow, a word each. A
//! [deep](super::deep) version's frame then has its spilled locals, and ends with its continuation.

use std::mem::offset_of;

use wasm_encoder::ValType;

use super::ENGINE_STACK_RATIO;
use super::locals::Locals;
use super::roots::{Roots, Safepoint};
use crate::abi::trace::ShadowFrame;
use crate::ir::{Function, Role};

/// About what an engine adds to each frame of its own.
const ENGINE_FRAME_OVERHEAD: u32 = 96;

#[derive(Clone, Copy)]
pub struct Frame {
    /// The local that holds its address.
    pub local: u32,
    pub size: u32,
    pub slots: usize,
}

impl Frame {
    /// A function without safepoints needs none.
    pub fn new(function: &Function, roots: &Roots, locals: &mut Locals) -> Option<Self> {
        let slots = roots.at.values().map(Safepoint::slots).max()?;
        // An engine keeps room for the widest call's arguments, both as operands and as they are passed.
        let widest_call = roots.at.keys().map(|&call| function[call].args.len()).max()?;
        let in_engine = 8 * (locals.types.len() + 2 * widest_call) as u32 + ENGINE_FRAME_OVERHEAD;
        let size = slot_offset(slots).max(in_engine / ENGINE_STACK_RATIO).next_multiple_of(16);
        Some(Self { local: locals.add(ValType::I32), size, slots })
    }

    pub fn deep(roots: &Roots, spilled: usize, locals: &mut Locals) -> Self {
        let slots = roots.at.values().map(Safepoint::slots).max().unwrap_or(0);
        let size = slot_offset(slots + spilled + 1).next_multiple_of(16);
        Self { local: locals.add(ValType::I32), size, slots }
    }

    /// The [`ShadowFrame`] as one word, for one store. The limit on locals keeps its counts in range.
    pub fn head(self, function: &Function, site: u32, safepoint: &Safepoint) -> i64 {
        let words = if function.role == Role::Entry { 0 } else { self.size / 8 };
        i64::from(site) << (8 * offset_of!(ShadowFrame, site))
            | i64::from(words) << (8 * offset_of!(ShadowFrame, words_to_caller))
            | (safepoint.slots() as i64) << (8 * offset_of!(ShadowFrame, roots))
    }
}

pub fn slot_offset(slot: usize) -> u32 {
    (size_of::<ShadowFrame>() + 8 * slot) as u32
}
