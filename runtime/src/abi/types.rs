//! The types that a value can be cast to.

/// The number types, in the order of promotion: mixed arithmetic yields the greater type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NumberType {
    Integer,
    ShortInteger,
    MediumInteger,
    LongInteger,
    LongerInteger,
    Float,
    SingleFloat,
    DoubleFloat,
    LongDoubleFloat,
    Complex,
}

impl NumberType {
    /// Whether this is `INTEGER` or one of its sized forms.
    pub fn is_integer(self) -> bool {
        self < Self::Float
    }
}

/// Any type but a bitset or a class, which take more than a code to describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// A type's code is its place here.
    const ALL: [Self; 18] = [
        Self::Void,
        Self::Boolean,
        Self::INTEGER,
        Self::Number(NumberType::ShortInteger),
        Self::Number(NumberType::MediumInteger),
        Self::Number(NumberType::LongInteger),
        Self::Number(NumberType::LongerInteger),
        Self::FLOAT,
        Self::Number(NumberType::SingleFloat),
        Self::Number(NumberType::DoubleFloat),
        Self::Number(NumberType::LongDoubleFloat),
        Self::Number(NumberType::Complex),
        Self::Character,
        Self::WideCharacter,
        Self::String,
        Self::List,
        Self::Tuple,
        Self::Dictionary,
    ];

    /// What generated code passes for this type.
    pub fn code(self) -> i64 {
        Self::ALL.iter().position(|&listed| listed == self).expect("every type is listed") as i64
    }

    pub fn from_code(code: i64) -> Self {
        Self::ALL[code as usize]
    }
}
