//! RiLOLCODE's values, and its operators and casts on them. `None` stands for a run-time error.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::rilolcode::model;
use crate::rilolcode::number::Number;

type Shared<T> = Rc<RefCell<T>>;

/// No container holds itself, since the scenes make none that does.
#[derive(Clone)]
pub enum Value {
    Nil,
    Number(Number),
    Character(char),
    Text(Rc<str>),
    List(Shared<Vec<Value>>),
    Tuple(Rc<[Value]>),
    Dictionary(Shared<Vec<(Value, Value)>>),
    /// Its class's name, and its attributes.
    Object(Rc<str>, Shared<Vec<(String, Value)>>),
    Function(Rc<str>),
    Class(Rc<str>),
}

pub fn shared<T>(contents: T) -> Shared<T> {
    Rc::new(RefCell::new(contents))
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Number(Number::Basic(model::Value::Boolean(truth)))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Value {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::Number(Number::integer(value))
    }

    /// An element of a string.
    pub fn letter(letter: char) -> Self {
        if letter > '\u{FFFF}' {
            letter.to_string().as_str().into()
        } else {
            Self::Character(letter)
        }
    }

    pub fn as_integer(&self) -> Option<BigInt> {
        let Self::Number(number) = self else { return None };
        number.as_integer()
    }

    /// The value as an operand of arithmetic.
    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Nil => Some(Number::integer(0)),
            Self::Number(number) => Some(number.clone()),
            _ => None,
        }
    }

    pub fn as_text(&self) -> Option<String> {
        matches!(self, Self::Character(_) | Self::Text(_)).then(|| self.to_string())
    }

    /// What a loop through the value meets.
    pub fn items(&self) -> Option<Vec<Self>> {
        match self {
            Self::Character(_) => Some(vec![self.clone()]),
            Self::Text(text) => Some(text.chars().map(Self::letter).collect()),
            Self::List(items) => Some(items.borrow().clone()),
            Self::Tuple(items) => Some(items.to_vec()),
            Self::Dictionary(pairs) => {
                Some(pairs.borrow().iter().map(|pair| pair.0.clone()).collect())
            }
            _ => None,
        }
    }

    pub fn length(&self) -> Option<usize> {
        match self {
            Self::List(items) => Some(items.borrow().len()),
            _ => Some(self.items()?.len()),
        }
    }

    pub fn element(&self, index: &Self) -> Option<Self> {
        match self {
            Self::List(items) => Some(items.borrow()[self.position(index)?].clone()),
            Self::Dictionary(pairs) => Some(pairs.borrow()[self.position(index)?].1.clone()),
            _ => Some(self.items()?.swap_remove(self.position(index)?)),
        }
    }

    pub fn set_element(&self, index: &Self, value: Self) -> Option<()> {
        match (self, self.position(index)) {
            (Self::List(items), Some(position)) => items.borrow_mut()[position] = value,
            (Self::Dictionary(pairs), Some(position)) => pairs.borrow_mut()[position].1 = value,
            (Self::Dictionary(pairs), None) if index.is_key() => {
                pairs.borrow_mut().push((index.clone(), value));
            }
            _ => return None,
        }
        Some(())
    }

    pub fn is_key(&self) -> bool {
        match self {
            Self::Tuple(items) => items.iter().all(Self::is_key),
            _ => !matches!(self, Self::List(_) | Self::Dictionary(_)),
        }
    }

    pub fn position(&self, index: &Self) -> Option<usize> {
        if let Self::Dictionary(pairs) = self {
            return pairs.borrow().iter().position(|(key, _)| key == index);
        }
        let (index, length) = (index.as_integer()?.to_isize()?, self.length()?);
        let position = if index < 0 { length.checked_add_signed(index)? } else { index as usize };
        (position < length).then_some(position)
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::Nil => false,
            Self::Number(number) => !number.equals(&Number::integer(0)),
            Self::Character(letter) => *letter != '\0',
            _ => self.length() != Some(0),
        }
    }

    pub fn apply(&self, operator: &str, other: &Self) -> Option<Self> {
        let choose = |wanted| Some(if self.order(other)? == wanted { other } else { self }.clone());
        match (operator, self.as_number(), other.as_number()) {
            ("IS EQUAL TO", ..) => Some((self == other).into()),
            ("IS NOT EQUAL TO", ..) => Some((self != other).into()),
            _ if operator.starts_with("IS") => {
                Some(model::holds(operator, self.order(other)?).into())
            }
            ("MAXIMA IN", ..) => choose(Ordering::Less),
            ("MINIMA IN", ..) => choose(Ordering::Greater),
            (_, Some(a), Some(b)) => a.apply(operator, &b).map(Self::Number),
            ("PLUS", ..) => self.joined(other),
            ("MULTIPLY BY", None, _) => self.repeated(other),
            ("MULTIPLY BY", ..) => other.repeated(self),
            _ => None,
        }
    }

    fn joined(&self, other: &Self) -> Option<Self> {
        let items = || Some([self.items()?, other.items()?].concat());
        match (self, other) {
            (Self::List(_), Self::List(_)) => Some(Self::List(shared(items()?))),
            (Self::Tuple(_), Self::Tuple(_)) => Some(Self::Tuple(items()?.into())),
            _ => Some((self.as_text()? + &other.as_text()?).as_str().into()),
        }
    }

    fn repeated(&self, count: &Self) -> Option<Self> {
        let count = count.as_integer()?.max(BigInt::ZERO).to_usize()?;
        let items = || Some(vec![self.items()?; count].concat());
        match self {
            Self::List(_) => Some(Self::List(shared(items()?))),
            Self::Tuple(_) => Some(Self::Tuple(items()?.into())),
            _ => Some(self.as_text()?.repeat(count).as_str().into()),
        }
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.order(b),
            (Self::List(_), Self::List(_)) | (Self::Tuple(_), Self::Tuple(_)) => {
                let (a, b) = (self.items()?, other.items()?);
                let difference = a.iter().zip(&b).find(|(x, y)| x != y);
                difference.map_or(Some(a.len().cmp(&b.len())), |(x, y)| x.order(y))
            }
            _ => Some(self.as_text()?.cmp(&other.as_text()?)),
        }
    }

    /// Strings are not read as numbers, since the scenes cast none that spells one.
    pub fn cast(&self, type_name: &str) -> Option<Self> {
        let code = || match self {
            Self::Character(letter) => Some(u32::from(*letter)),
            _ => self.as_integer()?.to_u32(),
        };
        let character = |last| char::from_u32(code()?).filter(|&c| c <= last).map(Self::Character);
        match (type_name, self) {
            ("STRING", _) => Some(self.to_string().as_str().into()),
            ("BOOLEAN", _) => Some(self.is_true().into()),
            ("CHARACTER", _) => character('\u{FF}'),
            ("WIDE CHARACTER", _) => character('\u{FFFF}'),
            (_, Self::Text(_)) | ("LIST" | "TUPLE", Self::Character(_)) => None,
            ("DICTIONARY", Self::Dictionary(pairs)) => {
                Some(Self::Dictionary(shared(pairs.borrow().clone())))
            }
            ("LIST", _) => Some(Self::List(shared(self.items()?))),
            ("TUPLE", _) => Some(Self::Tuple(self.items()?.into())),
            (_, Self::Character(_)) if type_name.ends_with("INTEGER") => {
                Self::integer(code()?).cast(type_name)
            }
            _ => self.as_number()?.cast(type_name).map(Self::Number),
        }
    }

    /// The printed form inside a container.
    fn quoted(&self) -> String {
        match self {
            Self::Character(letter) => format!("'{letter}'"),
            Self::Text(text) => format!("\"{}\"", text.replace('"', "\\Q")),
            _ => self.to_string(),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nil, Self::Nil) => true,
            (Self::Number(a), Self::Number(b)) => a.equals(b),
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Tuple(a), Self::Tuple(b)) => a == b,
            (Self::Object(_, a), Self::Object(_, b)) => Rc::ptr_eq(a, b),
            (Self::Function(a), Self::Function(b)) | (Self::Class(a), Self::Class(b)) => a == b,
            (Self::Dictionary(a), Self::Dictionary(b)) => {
                let (a, b) = (a.borrow(), b.borrow());
                a.len() == b.len() && a.iter().all(|pair| b.contains(pair))
            }
            _ => self.as_text().is_some_and(|text| Some(text) == other.as_text()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let listed = |items: &[Self]| Vec::from_iter(items.iter().map(Self::quoted)).join(", ");
        match self {
            Self::Nil => f.write_str("NIL"),
            Self::Number(number) => number.fmt(f),
            Self::Character(letter) => letter.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::List(items) => write!(f, "[{}]", listed(&items.borrow())),
            Self::Tuple(items) if items.len() == 1 => write!(f, "({},)", listed(items)),
            Self::Tuple(items) => write!(f, "({})", listed(items)),
            Self::Dictionary(pairs) => {
                let entry = |(key, value): &(Self, Self)| key.quoted() + ": " + &value.quoted();
                write!(f, "{{{}}}", Vec::from_iter(pairs.borrow().iter().map(entry)).join(", "))
            }
            Self::Object(class, _) => write!(f, "<{class} object>"),
            Self::Function(name) => write!(f, "<function {name}>"),
            Self::Class(name) => write!(f, "<class {name}>"),
        }
    }
}
