//! The collected heap: conservative mark and sweep, with bump allocation through free runs.
//!
//! Any word on the stack, in a global or in a live cell that points into a cell keeps that cell
//! alive. So generated code needs no stack maps or barriers, cells never move, and Rust's own
//! allocations (a large integer's digits, a `Vec` of values) simply live here too.
//!
//! A loop can list its live values instead, and most collections then leave the stack alone. On
//! WebAssembly all of them do.

mod allocation;
mod blocks;
mod collect;
#[cfg_attr(target_family = "wasm", path = "shadow_roots.rs")]
mod roots;
mod schedule;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::{Cell, UnsafeCell};
use core::ptr::NonNull;

use blocks::Heap;

use crate::abi::{CELL_SIZES, References, Window, size_class, tag};
use crate::failure::out_of_memory;
use crate::os::Global;
use crate::program::{self, state};

/// The bits of a word that are looked at as an address. A NaN's payload is among them.
const ADDRESS_MASK: u64 = tag::NAN_PAYLOAD;

const CLASSES: usize = CELL_SIZES.len();
const LARGEST_CELL: usize = CELL_SIZES[CLASSES - 1];

/// On WebAssembly the collector cannot see what the runtime's own functions hold. So allocating only
/// notes that a collection is due, and generated code asks for it where that is safe.
const COLLECTS_WHEN_ASKED: bool = cfg!(target_family = "wasm");

#[cfg_attr(target_family = "wasm", unsafe(export_name = "esoc_collection_is_due"))]
static COLLECTION_IS_DUE: Global<Cell<bool>> = Global(Cell::new(false));

#[cfg(target_family = "wasm")]
#[unsafe(export_name = "esoc_collect")]
extern "C" fn collect_as_asked(frame: usize) {
    COLLECTION_IS_DUE.set(false);
    with_heap(|heap| heap.collect(schedule::Collection::Full, Some(frame as u64)));
}

/// Collects with the globals and a chain of records of [`Roots`](crate::abi::Roots) for roots.
pub fn collect_from(record: i64) {
    with_heap(|heap| heap.collect(heap.schedule.at_safepoint(), Some(record as u64)));
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Contents {
    /// Neither zeroed nor searched.
    Plain = 0,
    /// Zeroed when allocated, and searched by the collector a word at a time.
    References,
    /// The same, and filled in for good before anything else is allocated.
    Immutable,
    /// A list of numbers, or their storage. Only a list's head is searched, until [`note_huge_float`].
    Numbers,
    /// Searched half a word at a time. Searching all cells so would take too many numbers for addresses.
    #[cfg(target_pointer_width = "32")]
    Pointers,
}

impl From<References> for Contents {
    fn from(references: References) -> Self {
        match references {
            References::None => Self::Plain,
            References::Fixed => Self::Immutable,
            References::Changing => Self::References,
        }
    }
}

impl Contents {
    #[cfg(target_pointer_width = "32")]
    const ALL: [Self; 5] =
        [Self::Plain, Self::Immutable, Self::Numbers, Self::References, Self::Pointers];
    #[cfg(target_pointer_width = "64")]
    const ALL: [Self; 4] = [Self::Plain, Self::Immutable, Self::Numbers, Self::References];

    /// For a value that holds Rust's own pointers.
    pub const RUST_VALUE: Self = Self::ALL[Self::ALL.len() - 1];
}

static HEAP: Global<UnsafeCell<Heap>> = Global(UnsafeCell::new(Heap::EMPTY));

/// The free runs of the cells that only the runtime makes.
static OWN_CELLS: Global<[[Window; CLASSES]; Contents::ALL.len() - References::ALL.len()]> =
    Global([const { [const { Window { cursor: Cell::new(0), limit: Cell::new(0) } }; _] }; _]);

/// The size class for each number of words.
static CLASS_OF_WORDS: [u8; LARGEST_CELL / 8 + 1] = {
    let (mut classes, mut words) = ([0; _], 0);
    while words <= LARGEST_CELL / 8 {
        classes[words] = size_class(8 * words).unwrap() as u8;
        words += 1;
    }
    classes
};

/// From now on, an unboxed float may be a NaN that points to a cell.
pub fn note_huge_float() {
    with_heap(|heap| heap.has_huge_floats = true);
}

fn with_heap<T>(action: impl FnOnce(&mut Heap) -> T) -> T {
    // SAFETY: there is one thread, and the heap's own code never allocates, so this does not nest.
    action(unsafe { &mut *HEAP.get() })
}

fn free_cells(contents: Contents) -> &'static [Window; CLASSES] {
    match contents {
        Contents::Plain => &state().free_cells[References::None as usize],
        Contents::Immutable => &state().free_cells[References::Fixed as usize],
        Contents::References => &state().free_cells[References::Changing as usize],
        Contents::Numbers => &OWN_CELLS[0],
        #[cfg(target_pointer_width = "32")]
        Contents::Pointers => &OWN_CELLS[1],
    }
}

#[inline]
pub fn try_allocate(bytes: usize, contents: Contents) -> Option<NonNull<u8>> {
    if bytes > LARGEST_CELL {
        return NonNull::new(with_heap(|heap| heap.allocate_large(bytes, contents))? as *mut u8);
    }
    let class = usize::from(CLASS_OF_WORDS[bytes.div_ceil(8)]);
    let run = &free_cells(contents)[class];
    if run.cursor.get() == run.limit.get() {
        with_heap(|heap| heap.refill(class, contents))?;
    }
    NonNull::new(run.cursor.replace(run.cursor.get() + CELL_SIZES[class] as u64) as *mut u8)
}

/// Memory aligned to 8, or to 16 if `bytes` is a multiple of 16.
#[inline]
pub fn allocate(bytes: usize, contents: Contents) -> NonNull<u8> {
    try_allocate(bytes, contents).unwrap_or_else(|| out_of_memory())
}

/// A type whose values set every one of their bytes: it has no padding, and no enum with variants
/// of different sizes.
///
/// Unset bytes hold whatever the stack held, which is often the address of the cell made before.
/// The collector would follow those addresses, and keep a whole chain of dead cells alive.
pub trait Unpadded {}

/// Puts `value` in a cell. It lives for as long as something refers to it, and is never dropped.
#[inline]
pub fn keep<T: Unpadded>(value: T) -> &'static mut T {
    write_to_new_cell(value, Contents::RUST_VALUE)
}

/// The same for a value that refers to no other cell, and so may have padding.
#[inline]
pub fn keep_plain<T>(value: T) -> &'static T {
    write_to_new_cell(value, Contents::Plain)
}

#[inline]
fn write_to_new_cell<T>(value: T, contents: Contents) -> &'static mut T {
    const { assert!(align_of::<T>() <= 16) };
    let mut cell = allocate(size_of::<T>(), contents).cast::<T>();
    // SAFETY: the cell is new, and large and aligned enough.
    unsafe {
        cell.write(value);
        cell.as_mut()
    }
}

/// Zeroed words that may hold references.
pub fn words(count: usize) -> &'static [Cell<u64>] {
    let cell = allocate(count.saturating_mul(8), Contents::References);
    // SAFETY: the cell is new, zeroed, and has room for that many.
    unsafe { core::slice::from_raw_parts(cell.cast().as_ptr(), count) }
}

/// A copy of the cell that starts at `address`. Anything outside the heap is constant, and is not
/// copied.
pub fn duplicate(address: usize) -> usize {
    let Some(bytes) = with_heap(|heap| heap.cell_size(address)) else { return address };
    let copy = allocate(bytes, Contents::References);
    // SAFETY: both cells have this size.
    unsafe { copy.as_ptr().copy_from_nonoverlapping(address as *const u8, bytes) };
    copy.as_ptr() as usize
}

pub fn allocate_for_program(bytes: i64, references: i64) -> i64 {
    allocate(bytes as usize, References::ALL[references as usize].into()).as_ptr() as i64
}

pub fn save_globals(first: i64, count: i64) -> i64 {
    let saved = words(count as usize);
    for (copy, global) in saved.iter().zip(&program::globals()[first as usize..]) {
        copy.set(global.get());
    }
    saved.as_ptr() as i64
}

pub fn restore_globals(first: i64, count: i64, saved: i64) {
    // SAFETY: generated code passes back what `save_globals` gave it for this count.
    let saved = unsafe { core::slice::from_raw_parts(saved as *const u64, count as usize) };
    for (&copy, global) in saved.iter().zip(&program::globals()[first as usize..]) {
        global.set(copy);
    }
}

/// dashu counts an integer's bits in a `usize`. Where it needs more words than that allows, it asks for
/// the most that it may, and panics once those are full. It asks for an eighth to spare, so this is
/// the request for every integer from 455 MiB on.
#[cfg(target_pointer_width = "32")]
const LARGEST_DIGITS: Layout =
    Layout::new::<[dashu_int::Word; usize::MAX / dashu_int::Word::BITS as usize]>();

struct Allocator;

#[cfg_attr(not(test), global_allocator)]
#[cfg_attr(test, expect(dead_code, reason = "tests keep the system's allocator"))]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: cells are distinct and aligned as asked, and an owner's pointer keeps its cell alive.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        assert!(layout.align() <= 16);
        #[cfg(target_pointer_width = "32")]
        if layout == LARGEST_DIGITS {
            crate::failure::fail_plainly("out of memory: an integer is past the limit of 455 MiB");
        }
        // What holds 32-bit pointers lasts only as long as a routine, and so sees no collection.
        let contents =
            if layout.align() < align_of::<u64>() { Contents::Plain } else { Contents::References };
        allocate(layout.pad_to_align().size(), contents).as_ptr()
    }

    // Being a real call, this keeps the owner's pointer where the collector sees it until the end.
    #[inline(never)]
    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        if layout.size() > LARGEST_CELL {
            with_heap(|heap| heap.free_large(address as usize));
        }
    }
}
