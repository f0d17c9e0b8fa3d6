//! The front ends. Each parses and checks one language, and lowers its tree to the IR.

mod lolz;
mod omgrofl;
mod rilolcode;
mod shared;
mod variables;
mod ztoalc;

use std::path::Path;

use crate::diagnostic::Diagnostics;
use crate::source::{SourceFile, Sources};

/// The choices that change what a program means.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// Follow the existing interpreter where it departs from the published text.
    pub compat: bool,
    /// What reading a byte gives at the end of input.
    pub eof: i32,
}

/// What a front end works with while it parses.
pub struct Context<'a> {
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
    pub dialect: Dialect,
    /// Reads and decodes a further file. Its `path` is canonical, so it tells files apart.
    pub load: &'a dyn Fn(&Path) -> std::io::Result<SourceFile>,
}

pub struct Language {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    pub recognises: fn(&str) -> bool,
    pub listing: fn(crate::source::FileId, &mut Context) -> String,
}

pub static LANGUAGES: [Language; 3] = [
    Language {
        name: "omgrofl",
        extensions: &["omg", "omgrofl"],
        recognises: omgrofl::recognises,
        listing: |file, context| omgrofl::parse(file, context).to_string(),
    },
    Language {
        name: "lolz",
        extensions: &["lolz"],
        recognises: lolz::recognises,
        listing: |file, context| lolz::parse(file, context).to_string(),
    },
    Language {
        name: "ztoalc",
        extensions: &["ztoalc"],
        recognises: ztoalc::recognises,
        listing: |file, context| ztoalc::parse(file, context).to_string(),
    },
];
