//! Checks that the values of a `SWITCH`'s cases are literals, and that no two are equal.

use std::collections::BTreeMap;

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, UBig};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::rilolcode::lexer::Decimal;
use crate::frontend::rilolcode::tree::{Case, Expr, ExprKind, Literal};

/// A value in canonical form, so that equal values of different types compare equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Canonical {
    Nil,
    Whole(IBig),
    /// The bits of a float that is no whole number.
    Fraction(u64),
    /// The real part, and the bits of an imaginary part that is not zero.
    Complex(Box<Self>, u64),
    Text(String),
    List(Vec<Self>),
    Tuple(Vec<Self>),
    Dictionary(BTreeMap<Self, Self>),
}

pub fn check(cases: &[Case], diagnostics: &mut Diagnostics) {
    let mut seen = BTreeMap::new();
    for Case { value, .. } in cases {
        match canonical(value) {
            Ok(form) => {
                let first = *seen.entry(form).or_insert(value.span);
                if first != value.span {
                    diagnostics.report(
                        Diagnostic::error("two cases of this `SWITCH` have equal values")
                            .label(value.span, "this one could never be chosen")
                            .label(first, "it is equal to this"),
                    );
                }
            }
            // An undefined name has already been reported.
            Err(Expr { kind: ExprKind::Name(name), .. }) if name.resolved.is_none() => {}
            Err(part) => diagnostics.report(
                Diagnostic::error("a case's value must be a literal")
                    .label(part.span, "this is worked out only when the program runs")
                    .hint("use `IF` and `OTHERWISE IF` to compare with other values"),
            ),
        }
    }
}

/// Fails with the first part that is no literal.
fn canonical(value: &Expr) -> Result<Canonical, &Expr> {
    fn all(items: &[Expr]) -> Result<Vec<Canonical>, &Expr> {
        items.iter().map(canonical).collect()
    }
    match &value.kind {
        ExprKind::Literal(literal) => Ok(of_literal(literal)),
        ExprKind::List(items) => all(items).map(Canonical::List),
        ExprKind::Tuple(items) => all(items).map(Canonical::Tuple),
        ExprKind::Dictionary(entries) => {
            let entries =
                entries.iter().map(|(key, value)| Ok((canonical(key)?, canonical(value)?)));
            entries.collect::<Result<_, _>>().map(Canonical::Dictionary)
        }
        _ => Err(value),
    }
}

fn of_literal(literal: &Literal) -> Canonical {
    match *literal {
        Literal::Nil => Canonical::Nil,
        Literal::Boolean(value) => Canonical::Whole(value.into()),
        Literal::Integer(ref value) => Canonical::Whole(value.clone()),
        Literal::Float(real, _) | Literal::Complex { real, imaginary: 0.0 } => of_float(real),
        Literal::HugeFloat(ref text) => {
            let size = IBig::from(huge_float_size(text));
            Canonical::Whole(if text.starts_with('-') { -size } else { size })
        }
        Literal::Complex { real, imaginary } => {
            Canonical::Complex(Box::new(of_float(real)), imaginary.to_bits())
        }
        Literal::Character(character) => Canonical::Text(character.into()),
        Literal::String(ref text) => Canonical::Text(text.to_string()),
    }
}

fn of_float(value: f64) -> Canonical {
    let whole = IBig::try_from(value).ok().filter(|_| value.fract() == 0.0);
    whole.map_or(Canonical::Fraction(value.to_bits()), Canonical::Whole)
}

/// The exact size of a float beyond binary64: its text, rounded half to even to 53 bits.
fn huge_float_size(text: &str) -> UBig {
    let Decimal { digits, exponent } = Decimal::new(text);
    let digits: UBig = digits.parse().expect("a huge float has digits");
    let scale = UBig::from(10_u8).pow(exponent.unsigned_abs() as usize);
    let (whole, fraction) =
        if exponent < 0 { digits.div_rem(scale) } else { (digits * scale, UBig::ZERO) };
    let dropped = whole.bit_len() - f64::MANTISSA_DIGITS as usize;
    let is_tie = whole.trailing_zeros() == Some(dropped - 1) && fraction.is_zero();
    let rounds_up = if is_tie { whole.bit(dropped) } else { whole.bit(dropped - 1) };
    ((whole >> dropped) + u8::from(rounds_up)) << dropped
}
