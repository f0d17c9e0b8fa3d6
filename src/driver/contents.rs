//! The kinds of thing that esoc writes.

use std::path::Path;

use super::cli::Emit;
use super::overwrite;
use crate::frontend::Language;

#[derive(Clone, Copy)]
pub enum Contents {
    Executable,
    Binary,
    Text,
    /// An assembled program, which may replace an older one in its language.
    Program(&'static Language),
    /// A disassembled program, which replaces no program.
    Readable,
}

impl Contents {
    /// Why this must not replace the plain file at `path`, going by that file's text.
    pub fn refuse_replacing(self, path: &Path) -> Option<String> {
        match self {
            Self::Program(language) => overwrite::refuse_program(path, language),
            Self::Readable => overwrite::refuse_readable(path),
            Self::Executable | Self::Binary | Self::Text => None,
        }
    }
}

impl From<Emit> for Contents {
    fn from(kind: Emit) -> Self {
        match kind {
            Emit::Exe => Self::Executable,
            Emit::Obj | Emit::Runtime => Self::Binary,
            Emit::Html | Emit::Ast | Emit::Ir | Emit::Clif | Emit::Asm | Emit::Dot => Self::Text,
        }
    }
}
