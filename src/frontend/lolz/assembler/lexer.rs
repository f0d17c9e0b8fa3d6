//! Splits the readable form into brackets, words and quoted text.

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

    pub fn take(&mut self) -> (Token<'a>, Span) {
        let (token, span) = self.peek();
        self.position = span.end as usize;
        (token, span)
    }
}
