//! Decodes the escapes of character and string literals.

use super::{Lexer, names};
use crate::diagnostic::Diagnostic;
use crate::frontend::shared::Quoted;

impl<'a> Lexer<'a> {
    /// Reads what follows the backslash at `start`.
    pub(super) fn escape(&mut self, start: usize) -> Result<char, Diagnostic> {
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
            Some(first @ '0'..='9') => {
                let is_code = self.digits(4, 10).is_some();
                if first == '0' && !is_code {
                    return Ok('\0');
                }
                let hint = "write a character's decimal code as `\\[9786]`, or with exactly five \
                            digits as `\\09786`; surrogates are not characters";
                (with_code(&self.text[start + 1..self.at], 10).filter(|_| is_code), hint)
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
                (name.and_then(names::character), hint)
            }
            Some('f') => (None, "write `\\[12]` for a form feed, or `\\\\` for a backslash"),
            Some('e') => (None, "write `\\[27]` for an escape, or `\\\\` for a backslash"),
            Some('u' | 'U') => (None, "write a code as `\\x[263A]`, or `\\\\` for a backslash"),
            _ => (None, "write `\\\\` for a backslash"),
        };
        character.ok_or_else(|| {
            Diagnostic::error(format!("unknown escape {}", Quoted(&self.text[start..self.at])))
                .label(self.span_from(start), "this stands for no character")
                .hint(hint)
        })
    }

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
