//! Reads the chain of records in which generated code lists its live values.

use core::ptr;

use crate::abi::Roots;

/// The values that each function still needs, unless one of them has too many to list.
pub fn listed(innermost: u64) -> Option<impl Iterator<Item = *const [u64]>> {
    let values = |roots: &Roots| {
        let first = ptr::from_ref(roots).wrapping_add(1).cast();
        ptr::slice_from_raw_parts(first, roots.count as usize)
    };
    let is_complete = records(innermost).last() != Some(Roots::UNLISTED);
    is_complete.then(|| records(innermost).filter_map(record_at).map(values))
}

/// The addresses in a chain of records, and the constant that ends it.
fn records(first: u64) -> impl Iterator<Item = u64> {
    core::iter::successors(Some(first), |&address| record_at(address).map(|roots| roots.caller))
}

fn record_at(address: u64) -> Option<&'static Roots> {
    // SAFETY: generated code has written a record there, in a frame that outlasts the collection.
    (address > Roots::UNLISTED).then(|| unsafe { &*(address as *const Roots) })
}
