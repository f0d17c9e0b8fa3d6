//! Splits the readable form into brackets, words and quoted text.

use rustc_hash::FxHashSet;

use crate::source::{FileId, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    /// What is between the quotes.
    Quoted(&'a str),
    /// A quote that no other one closes.
    Unclosed,
    End,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    /// The end of the latest token.
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: FileId) -> Self {
        Self { text, file, position: 0 }
    }

    pub fn peek(&self) -> (Token<'a>, Span) {
        let mut rest = self.text[self.position..].trim_start();
        while rest.starts_with(';') {
            rest = rest.split_once('\n').map_or("", |(_, below)| below.trim_start());
        }
        let (token, length) = match rest.chars().next() {
            None => return (Token::End, Span::new(self.file, self.position..self.position)),
            Some('(') => (Token::Open, 1),
            Some(')') => (Token::Close, 1),
            Some('"') => match rest[1..].split_once('"') {
                Some((text, _)) => (Token::Quoted(text), text.len() + 2),
                None => (Token::Unclosed, 1),
            },
            Some(_) => {
                let end = rest.find(|next: char| next.is_whitespace() || "()".contains(next));
                let word = &rest[..end.unwrap_or(rest.len())];
                (Token::Word(word), word.len())
            }
        };
        let start = self.text.len() - rest.len();
        (token, Span::new(self.file, start..start + length))
    }

    /// The words like `-1` that the text sets. They are names in it, since a stored file keeps its meaning.
    pub fn signed_names(mut self) -> FxHashSet<&'a str> {
        let (mut names, mut before) = (FxHashSet::default(), [Token::End; 2]);
        loop {
            match (before, self.take().0) {
                (_, Token::End) => return names,
                ([Token::Open, Token::Word("set")], Token::Word(name)) if name.starts_with('-') => {
                    names.insert(name);
                    before = [Token::End; 2];
                }
                ([_, last], token) => before = [last, token],
            }
        }
    }

    /// The comments before the next token.
    pub fn comments(&self) -> impl Iterator<Item = Span> + use<'a> {
        let (text, file, mut start) = (self.text, self.file, self.position);
        std::iter::from_fn(move || {
            let rest = Some(text[start..].trim_start()).filter(|rest| rest.starts_with(';'))?;
            let first = text.len() - rest.len();
            start = first + rest.lines().next()?.trim_end().len();
            Some(Span::new(file, first..start))
        })
    }

    pub fn take(&mut self) -> (Token<'a>, Span) {
        let (token, span) = self.peek();
        self.position = span.end as usize;
        (token, span)
    }
}
