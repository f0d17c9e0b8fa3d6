//! The built-in libraries, and the names that each gives.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LibraryItem {
    /// The only item that is not a function.
    Pi,
    Abs,
    Sqrt,
    Pow,
    Floor,
    Ceil,
    Sin,
    Cos,
    Exp,
    Log,
    Upper,
    Lower,
    Trim,
    Split,
    Join,
    Find,
    Substring,
    Exit,
    Sleep,
    Random,
}

/// What `USE` can name without a file.
pub const LIBRARIES: [(&str, &[LibraryItem]); 4] = {
    use LibraryItem::*;
    [
        ("STDIO", &[]),
        ("MATH", &[Pi, Abs, Sqrt, Pow, Floor, Ceil, Sin, Cos, Exp, Log]),
        ("STRING", &[Upper, Lower, Trim, Split, Join, Find, Substring]),
        ("STDLIB", &[Exit, Sleep, Random]),
    ]
};

impl LibraryItem {
    pub fn name(self) -> &'static str {
        self.signature().0
    }

    pub fn parameters(self) -> &'static [&'static str] {
        self.signature().1
    }

    /// How many arguments a call may have.
    pub fn arity(self) -> RangeInclusive<usize> {
        let most = self.parameters().len();
        most - usize::from(self == Self::Split)..=most
    }

    fn signature(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Pi => ("PI", &[]),
            Self::Abs => ("ABS", &["x"]),
            Self::Sqrt => ("SQRT", &["x"]),
            Self::Pow => ("POW", &["x", "y"]),
            Self::Floor => ("FLOOR", &["x"]),
            Self::Ceil => ("CEIL", &["x"]),
            Self::Sin => ("SIN", &["x"]),
            Self::Cos => ("COS", &["x"]),
            Self::Exp => ("EXP", &["x"]),
            Self::Log => ("LOG", &["x"]),
            Self::Upper => ("UPPER", &["s"]),
            Self::Lower => ("LOWER", &["s"]),
            Self::Trim => ("TRIM", &["s"]),
            Self::Split => ("SPLIT", &["s", "sep"]),
            Self::Join => ("JOIN", &["list", "sep"]),
            Self::Find => ("FIND", &["s", "part"]),
            Self::Substring => ("SUBSTRING", &["s", "start", "length"]),
            Self::Exit => ("EXIT", &["status"]),
            Self::Sleep => ("SLEEP", &["milliseconds"]),
            Self::Random => ("RANDOM", &["a", "b"]),
        }
    }
}
