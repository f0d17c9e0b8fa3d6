//! The contract between generated code and the runtime.
//!
//! The compiler and the runtime both compile this folder, so they cannot drift apart. Every field
//! has the same width on all targets, and is in the target's byte order.

pub mod elements;
pub mod layout;
pub mod routines;
pub mod tag;
pub mod trace;
pub mod types;

use core::cell::Cell;

/// The sizes of heap cells in bytes. Those that are multiples of 16 are aligned to 16. The large ones
/// divide a block, and have room for a sequence's head beside a power of two.
pub const CELL_SIZES: [usize; 31] = [
    16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 640, 768,
    896, 1104, 1392, 1664, 2080, 2784, 3328, 4176, 5568, 8352,
];

/// The index in [`CELL_SIZES`] of the smallest cell that holds `bytes`.
pub const fn size_class(bytes: usize) -> Option<usize> {
    let mut class = 0;
    while class < CELL_SIZES.len() {
        if CELL_SIZES[class] >= bytes {
            return Some(class);
        }
        class += 1;
    }
    None
}

/// What a cell that generated code makes holds, which says when the collector must search it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum References {
    #[default]
    None,
    /// They do not change once it is filled in.
    Fixed,
    Changing,
}

impl References {
    pub const ALL: [Self; 3] = [Self::None, Self::Fixed, Self::Changing];
}

/// Generated code may store this many bytes at the output cursor whenever it is below its limit.
pub const OUTPUT_SLACK: usize = 8;

/// The stack of a program whose functions have frames of ordinary size.
pub const USUAL_STACK: usize = 256 << 20;

/// The addresses from `cursor` up to `limit`, used up from the low end.
#[repr(C)]
pub struct Window {
    pub cursor: Cell<u64>,
    pub limit: Cell<u64>,
}

/// What the inline fast paths share with the runtime.
///
/// The program defines it as the zeroed symbol `esoc_state`, with its global variables right after.
#[repr(C)]
pub struct State {
    /// The number of the [`trace::Site`] that an error would name.
    pub site: Cell<u64>,
    /// The stack frame that this site is running in, unless it is the outermost. On WebAssembly, that of its caller.
    pub frame: Cell<u64>,
    /// Where a call that preserves all registers finds its arguments. The first takes its result.
    pub arguments: [Cell<u64>; 4],
    /// A function that calls others fails if it starts below this address.
    pub stack_limit: Cell<u64>,
    /// Not zero once a collection is nearly due, so that generated code may list its [`Roots`] for it.
    pub collection_is_wanted: Cell<u64>,
    /// Room for output.
    pub output: Window,
    /// Input that has not been read.
    pub input: Window,
    /// The oldest byte of the stack/queue. The newest is just before `queue.cursor`.
    pub queue_head: Cell<u64>,
    /// Room in the stack/queue.
    pub queue: Window,
    /// Cells for each kind of [`References`] and size class. Those that may hold any are zeroed.
    pub free_cells: [[Window; CELL_SIZES.len()]; References::ALL.len()],
}

/// A record of the values that one function still needs. They follow it, a word each.
#[repr(C)]
pub struct Roots {
    /// The address of a caller's record, or one of the two constants.
    pub caller: u64,
    pub count: u64,
}

impl Roots {
    /// No caller needs any value.
    pub const NONE: u64 = 0;
    /// Some caller needs too many to list.
    pub const UNLISTED: u64 = 1;
}

/// The start of the symbol `esoc_program`. Four lists follow: two of names that each end in a NUL,
/// then padding to a whole word, and then the two tables for traces.
#[repr(C)]
pub struct Description {
    /// How many words of global variables follow the [`State`].
    pub globals: u64,
    /// How much stack the program asks for.
    pub stack_bytes: u64,
    /// Not zero if every allocation is to collect, as tests ask.
    pub collect_always: u64,
    /// The length of the first list: how each class's objects are printed.
    pub class_bytes: u64,
    /// The length of the second list: the names of files and functions.
    pub name_bytes: u64,
    /// How many [`trace::Site`]s there are.
    pub sites: u64,
    /// How many [`trace::Return`]s there are. They are in the order of their addresses.
    pub returns: u64,
    /// Not zero if an error is to stop a debugger.
    pub is_debugged: u64,
}
