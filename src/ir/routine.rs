//! The runtime's functions, as the compiler sees them. All that is here comes from their
//! [rows](crate::abi::routines).

use super::Type;
use crate::abi::routines::for_all_routines;

/// What a routine may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Pure,
    Bytes,
    Reads,
    Writes,
    Globals,
    Streams,
}

/// What a routine does with an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Read,
    Changed,
    Permuted,
    Resized,
    Stored,
    Key,
    Sought,
    Spread,
    Merged,
    Reused,
}

struct Row {
    routine: Routine,
    symbol: &'static str,
    effect: Effect,
    parameters: &'static [Type],
    uses: &'static [Use],
    result: Option<Type>,
    is_alike: bool,
}

impl Row {
    /// Refuses, while compiling, a row that writes and does not say what.
    const fn checked(self) -> Self {
        let (mut index, mut changes) = (0, false);
        while index < self.uses.len() {
            changes |= matches!(
                self.uses[index],
                Use::Changed | Use::Permuted | Use::Resized | Use::Reused
            );
            index += 1;
        }
        assert!(changes == matches!(self.effect, Effect::Writes));
        self
    }
}

/// The type and the use that a row's word for a parameter stands for.
macro_rules! parameter {
    (Word) => {
        (Type::Word, Use::Read)
    };
    (Bool) => {
        (Type::Bool, Use::Read)
    };
    (Float) => {
        (Type::Float, Use::Read)
    };
    (Dyn) => {
        (Type::Dyn, Use::Read)
    };
    ($use:ident) => {
        (Type::Dyn, Use::$use)
    };
}

/// The type that its word for a result stands for, and whether that is `Alike`.
macro_rules! result {
    (Never) => {
        (None::<Type>, false)
    };
    (Alike) => {
        (Some(Type::Dyn), true)
    };
    ($result:ident) => {
        (Some(Type::$result), false)
    };
}

macro_rules! declare {
    ($($effect:ident $name:ident = $($_path:ident)::+ ($($_parameter:ident: $ty:ident),*) -> $result:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Routine {
            $($name),*
        }

        static ROWS: &[Row] = &[$(Row {
            routine: Routine::$name,
            symbol: concat!("esoc_", stringify!($name)),
            effect: Effect::$effect,
            parameters: &[$(parameter!($ty).0),*],
            uses: &[$(parameter!($ty).1),*],
            result: result!($result).0,
            is_alike: result!($result).1,
        }.checked()),*];
    };
}

for_all_routines!(declare);

impl Routine {
    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        let row = ROWS.iter().find(|row| row.symbol.strip_prefix("esoc_") == Some(name));
        row.map(|row| row.routine)
    }

    pub fn symbol(self) -> &'static str {
        self.row().symbol
    }

    pub fn effect(self) -> Effect {
        self.row().effect
    }

    pub fn parameters(self) -> &'static [Type] {
        self.row().parameters
    }

    /// One for each parameter.
    pub fn uses(self) -> &'static [Use] {
        self.row().uses
    }

    /// `None` if it never returns.
    pub fn result(self) -> Option<Type> {
        self.row().result
    }

    /// Whether a sequence that it makes holds its elements as those among its arguments do.
    pub fn makes_alike(self) -> bool {
        self.row().is_alike
    }

    /// The index of the argument that it uses so.
    pub fn argument(self, wanted: Use) -> Option<usize> {
        self.uses().iter().position(|&it| it == wanted)
    }

    /// The index of the container that it writes to.
    pub fn target(self) -> Option<usize> {
        self.uses().iter().position(|it| matches!(it, Use::Changed | Use::Permuted | Use::Resized))
    }

    /// Whether it may use the input, the output or the stack/queue.
    pub fn uses_streams(self) -> bool {
        matches!(self.effect(), Effect::Bytes | Effect::Streams)
    }

    /// Whether it may make cells, and then return.
    pub fn may_allocate(self) -> bool {
        !matches!(self.effect(), Effect::Pure | Effect::Bytes) && self.result().is_some()
    }

    /// Whether it may end the program with an error that names the line of its call.
    pub fn may_blame_a_line(self) -> bool {
        use Routine::{PopNewest, PopOldest, Sleep, WriteByte, WriteBytes, WriteWord};
        self.effect() != Effect::Pure
            && !matches!(self, WriteByte | WriteBytes | WriteWord | PopNewest | PopOldest | Sleep)
    }
}
