//! Turns the tokens of instructions into an editor's index, for both notations.

use rustc_hash::FxHashMap;

use super::line::{self, Token};
use crate::frontend::editor::{Access, Class, DefinitionId, Index, Kind};
use crate::source::{Sources, Span};

pub struct Indexer<'a> {
    sources: &'a Sources,
    pub index: Index,
    variables: FxHashMap<&'a str, DefinitionId>,
    /// What is left of each line after a mistake.
    unread: Vec<Span>,
}

impl<'a> Indexer<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            index: Index::default(),
            variables: FxHashMap::default(),
            unread: Vec::new(),
        }
    }

    /// `tokens` are those of the `code`, up to any mistake.
    pub fn add(&mut self, tokens: &[(Span, Token)], code: Span) {
        for (position, &(span, token)) in tokens.iter().enumerate() {
            let class = match token {
                Token::Keyword | Token::Input => Class::Keyword,
                Token::Number => Class::Number,
                Token::Literal => Class::String,
                Token::Operator => Class::Operator,
                Token::Bracket => continue,
                Token::Variable => {
                    let name = self.sources.text(span);
                    let define = || self.index.define(name, Kind::Variable, None);
                    let variable = *self.variables.entry(name).or_insert_with(define);
                    let is_set =
                        position == 0 && matches!(tokens.get(1), Some((_, Token::Operator)));
                    let access = if is_set { Access::Write } else { Access::Read };
                    self.index.refer(span, variable, access);
                    continue;
                }
            };
            self.index.tokens.push((span, class));
        }
        self.unread.push(tokens.last().map_or(code, |(last, _)| last.after().to(code)));
    }

    pub fn finish(mut self) -> Index {
        // The parser stops at a mistake, but the variables after it must be renamed too.
        for rest in self.unread {
            let mut start = rest.start as usize;
            for piece in self.sources.text(rest).split_inclusive(|it| !line::is_in_word(it)) {
                let word = line::leading_word(piece);
                if let Some(&variable) = self.variables.get(word) {
                    let span = Span::new(rest.file, start..start + word.len());
                    self.index.refer(span, variable, Access::Read);
                }
                start += piece.len();
            }
        }
        self.index.references.sort_by_key(|reference| reference.span);
        self.index.define_by_first_write();
        self.index
    }
}

pub fn refuse_variable_name(name: &str) -> Option<String> {
    let rule = "a name is letters, digits and `_`, does not start with a digit, and is not `input`";
    (!line::is_variable(name) || !name.chars().all(line::is_in_word)).then(|| rule.into())
}
