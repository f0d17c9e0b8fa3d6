//! The built-in members and library functions that the scenes use. `None` stands for a run-time
//! error.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::lists::list;
use super::value::Value;
use crate::rilolcode::model;
use crate::rilolcode::number::Number;

pub fn member(owner: &Value, name: &str) -> Option<Value> {
    match (owner, name) {
        (Value::Object(_, attributes), _) => {
            attributes.borrow().iter().find(|(key, _)| key == name).map(|(_, value)| value.clone())
        }
        (_, "LENGTH") => owner.length().map(Value::integer),
        (Value::Number(number), "POSITIVE") => {
            Some(number.order(&Number::integer(0))?.is_gt().into())
        }
        (Value::Number(Number::Complex(part, _)), "REAL")
        | (Value::Number(Number::Complex(_, part)), "IMAG") => {
            Some(Value::Number(Number::float(*part)))
        }
        _ => None,
    }
}

pub fn method(owner: &Value, name: &str, arguments: &[Value]) -> Option<Value> {
    match (owner, name, arguments) {
        (Value::List(items), "APPEND", [item]) => {
            items.borrow_mut().push(item.clone());
            Some(Value::Nil)
        }
        (Value::List(items), "POP", []) => items.borrow_mut().pop(),
        (Value::Text(_) | Value::Character(_), "CONTAINS", [part]) => {
            Some(owner.as_text()?.contains(&part.as_text()?).into())
        }
        (Value::Dictionary(pairs), "REMOVE", [key]) => {
            let position = pairs.borrow().iter().position(|pair| pair.0 == *key)?;
            pairs.borrow_mut().remove(position);
            Some(Value::Nil)
        }
        (Value::Dictionary(_), "CONTAINS", [key]) if !key.is_key() => None,
        (_, "CONTAINS", [item]) => Some(owner.items()?.contains(item).into()),
        _ => None,
    }
}

pub fn function(name: &str, arguments: &[Value]) -> Option<Value> {
    match (name, arguments) {
        (_, [x]) if ["ABS", "FLOOR", "SQRT"].contains(&name) => {
            on_number(name, &x.as_number()?).map(Value::Number)
        }
        _ if name.starts_with("BIT_") || name.starts_with("SHIFT_") => {
            let integers: Option<Vec<_>> = arguments.iter().map(Value::as_integer).collect();
            on_bits(name, &integers?).map(Value::integer)
        }
        ("TYPE_OF", [x]) => Some(type_of(x).into()),
        ("LOOKUP", [dictionary @ Value::Dictionary(_), key, default]) if key.is_key() => {
            Some(dictionary.element(key).unwrap_or_else(|| default.clone()))
        }
        ("KEYS" | "VALUES" | "ITEMS", [Value::Dictionary(pairs)]) => {
            Some(list(pairs.borrow().iter().cloned().map(|(key, value)| match name {
                "KEYS" => key,
                "VALUES" => value,
                _ => Value::Tuple([key, value].into()),
            })))
        }
        ("UPPER", [text]) => Some(text.as_text()?.to_uppercase().as_str().into()),
        ("JOIN", [list @ (Value::List(_) | Value::Tuple(_)), separator]) => {
            let parts = Vec::from_iter(list.items()?.iter().map(Value::to_string));
            Some(parts.join(&separator.as_text()?).as_str().into())
        }
        ("SPLIT", [text, separator]) => {
            let separator = separator.as_text().filter(|separator| !separator.is_empty())?;
            Some(list(text.as_text()?.split(&separator).map(Value::from)))
        }
        ("FIND", [text, part]) => {
            let text = text.as_text()?;
            let index = text.find(&part.as_text()?).map(|byte| text[..byte].chars().count());
            Some(index.map_or(Value::integer(-1), Value::integer))
        }
        ("SUBSTRING", [text, start, length]) => {
            let (text, start) = (text.as_text()?, start.as_integer()?.to_isize()?);
            let from_end = || text.chars().count().saturating_add_signed(start);
            let skipped = usize::try_from(start).unwrap_or_else(|_| from_end());
            let part = text.chars().skip(skipped).take(length.as_integer()?.to_usize()?);
            Some(String::from_iter(part).as_str().into())
        }
        _ => None,
    }
}

fn on_number(name: &str, x: &Number) -> Option<Number> {
    let zero = Number::integer(0);
    match name {
        "FLOOR" => x.floor().map(Number::integer),
        "SQRT" if x.order(&zero)?.is_lt() => None,
        "SQRT" => Some(Number::float(x.parts()?.0.sqrt())),
        _ if let Number::Complex(real, imaginary) = *x => {
            Some(Number::float(real.hypot(imaginary)))
        }
        _ if x.order(&zero)?.is_lt() => x.negated(),
        // This turns -0.0 into 0.0, and a boolean into an integer.
        _ => x.apply("PLUS", &zero),
    }
}

fn on_bits(name: &str, integers: &[BigInt]) -> Option<BigInt> {
    Some(match (name, integers) {
        ("BIT_AND", [a, b]) => a & b,
        ("BIT_OR", [a, b]) => a | b,
        ("BIT_XOR", [a, b]) => a ^ b,
        ("BIT_NOT", [a]) => !a,
        ("SHIFT_LEFT", [a, distance]) => a << distance.to_usize()?,
        ("SHIFT_RIGHT", [a, distance]) => a >> distance.to_usize()?,
        ("BIT_COUNT", [a]) => a.magnitude().count_ones().into(),
        ("BIT_LENGTH", [a]) => a.bits().into(),
        _ => return None,
    })
}

fn type_of(value: &Value) -> &str {
    match value {
        Value::Nil => "VOID",
        Value::Number(Number::Basic(model::Value::Boolean(_))) => "BOOLEAN",
        Value::Number(Number::Basic(model::Value::Integer(_, bits))) => match bits {
            None => "INTEGER",
            Some(16) => "SHORT INTEGER",
            Some(32) => "MEDIUM INTEGER",
            Some(64) => "LONG INTEGER",
            Some(_) => "LONGER INTEGER",
        },
        Value::Number(Number::Basic(_)) => "FLOAT",
        Value::Number(Number::Single(_)) => "SINGLE FLOAT",
        Value::Number(Number::Double(_)) => "DOUBLE FLOAT",
        Value::Number(Number::Decimal(..) | Number::NegativeZero) => "LONG DOUBLE FLOAT",
        Value::Number(Number::Complex(..)) => "COMPLEX",
        Value::Character('\0'..='\u{FF}') => "CHARACTER",
        Value::Character(_) => "WIDE CHARACTER",
        Value::Text(_) => "STRING",
        Value::List(_) => "LIST",
        Value::Tuple(_) => "TUPLE",
        Value::Dictionary(_) => "DICTIONARY",
        Value::Object(class, _) => class,
        Value::Function(_) => "FUNCTION",
        Value::Class(_) => "CLASS",
    }
}
