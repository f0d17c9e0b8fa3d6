//! Casts from one number type to another.

use super::{Fault, Number, NumberType, complex, float, integer, long_double};

/// `number` as the type `target`. Floats are truncated on the way to an integer type.
pub fn cast(number: &Number, target: NumberType) -> Result<Number, Fault> {
    match target {
        NumberType::Complex => {
            complex::parts(number).map(|(real, imaginary)| Number::Complex(real, imaginary))
        }
        _ if number.kind() == NumberType::Complex => Err(Fault::NoCast(target)),
        NumberType::LongDoubleFloat => {
            long_double::round(long_double::operand(number), number.has_minus_sign())
        }
        _ if target.is_integer() => match number.as_i128() {
            Some(value) => integer::from_i128(value, target),
            None => integer::from_big(integer::truncate(number).into_owned(), target),
        },
        _ if let Number::LongDouble(value) = number => {
            float::from_decimal_as(&value.exact(), value.is_negative(), target)
        }
        // An integer that a `FLOAT` must round is beyond a `SINGLE FLOAT`, so nothing rounds twice.
        _ => float::round_to_type(
            float::nearest(number).or(Err(Fault::OutOfBounds(target)))?,
            target,
        ),
    }
}
