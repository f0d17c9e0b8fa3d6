//! The kinds of value that the warnings track, and the operations that each kind allows.

use self::Kind::*;
use crate::frontend::rilolcode::tree::{
    BuiltinType, ClassId, ExprKind, FunctionId, LibraryItem, Literal, NumberType, Operator, Type,
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Unknown,
    Nil,
    Boolean,
    Integer,
    Float,
    Complex,
    /// Any one of the five above.
    Number,
    Character,
    String,
    Bitset,
    List,
    Tuple,
    Dictionary,
    Object(ClassId),
    Class(ClassId),
    Function(FunctionId),
    Library(LibraryItem),
}

impl Kind {
    pub fn of_literal(literal: &Literal) -> Self {
        match literal {
            Literal::Nil => Nil,
            Literal::Boolean(_) => Boolean,
            Literal::Integer(_) => Integer,
            Literal::Float(..) | Literal::HugeFloat(_) => Float,
            Literal::Complex { .. } => Complex,
            Literal::Character(_) => Character,
            Literal::String(_) => String,
        }
    }

    pub fn of_item(item: LibraryItem) -> Self {
        match item.initial().map(|initial| &initial.kind) {
            Some(ExprKind::Literal(literal)) => Self::of_literal(literal),
            Some(_) => Unknown,
            None => Library(item),
        }
    }

    pub fn of_type(name: Type) -> Self {
        use BuiltinType as T;
        match name {
            Type::Class(class) => Object(class.meaning()),
            Type::Bitset(_) => Bitset,
            Type::Builtin(builtin) => match builtin {
                T::Void => Nil,
                T::Boolean => Boolean,
                T::Number(NumberType::Complex) => Complex,
                T::Number(number) if number.is_integer() => Integer,
                T::Number(_) => Float,
                T::Character | T::WideCharacter => Character,
                T::String => String,
                T::List => List,
                T::Tuple => Tuple,
                T::Dictionary => Dictionary,
            },
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Unknown => "any value",
            Nil => "`NIL`",
            Boolean => "a boolean",
            Integer => "an integer",
            Float => "a float",
            Complex => "a complex number",
            Number => "a number",
            Character => "a character",
            String => "a string",
            Bitset => "a bitset",
            List => "a list",
            Tuple => "a tuple",
            Dictionary => "a dictionary",
            Object(_) => "an object",
            Class(_) => "a class",
            Function(_) | Library(_) => "a function",
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Nil | Boolean | Integer | Float | Complex | Number)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Character | String)
    }

    pub fn is_object(self) -> bool {
        matches!(self, Object(_))
    }

    pub fn is_callable(self) -> bool {
        matches!(self, Class(_) | Function(_) | Library(_))
    }

    pub fn has_elements(self) -> bool {
        matches!(self, Character | String | Tuple) || self.is_mutable_container()
    }

    pub fn is_mutable_container(self) -> bool {
        matches!(self, List | Dictionary | Bitset)
    }

    /// Whether it can be an index, a count or a bound.
    pub fn may_count(self) -> bool {
        matches!(self, Boolean | Integer | Number)
    }

    fn may_be_real(self) -> bool {
        self == Float || self.may_count()
    }

    /// What joining or repeating it gives, if it can be joined.
    fn joined(self) -> Option<Self> {
        match self {
            Character | String => Some(String),
            List | Tuple => Some(self),
            _ => None,
        }
    }

    /// The members of a value that is no object.
    pub fn members(self) -> &'static [&'static str] {
        match self {
            Boolean | Integer | Float => &["POSITIVE"],
            Complex => &["REAL", "IMAG"],
            Number => &["POSITIVE", "REAL", "IMAG"],
            Character | String | Tuple => &["LENGTH", "CONTAINS"],
            List => &["LENGTH", "CONTAINS", "APPEND", "POP"],
            Dictionary => &["LENGTH", "CONTAINS", "REMOVE"],
            Bitset => &["LENGTH"],
            _ => &[],
        }
    }

    /// The members that any such value has.
    pub fn all_members() -> impl Iterator<Item = &'static str> {
        let members = [List, Dictionary, Number].into_iter().flat_map(Self::members);
        std::collections::BTreeSet::from_iter(members.copied()).into_iter()
    }

    fn may_be_ordered_with(self, other: Self) -> bool {
        (self == Unknown || other == Unknown)
            || (self.may_be_real() && other.may_be_real())
            || (self.joined().is_some() && self.joined() == other.joined())
    }

    /// The result, or `None` if the operation must fail.
    pub fn apply(self, operator: Operator, right: Self) -> Option<Self> {
        use Operator::*;
        match operator {
            Equal | NotEqual => Some(Boolean),
            _ if operator.orders() => self.may_be_ordered_with(right).then_some(Boolean),
            _ if self.is_number() && right.is_number() => self.arithmetic(operator, right),
            Add if self == Unknown || right == Unknown => {
                let known = if self == Unknown { right } else { self };
                Some(if known.is_number() { Number } else { known.joined().unwrap_or(Unknown) })
            }
            _ if self == Unknown || right == Unknown => {
                Some(if operator == Multiply { Unknown } else { Number })
            }
            Add => self.joined().filter(|&joined| Some(joined) == right.joined()),
            Multiply if right.may_count() => self.joined(),
            Multiply if self.may_count() => right.joined(),
            _ => None,
        }
    }

    fn arithmetic(self, operator: Operator, right: Self) -> Option<Self> {
        let either = |kind| self == kind || right == kind;
        if either(Complex) {
            (!matches!(operator, Operator::FloorDivide | Operator::Modulo)).then_some(Complex)
        } else if either(Number) {
            Some(Number)
        } else if either(Float) || operator == Operator::Divide {
            Some(Float)
        } else {
            Some(Integer)
        }
    }

    pub fn may_cast_to(self, target: Self) -> bool {
        let is_real = self == Nil || self.may_be_real();
        match target {
            _ if self == Unknown || self == target => true,
            Nil | Boolean | String => true,
            Integer => is_real || matches!(self, Character | String | Bitset),
            Float => is_real || self == String,
            Complex => is_real,
            Character | Bitset => matches!(self, Integer | Number),
            List | Tuple => matches!(self, List | Tuple | Dictionary),
            _ => false,
        }
    }
}
