//! Unbounded integers. One that is small enough for a word is always held in a word.

use core::cell::{Cell, UnsafeCell};

use dashu_int::IBig;

use super::Value;
use crate::abi::layout::{CellKind, SHARED};
use crate::abi::tag;
use crate::heap;

#[repr(C)]
pub struct Big {
    header: Cell<u64>,
    value: UnsafeCell<IBig>,
}

impl heap::Unpadded for Big {}

impl Big {
    pub fn get(&self) -> &IBig {
        // SAFETY: only `change` writes, and its caller holds no other reference meanwhile.
        unsafe { &*self.value.get() }
    }

    /// Notes that more than one place may hold it.
    pub fn share(&self) {
        self.header.update(|header| header | SHARED);
    }

    /// Changes the integer where it is, unless another place may hold it.
    ///
    /// # Safety
    /// No reference from [`Big::get`] may be in use.
    pub unsafe fn change(&'static self, change: impl FnOnce(&mut IBig)) -> Option<Value> {
        if self.header.get() & SHARED != 0 {
            return None;
        }
        // SAFETY: the caller promises that this is the only reference.
        change(unsafe { &mut *self.value.get() });
        Some(as_small(self.get()).unwrap_or(Value::of_cell(self)))
    }
}

fn as_small(integer: &IBig) -> Option<Value> {
    Value::small(i64::try_from(integer).ok()?)
}

impl Value {
    #[inline]
    fn small(integer: i64) -> Option<Self> {
        (tag::SMALL_MIN..=tag::SMALL_MAX).contains(&integer).then_some(Self(tag::small(integer)))
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Self {
        Self::small(integer).unwrap_or_else(|| IBig::from(integer).into())
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self(tag::small(count as i64))
    }
}

impl From<IBig> for Value {
    fn from(integer: IBig) -> Self {
        let header = Cell::new(CellKind::Integer as u64);
        as_small(&integer)
            .unwrap_or_else(|| Self::of_cell(heap::keep(Big { header, value: integer.into() })))
    }
}
