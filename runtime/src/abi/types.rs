//! The types that a value can be cast to.

/// Defines [`NumberType`] and its tables from one row for each type.
macro_rules! number_types {
    ($($variant:ident: $name:literal, $bits:expr;)*) => {
        /// The number types, in the order of promotion: mixed arithmetic yields the greater type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum NumberType {
            $($variant),*
        }

        impl NumberType {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            const AS_BUILTIN: &[BuiltinType] = &[$(BuiltinType::Number(Self::$variant)),*];

            /// The type's name as programs write it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }

            /// For a sized type, the width of the signed integers whose bounds it has.
            pub fn bits(self) -> Option<u32> {
                match self {
                    $(Self::$variant => $bits),*
                }
            }
        }
    };
}

number_types! {
    Integer: "INTEGER", None;
    ShortInteger: "SHORT INTEGER", Some(16);
    MediumInteger: "MEDIUM INTEGER", Some(32);
    LongInteger: "LONG INTEGER", Some(64);
    LongerInteger: "LONGER INTEGER", Some(128);
    Float: "FLOAT", None;
    SingleFloat: "SINGLE FLOAT", Some(32);
    DoubleFloat: "DOUBLE FLOAT", Some(64);
    LongDoubleFloat: "LONG DOUBLE FLOAT", Some(128);
    Complex: "COMPLEX", None;
}

impl NumberType {
    /// Whether this is `INTEGER` or one of its sized forms.
    pub fn is_integer(self) -> bool {
        self < Self::Float
    }

    /// Whether its cell is a [`FixedWidthNumber`](super::layout::FixedWidthNumber).
    pub fn is_fixed_width(self) -> bool {
        !matches!(self, Self::Integer | Self::Float | Self::LongDoubleFloat)
    }

    /// How many words its unboxed form takes.
    pub fn words(self) -> usize {
        if matches!(self, Self::LongerInteger | Self::Complex) { 2 } else { 1 }
    }

    /// The least and the greatest integer of a sized type.
    pub fn bounds(self) -> Option<(i128, i128)> {
        let unused = i128::BITS - self.bits()?;
        Some((i128::MIN >> unused, i128::MAX >> unused))
    }
}

/// Any type but a bitset or a class, which take more than a code to describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BuiltinType {
    Void,
    Boolean,
    Number(NumberType),
    Character,
    WideCharacter,
    String,
    List,
    Tuple,
    Dictionary,
}

impl BuiltinType {
    pub const INTEGER: Self = Self::Number(NumberType::Integer);
    pub const FLOAT: Self = Self::Number(NumberType::Float);

    /// Every built-in type. A type's code is its index here.
    pub const ALL: [Self; 8 + NumberType::ALL.len()] = {
        use BuiltinType::*;
        let before = [Void, Boolean];
        let after = [Character, WideCharacter, String, List, Tuple, Dictionary];
        let mut all = [Void; _];
        let (start, rest) = all.split_at_mut(before.len());
        let (numbers, end) = rest.split_at_mut(NumberType::ALL.len());
        start.copy_from_slice(&before);
        numbers.copy_from_slice(NumberType::AS_BUILTIN);
        end.copy_from_slice(&after);
        all
    };

    /// The type's name as programs write it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Void => "VOID",
            Self::Boolean => "BOOLEAN",
            Self::Number(number) => number.name(),
            Self::Character => "CHARACTER",
            Self::WideCharacter => "WIDE CHARACTER",
            Self::String => "STRING",
            Self::List => "LIST",
            Self::Tuple => "TUPLE",
            Self::Dictionary => "DICTIONARY",
        }
    }

    /// What generated code passes for this type.
    pub fn code(self) -> i64 {
        Self::ALL.iter().position(|&listed| listed == self).expect("every type is listed") as i64
    }

    pub fn from_code(code: i64) -> Self {
        Self::ALL[code as usize]
    }
}
