//! Integer, float and complex literals.

use super::Lexer;
use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::tree::Literal;
use crate::frontend::shared::Quoted;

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

pub fn starts_number(text: &str) -> bool {
    starts_with_digit(text.strip_prefix('-').unwrap_or(text))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|character: char| character.is_ascii_digit())
}

impl Lexer<'_> {
    /// number = "-"? real ("j" | ("+" | "-") real? "j")?
    pub(super) fn number(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        self.eat("-");
        self.real();
        let first = &self.text[start..self.at];
        let literal = if self.eat("j") {
            self.complex("0", first, start)?
        } else if let Some(imaginary) = self.imaginary_part() {
            self.complex(first, &imaginary, start)?
        } else {
            self.integer_or_float(first, start)?
        };
        if !self.eat_while(unicode_ident::is_xid_continue).is_empty() {
            let text = Quoted(&self.text[start..self.at]);
            let hint = match self.text[..start].ends_with(":.") {
                true => {
                    "an f-string has no formats; round with `FLOOR(x MULTIPLY BY 100 PLUS 0.5)`"
                }
                false => "numbers are decimal, and look like `12`, `1.5`, `2e10` or `3+4j`",
            };
            return Err(Diagnostic::error(format!("{text} is not a number"))
                .label(self.span_from(start), "a name cannot start with a digit either")
                .hint(hint));
        }
        self.push_literal(literal, start);
        Ok(())
    }

    /// real = digits ("." digits)? (("e" | "E") ("+" | "-")? digits)?
    fn real(&mut self) {
        self.digits_after(0);
        if self.rest().starts_with('.') {
            self.digits_after(1);
        }
        match self.rest().as_bytes() {
            [b'e' | b'E', b'+' | b'-', ..] => self.digits_after(2),
            [b'e' | b'E', ..] => self.digits_after(1),
            _ => {}
        }
    }

    /// Reads a prefix of this length and the digits after it, if there are any.
    fn digits_after(&mut self, prefix: usize) {
        if starts_with_digit(&self.rest()[prefix..]) {
            self.at += prefix;
            self.eat_while(|character| character.is_ascii_digit());
        }
    }

    /// Reads the `+4j` of `3+4j`, if that is next, and gives it as a signed real.
    fn imaginary_part(&mut self) -> Option<String> {
        let start = self.at;
        if self.eat("+") || self.eat("-") {
            let has_digits = starts_with_digit(self.rest());
            if has_digits {
                self.real();
            }
            let part = &self.text[start..self.at];
            if self.eat("j") && !self.rest().starts_with(unicode_ident::is_xid_continue) {
                return Some(if has_digits { part.into() } else { format!("{part}1") });
            }
        }
        self.at = start;
        None
    }

    fn complex(&self, real: &str, imaginary: &str, start: usize) -> Result<Literal, Diagnostic> {
        match (binary64(real), binary64(imaginary)) {
            (Some(real), Some(imaginary)) => Ok(Literal::Complex { real, imaginary }),
            _ => Err(Diagnostic::error("this complex number is too large")
                .label(self.span_from(start), "each part must be within about 1.8e308")),
        }
    }

    fn integer_or_float(&self, text: &str, start: usize) -> Result<Literal, Diagnostic> {
        if !text.contains(['.', 'e', 'E']) {
            return Ok(Literal::Integer(text.parse().expect("only digits were read")));
        }
        match binary64(text) {
            Some(value) => Ok(Literal::Float(value)),
            None if Decimal::new(text).is_past_the_limit() => Err(Diagnostic::error(format!(
                "this float is past the limit of 1e{LARGEST_EXPONENT}"
            ))
            .label(self.span_from(start), "too large")),
            None => Ok(Literal::HugeFloat(text.into())),
        }
    }
}

fn binary64(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}
