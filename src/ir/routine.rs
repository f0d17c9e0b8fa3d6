//! The runtime's functions, as the compiler sees them.

use super::Type;
use crate::abi::routines::for_all_routines;

/// What a routine may do. Each level includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Pure,
    Reads,
    Writes,
    Streams,
}

macro_rules! result_type {
    (Never) => {
        None
    };
    ($result:ident) => {
        Some(Type::$result)
    };
}

macro_rules! declare {
    ($($effect:ident $name:ident = $($_path:ident)::+ ($($_parameter:ident: $ty:ident),*) -> $result:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[cfg_attr(test, derive(strum::EnumString))]
pub enum Routine {
            $($name),*
        }

        impl Routine {
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => concat!("esoc_", stringify!($name))),*
                }
            }

            pub fn effect(self) -> Effect {
                match self {
                    $(Self::$name => Effect::$effect),*
                }
            }

            pub fn parameters(self) -> &'static [Type] {
                match self {
                    $(Self::$name => &[$(Type::$ty),*]),*
                }
            }

            /// `None` if it never returns.
            pub fn result(self) -> Option<Type> {
                match self {
                    $(Self::$name => result_type!($result)),*
                }
            }
        }
    };
}

for_all_routines!(declare);

impl Routine {
    /// Whether it may end the program with an error that names the line of its call.
    pub fn may_blame_a_line(self) -> bool {
        use Routine::{PopNewest, PopOldest, Sleep, WriteByte, WriteBytes, WriteWord};
        self.effect() != Effect::Pure
            && !matches!(self, WriteByte | WriteBytes | WriteWord | PopNewest | PopOldest | Sleep)
    }
}
