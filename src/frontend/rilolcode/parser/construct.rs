//! The constructs that enclose blocks, and the words that open and close them.

use crate::frontend::rilolcode::token::Keyword::{ENDIF, ENDLOOP, HCTIWS};
use crate::frontend::rilolcode::token::TokenKind;
use crate::source::Span;

/// An `IF`, a `SWITCH`, a `LOOP` or a pair of braces, with all its parts.
#[derive(Clone, Copy)]
pub struct Construct {
    pub kind: BlockKind,
    /// The header, or the `{`.
    pub opening: Span,
    /// From there to the closing line, or to where that should be.
    pub inside: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    If,
    Switch,
    Loop,
    /// The body of a function or a class.
    Braces,
}

impl BlockKind {
    pub(super) fn opener(self) -> &'static str {
        match self {
            Self::If => "IF",
            Self::Switch => "SWITCH",
            Self::Loop => "LOOP",
            Self::Braces => "{",
        }
    }

    pub(super) fn closer(self) -> (TokenKind, &'static str) {
        match self {
            Self::If => (ENDIF.into(), "ENDIF"),
            Self::Switch => (HCTIWS.into(), "HCTIWS"),
            Self::Loop => (ENDLOOP.into(), "ENDLOOP"),
            Self::Braces => ('}'.into(), "}"),
        }
    }
}
