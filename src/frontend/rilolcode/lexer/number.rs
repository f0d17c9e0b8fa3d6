//! Scans integer, float and complex literals, and works out their values.

use super::Lexer;
use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::token::{LiteralKind, TokenKind};
use crate::frontend::rilolcode::tree::Literal;
use crate::frontend::shared::Quoted;
use crate::source::Span;

/// No float is further from zero than ten to this power.
const LARGEST_EXPONENT: i64 = 1_000_000;

/// The size of a float literal: `digits` times ten to the `exponent`.
pub struct Decimal {
    /// Without zeros at either end.
    pub digits: String,
    pub exponent: i64,
}

impl Decimal {
    pub fn new(literal: &str) -> Self {
        let unsigned = literal.trim_start_matches('-');
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all_digits = [whole, fraction].concat();
        let digits = all_digits.trim_end_matches('0');
        let shift = digits.len() as i64 - whole.len() as i64;
        Self {
            digits: digits.trim_start_matches('0').into(),
            exponent: exponent.parse().unwrap_or(i64::MAX).saturating_sub(shift),
        }
    }

    fn is_past_the_limit(&self) -> bool {
        let leading_exponent = self.exponent.saturating_add(self.digits.len() as i64 - 1);
        leading_exponent > LARGEST_EXPONENT
            || (leading_exponent == LARGEST_EXPONENT && self.digits != "1")
    }
}

impl Lexer<'_> {
    /// number = "-"? real ("j" | ("+" | "-") real? "j")?
    ///
    /// The first character, at `start`, has been read.
    pub(super) fn number(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        self.real();
        if !self.eat("j") {
            self.imaginary_part();
        }
        if !self.eat_while(unicode_ident::is_xid_continue).is_empty() {
            let text = Quoted(&self.text[start..self.at]);
            let hint = match self.text[..start].ends_with(":.") {
                true => super::NO_FORMATS,
                false => "numbers are decimal, and look like `12`, `1.5`, `2e10` or `3+4j`",
            };
            return Err(self.stray_character_next().unwrap_or_else(|| {
                Diagnostic::error(format!("{text} is not a number"))
                    .label(self.span_from(start), "a name cannot start with a digit either")
                    .hint(hint)
            }));
        }
        Ok(TokenKind::Literal(LiteralKind::Number))
    }

    /// real = digits ("." digits)? (("e" | "E") ("+" | "-")? digits)?
    fn real(&mut self) {
        self.digits_after(0);
        if let [b'.', ..] = self.rest_as_bytes() {
            self.digits_after(1);
        }
        match self.rest_as_bytes() {
            [b'e' | b'E', b'+' | b'-', ..] => self.digits_after(2),
            [b'e' | b'E', ..] => self.digits_after(1),
            _ => {}
        }
    }

    fn rest_as_bytes(&self) -> &[u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub(super) fn at_digit(&self, distance: usize) -> bool {
        self.rest_as_bytes().get(distance).is_some_and(u8::is_ascii_digit)
    }

    /// Reads a prefix of this length and the digits after it, if there are any.
    fn digits_after(&mut self, prefix: usize) {
        if self.at_digit(prefix) {
            self.at += prefix;
            self.at += self.rest_as_bytes().iter().take_while(|it| it.is_ascii_digit()).count();
        }
    }

    /// Reads the `+4j` of `3+4j`, if that is next.
    fn imaginary_part(&mut self) {
        let start = self.at;
        if let [b'+' | b'-', ..] = self.rest_as_bytes() {
            self.at += 1;
            if self.at_digit(0) {
                self.real();
            }
            if !self.eat("j") || self.rest().starts_with(unicode_ident::is_xid_continue) {
                self.at = start;
            }
        }
    }
}

/// The value of `text`, which is the number at `span`.
pub fn value(text: &str, span: Span) -> Result<Literal, Diagnostic> {
    if let Some(parts) = text.strip_suffix('j') {
        return complex(parts).ok_or_else(|| {
            Diagnostic::error("this complex number is too large")
                .label(span, "each part must be within about 1.8e308")
        });
    }
    if !text.contains(['.', 'e', 'E']) {
        return Ok(Literal::Integer(text.parse().expect("only digits were read")));
    }
    match binary64(text) {
        Some(value) => Ok(Literal::Float(value, span)),
        None if Decimal::new(text).is_past_the_limit() => {
            Err(Diagnostic::error(format!("this float is past the limit of 1e{LARGEST_EXPONENT}"))
                .label(span, "too large"))
        }
        None => Ok(Literal::HugeFloat(text.into())),
    }
}

/// `parts` is what stands before the `j`, such as `4`, `3+4` or `3-`.
fn complex(parts: &str) -> Option<Literal> {
    let mut signs = parts.match_indices(['+', '-']).map(|(at, _)| at);
    let between = signs.find(|&at| parts[..at].ends_with(|last: char| last.is_ascii_digit()));
    let (real, imaginary) = match between.map_or(("0", parts), |at| parts.split_at(at)) {
        (real, "+") => (real, "1"),
        (real, "-") => (real, "-1"),
        both => both,
    };
    Some(Literal::Complex { real: binary64(real)?, imaginary: binary64(imaginary)? })
}

fn binary64(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}
