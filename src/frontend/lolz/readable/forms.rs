//! The words that can follow an opening bracket.

use crate::frontend::editor::manual;
use crate::frontend::lolz::reader::OPERATORS;
use crate::frontend::lolz::tree::Operator;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Set,
    While,
    If,
    Do,
    Print,
    Scan,
    ScanInteger,
    Operator(Operator),
    Remainder,
}

impl Form {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let words = [
            ("set", Self::Set),
            ("while", Self::While),
            ("if", Self::If),
            ("do", Self::Do),
            ("print", Self::Print),
            ("scan", Self::Scan),
            ("scan-int", Self::ScanInteger),
        ];
        let operators = OPERATORS.map(|it| (it.symbol(), Self::Operator(it)));
        words.into_iter().chain(operators).chain([("%", Self::Remainder)])
    }

    pub fn named(word: &str) -> Option<Self> {
        Self::all().find(|&(name, _)| name == word).map(|(_, form)| form)
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Self::Operator(_) | Self::Remainder)
    }

    pub fn usage(self) -> String {
        match self {
            Self::Set => "(set NAME VALUE)".into(),
            Self::While => "(while CONDITION STATEMENT ...)".into(),
            Self::If => "(if CONDITION THEN ELSE)".into(),
            Self::Do => "(do STATEMENT ...)".into(),
            Self::Print => "(print VALUE ...)".into(),
            Self::Scan => "(scan)".into(),
            Self::ScanInteger => "(scan-int)".into(),
            Self::Operator(operator) => format!("({} LEFT RIGHT)", operator.symbol()),
            Self::Remainder => "(% LEFT RIGHT)".into(),
        }
    }

    /// The manual's row on it.
    pub fn markdown(self) -> Option<String> {
        let usage = self.usage();
        let mut rows = manual::rows(include_str!("../../../../docs/lolz.md"));
        let row = rows.find(|row| manual::code_in(row[0]).any(|code| code == usage))?;
        Some(format!("`{usage}`\n\n{}", row.get(1)?))
    }
}
