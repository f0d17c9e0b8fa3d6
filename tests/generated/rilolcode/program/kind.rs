//! The kinds of value that a generated program means its variables to hold.

use super::Generator;

#[derive(Clone, PartialEq)]
pub enum Kind {
    Integer,
    Float,
    /// A real number of any type, or a boolean.
    Number,
    Boolean,
    Character,
    /// A string that is not empty.
    Text,
    Bits,
    /// Anything but a container that could hold itself.
    Any,
    /// A list that is not empty.
    List(Box<Kind>),
    Pair(Box<Kind>, Box<Kind>),
    /// Keys, then values. It always has the key that [`Kind::anchor`] gives.
    Dictionary(Box<Kind>, Box<Kind>),
    /// An object of any of the program's classes.
    Object,
    Callback,
}

impl Kind {
    pub const SCALARS: [Self; 6] =
        [Self::Integer, Self::Float, Self::Number, Self::Boolean, Self::Character, Self::Text];

    /// Whether a value of this kind will do where `wanted` is asked for.
    pub fn fits(&self, wanted: &Self) -> bool {
        match wanted {
            Self::Number => self.is_numeric() || *self == Self::Boolean,
            Self::Any => !self.holds_any() || self == wanted,
            _ => self == wanted,
        }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::Number)
    }

    fn holds_any(&self) -> bool {
        match self {
            Self::Any => true,
            Self::List(element) | Self::Dictionary(_, element) => element.holds_any(),
            Self::Pair(first, second) => first.holds_any() || second.holds_any(),
            _ => false,
        }
    }

    /// The key that is in every dictionary with keys of this kind.
    pub fn anchor(&self) -> &'static str {
        match self {
            Self::Text | Self::Character => "\"k\"",
            Self::Pair(..) => "(0, 0)",
            _ => "0",
        }
    }
}

impl Generator {
    /// A kind from the program's palette.
    pub(super) fn usual_kind(&mut self) -> Kind {
        self.palette[self.rng.usize(..self.palette.len())].clone()
    }

    /// A kind with at most `depth` levels of containers.
    pub(super) fn new_kind(&mut self, depth: u32) -> Kind {
        let inner = |this: &mut Self| Box::new(this.new_kind(depth - 1));
        match self.rng.u32(..if depth == 0 { 14 } else { 22 }) {
            0..=2 if !self.classes.is_empty() => Kind::Object,
            3 if !self.callbacks.is_empty() => Kind::Callback,
            0..=3 => Kind::Integer,
            4..=6 => Kind::Float,
            7..=8 => Kind::Number,
            9..=10 => Kind::Text,
            11..=12 => Kind::Any,
            13 => self.pick(&[Kind::Boolean, Kind::Character, Kind::Bits]),
            14..=18 => Kind::List(inner(self)),
            19 => Kind::Pair(inner(self), inner(self)),
            _ => {
                let point = Kind::Pair(Box::new(Kind::Integer), Box::new(Kind::Number));
                let key =
                    self.pick(&[Kind::Integer, Kind::Number, Kind::Text, Kind::Character, point]);
                Kind::Dictionary(Box::new(key), inner(self))
            }
        }
    }
}
