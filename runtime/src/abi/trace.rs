//! The tables from which a run-time error finds its line and its callers.

/// A place in the source. Sites are numbered from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Site {
    /// An index into the program's names, or [`Site::BUILT_IN`].
    pub file: u32,
    /// 0 for code that is not the user's, which a trace leaves out.
    pub line: u32,
    /// An index into the program's names.
    pub function: u32,
    /// The site that called the function: a number if the call was inlined, or else a constant below.
    pub caller: u32,
}

impl Site {
    pub const NONE: u32 = 0;
    pub const ON_THE_STACK: u32 = u32::MAX;
    /// The file of a function that comes with the language.
    pub const BUILT_IN: u32 = u32::MAX;
}

/// The address that a call returns to, as a function's address and an offset, and the call's site.
#[repr(C)]
pub struct Return {
    pub function: u64,
    pub offset: u32,
    pub site: u32,
}

/// The start of a frame on WebAssembly's shadow stack, while its function is calling another or
/// collecting.
#[repr(C)]
pub struct ShadowFrame {
    pub site: u32,
    /// 0 in the outermost frame.
    pub words_to_caller: u16,
    /// How many words follow with values that the function still needs.
    pub roots: u16,
}
