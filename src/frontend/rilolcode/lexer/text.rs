//! Character, string and f-string literals, and their escapes.

use super::Lexer;
use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::Literal;
use crate::frontend::shared::{Quoted, look_alike_hint, undecodable};

impl Lexer<'_> {
    pub(super) fn string(&mut self, start: usize) -> Result<(), Diagnostic> {
        let text = self.quoted('"', start, |lexer| lexer.characters(&[]))?;
        self.push_literal(Literal::String(text.into()), start);
        Ok(())
    }

    pub(super) fn character(&mut self, start: usize) -> Result<(), Diagnostic> {
        let text = self.quoted('\'', start, |lexer| lexer.characters(&[]))?;
        let (message, label) = match text.parse() {
            Ok(character @ ..='\u{FFFF}') => {
                self.push_literal(Literal::Character(character), start);
                return Ok(());
            }
            Ok(_) => ("a character's code is at most 65535", "this one's is higher"),
            Err(_) if text.is_empty() => ("single quotes hold exactly one character", "none here"),
            Err(_) => ("single quotes hold exactly one character", "more than one here"),
        };
        Err(Diagnostic::error(message)
            .label(self.span_from(start), label)
            .hint("a string is written in double quotes"))
    }

    pub(super) fn format_string(&mut self, start: usize) -> Result<(), Diagnostic> {
        self.push(TokenKind::FormatStart, start);
        self.quoted('"', start, Self::format_parts)?;
        self.push(TokenKind::FormatEnd, self.at - 1);
        Ok(())
    }

    /// Lets `read` see the text up to the closing `quote`, then moves past that.
    fn quoted<T>(
        &mut self,
        quote: char,
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let (whole, inside) = (self.text, self.at);
        loop {
            self.eat_while(|character| ![quote, '\\', '\n'].contains(&character));
            if !self.eat("\\") {
                break;
            }
            if !self.rest().starts_with('\n') {
                self.next_character();
            }
        }
        let end = self.at;
        let bad_bytes = undecodable(self.source, self.span_from(start));
        if !self.rest().starts_with(quote) {
            // In some code pages, a character's second byte is a backslash.
            if let Some(error) = bad_bytes {
                return Err(error);
            }
            let hint = whole[inside..end].chars().rev().find_map(look_alike_hint);
            let what = if quote == '"' { "string" } else { "character" };
            return Err(Diagnostic::error(format!("this {what} is never closed"))
                .label(self.span_from(start), format!("no closing `{quote}` on this line"))
                .hint(hint.unwrap_or("close it on the same line; `\\n` is a line end".into())));
        }
        (self.text, self.at) = (&whole[..end], inside);
        let result = bad_bytes.map_or_else(|| read(self), Err);
        (self.text, self.at) = (whole, end + 1);
        result
    }

    /// Decodes text up to its end or one of the `stops`.
    fn characters(&mut self, stops: &[char]) -> Result<String, Diagnostic> {
        let mut text = String::new();
        loop {
            text += self.eat_while(|character| character != '\\' && !stops.contains(&character));
            if !self.eat("\\") {
                return Ok(text);
            }
            text.push(self.escape(self.at - 1)?);
        }
    }

    fn format_parts(&mut self) -> Result<(), Diagnostic> {
        while !self.rest().is_empty() {
            let start = self.at;
            let mut text = self.characters(&['{', '}'])?;
            while self.eat("{{") || self.eat("}}") {
                text += &self.text[self.at - 1..self.at];
                text += &self.characters(&['{', '}'])?;
            }
            if !text.is_empty() {
                self.push_literal(Literal::String(text.into()), start);
            }
            if self.eat("{") {
                self.hole(self.at - 1)?;
            } else if self.eat("}") {
                return Err(Diagnostic::error("this `}` closes nothing")
                    .label(self.span_from(self.at - 1), "in an f-string")
                    .hint("write `}}` for a brace"));
            }
        }
        Ok(())
    }

    fn hole(&mut self, start: usize) -> Result<(), Diagnostic> {
        self.push(TokenKind::HoleStart, start);
        let opening = self.span_from(start);
        let mut open_braces = 0_usize;
        while self.skip_blanks() {
            if self.rest().starts_with('{') {
                open_braces += 1;
            } else if self.rest().starts_with('}') && open_braces > 0 {
                open_braces -= 1;
            } else if self.eat("}") {
                self.push(TokenKind::HoleEnd, self.at - 1);
                return Ok(());
            }
            self.token()?;
        }
        Err(Diagnostic::error("this `{` is not closed before the f-string ends")
            .label(opening, "it starts an expression")
            .hint("the expression cannot hold a string literal; for a brace, write `{{`"))
    }

    /// Reads what follows the backslash at `start`.
    fn escape(&mut self, start: usize) -> Result<char, Diagnostic> {
        let (character, hint) = match self.next_character() {
            Some('n') => return Ok('\n'),
            Some('t') => return Ok('\t'),
            Some('r') => return Ok('\r'),
            Some('v') => return Ok('\x0B'),
            Some('a') => return Ok('\x07'),
            Some('b') => return Ok('\x7F'),
            Some('Q' | '"') => return Ok('"'),
            Some('q' | '\'') => return Ok('\''),
            Some('\\') => return Ok('\\'),
            Some('0') => {
                // The zero is the first of five digits, or stands alone.
                let digits = self.digits(4, 10).unwrap_or("0");
                return Ok(with_code(digits, 10).expect("a code below 10000 is a character"));
            }
            Some('x') => {
                let digits = if self.eat("[") { self.bracketed() } else { self.digits(4, 16) };
                let hint = "write a character's hexadecimal code as `\\x[263A]`, or with exactly \
                            four digits as `\\x263A`; surrogates are not characters";
                (digits.and_then(|digits| with_code(digits, 16)), hint)
            }
            Some('[') => {
                let hint = "write a character's decimal code as `\\[9786]`; surrogates are not \
                            characters";
                (self.bracketed().and_then(|digits| with_code(digits, 10)), hint)
            }
            Some('N') => {
                let name = if self.eat("[") { self.bracketed() } else { None };
                let hint = "write a character's Unicode name, as in `\\N[white smiling face]`";
                (name.and_then(with_name), hint)
            }
            _ => (None, "write `\\\\` for a backslash"),
        };
        character.ok_or_else(|| {
            Diagnostic::error(format!("unknown escape {}", Quoted(&self.text[start..self.at])))
                .label(self.span_from(start), "this stands for no character")
                .hint(hint)
        })
    }
}

impl<'a> Lexer<'a> {
    /// Reads exactly `count` digits, or nothing.
    fn digits(&mut self, count: usize, radix: u32) -> Option<&'a str> {
        let digits = self.rest().get(..count).filter(|digits| all_digits(digits, radix))?;
        self.at += count;
        Some(digits)
    }

    /// Reads up to and past the next `]`, or nothing.
    fn bracketed(&mut self) -> Option<&'a str> {
        let (inside, _) = self.rest().split_once(']')?;
        self.at += inside.len() + 1;
        Some(inside)
    }
}

fn all_digits(text: &str, radix: u32) -> bool {
    text.chars().all(|character| character.is_digit(radix))
}

fn with_code(digits: &str, radix: u32) -> Option<char> {
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| all_digits(digits, radix))?;
    char::from_u32(code)
}

fn with_name(name: &str) -> Option<char> {
    // Every name starts with a letter, and the look-up panics on some that do not.
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return None;
    }
    let name = name.to_ascii_uppercase();
    unicode_names2::character(&name.replace("CJKV UNIFIED IDEOGRAM 0X", "CJK UNIFIED IDEOGRAPH-"))
}
