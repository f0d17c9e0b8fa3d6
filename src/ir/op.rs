//! What instructions do.

use super::{
    Access, AliasClass, Claim, ClassId, DataId, Effect, FunctionId, Global, Member, NameId,
    Routine, StandsFor, Type, Variable,
};
use crate::abi::layout::CellKind;
use crate::abi::types::BuiltinType;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A block's parameter.
    Parameter,
    /// The bits of a value of any type.
    Constant(i64),
    /// The address of constant data; for a string or an object, its dynamic value.
    Data(DataId),
    /// The address of the state that is shared with the runtime.
    State,

    Unary(Unary),
    Binary(Binary),
    Compare(Comparison),
    /// `condition, if_true, if_false`
    Select,

    /// `word`: the same word, of which a test has shown this. It stays below that test.
    Refine(Claim),
    Load(Access),
    /// The operands of the access, and then the value.
    Store(Access),
    /// Says that the runtime may just have written memory of this class. It takes no code.
    Clobber(AliasClass),
    Get(Variable),
    Set(Variable),
    LoadGlobal(Global),
    StoreGlobal(Global),

    /// Yields the callee's first result.
    Call(FunctionId),
    /// `call`: the result with this index of the call just before.
    Result(u8),
    Runtime(Routine),
    /// A `Bool` that is true in the end, but may be taken to be false. Branching on it keeps a way
    /// into a function's fallback code, for guards that are moved there.
    Anchor,
    Mark(Mark),

    Dynamic(Dynamic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(strum::EnumString))]
pub enum Unary {
    Not,
    /// A narrower integer as a `Word`.
    Extend,
    /// A `Word`'s low `Byte`.
    Truncate,
    /// How many of a `Word`'s bits are set, and how many are clear above the highest that is.
    CountOnes,
    LeadingZeros,
    /// The [`reciprocal`] of a `Byte`, as a `Word`.
    Reciprocal,
    /// Whether its operand, a checked addition, subtraction or multiplication, overflowed.
    Overflowed,
    FloatNegate,
    FloatAbs,
    FloatSqrt,
    FloatToSingle,
    SingleToFloat,
    WordToFloat,
    /// Rounds toward zero. Any result may come of a float that does not fit.
    FloatToWord,
    FloatToBits,
    /// They are the lower half of a `Word`.
    SingleToBits,
    BitsToFloat,
    /// A `Vector` of the same `Float` twice.
    Splat,
}

/// Multiplying a byte by this and dropping 16 bits divides it by `divisor`, or gives 0 if that is
/// 0.
pub fn reciprocal(divisor: u8) -> u32 {
    65536_u32.checked_div(divisor.into()).map_or(0, |quotient| quotient + 1)
}

/// The word whose wrapping product with `odd` is 1.
pub fn inverse(odd: i64) -> i64 {
    // Each of Newton's steps doubles the number of correct bits.
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(guess))))
}

/// Both operands and the result have one type. Integers wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(strum::EnumString))]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// The upper word of the product.
    MultiplyHigh,
    SignedMultiplyHigh,
    /// The result of a checked operation is used only where it has not [`Unary::Overflowed`].
    CheckedAdd,
    CheckedSubtract,
    CheckedMultiply,
    /// Signed, toward zero. The divisor must be positive.
    Divide,
    Remainder,
    /// Neither operand may be negative, nor the divisor 0.
    NaturalDivide,
    NaturalRemainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    SignedShiftRight,
    RotateLeft,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
}

impl Binary {
    /// The same operation without its check for overflow.
    pub fn unchecked(self) -> Self {
        match self {
            Self::CheckedAdd => Self::Add,
            Self::CheckedSubtract => Self::Subtract,
            Self::CheckedMultiply => Self::Multiply,
            other => other,
        }
    }

    pub fn is_checked(self) -> bool {
        self != self.unchecked()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(strum::EnumString))]
pub enum Comparison {
    Equal,
    /// Unsigned less than.
    Below,
    /// Signed less than.
    Less,
    FloatEqual,
    FloatLess,
    FloatLessOrEqual,
    /// Neither operand is a NaN.
    FloatOrdered,
}

/// The operations on dynamic values that are never left to the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dynamic {
    /// The dynamic value of a `Bool`, a `Float`, or a `Word` that fits in 32 signed bits.
    Box,
    /// Whether the operand passes the test.
    Is(Test),
    /// A list or a tuple of the operands.
    NewSequence(CellKind),
    /// An object whose attributes are the operands. An unset operand is set before it is read.
    NewObject(ClassId),
    /// `object`, which has this attribute
    GetField(Member),
    /// `object, value`, where the object has this attribute
    SetField(Member),
    /// `value, condition`: a pi node. It is the value, which is that operand of a condition whose outcome
    /// is known. It lets inference say more about a value in one branch than in the other.
    Pi { operand: u8, outcome: bool },
}

/// What front ends leave for a debugger or a drawing, when asked to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// A statement with this text starts.
    Statement(DataId),
    /// The statement's condition turned out so.
    Outcome(bool),
    /// `value`: the variable has this value now.
    Assigned(NameId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Unset,
    Type(BuiltinType),
    Class(ClassId),
    StandsFor(StandsFor),
    /// An object with this attribute.
    HasField(Member),
}

impl Test {
    pub const NIL: Self = Self::Type(BuiltinType::Void);
}

impl Op {
    /// Whether such a value belongs to no block, and can be used anywhere in its function.
    pub fn is_floating(self) -> bool {
        matches!(self, Op::Constant(_) | Op::Data(_) | Op::State)
    }

    pub fn is_checked(self) -> bool {
        matches!(self, Op::Binary(op) if op.is_checked())
    }

    /// Whether it divides integers.
    pub fn is_division(self) -> bool {
        use Binary::{Divide, NaturalDivide, NaturalRemainder, Remainder};
        matches!(self, Op::Binary(Divide | Remainder | NaturalDivide | NaturalRemainder))
    }

    /// Whether it may run early or needlessly: it cannot fail, and only its operands matter.
    pub fn is_speculable(self) -> bool {
        match self {
            _ if self.is_division() => false,
            Op::Unary(_) | Op::Binary(_) | Op::Compare(_) | Op::Select => true,
            Op::Refine(claim) => claim == Claim::Inherited,
            Op::Runtime(routine) => routine.effect() == Effect::Pure,
            _ => false,
        }
    }

    /// Whether a second one with the same operands can reuse the first one's result.
    pub fn is_repeatable(self) -> bool {
        match self {
            Op::Unary(_) | Op::Binary(_) | Op::Dynamic(Dynamic::Is(_)) => true,
            Op::Refine(claim) => claim != Claim::Untestable,
            Op::Load(access) => access.class.is_immutable(),
            _ => self.is_speculable(),
        }
    }

    /// Whether it must run even if nothing uses its result.
    pub fn has_effect(self) -> bool {
        match self {
            Op::Store(_) | Op::Clobber(_) | Op::Set(_) | Op::StoreGlobal(_) => true,
            Op::Call(_) | Op::Mark(_) => true,
            Op::Dynamic(dynamic) => matches!(dynamic, Dynamic::SetField(_)),
            Op::Runtime(routine) => routine.effect() != Effect::Pure,
            _ => false,
        }
    }

    /// The type of its result, unless that depends on more than the type of its last operand.
    pub fn result_type(self, last_operand: Option<Type>) -> Option<Type> {
        use Unary::*;
        Some(match self {
            Op::Unary(Not | Overflowed)
            | Op::Compare(_)
            | Op::Anchor
            | Op::Dynamic(Dynamic::Is(_)) => Type::Bool,
            Op::Unary(Truncate) => Type::Byte,
            Op::Unary(Extend | Reciprocal | FloatToWord | FloatToBits | SingleToBits)
            | Op::Unary(CountOnes | LeadingZeros)
            | Op::State
            | Op::Refine(_) => Type::Word,
            Op::Unary(SingleToFloat | WordToFloat | BitsToFloat) => Type::Float,
            Op::Unary(FloatToSingle) => Type::Single,
            Op::Unary(Splat) => Type::Vector,
            Op::Unary(FloatNegate | FloatAbs | FloatSqrt) | Op::Binary(_) | Op::Select => {
                return last_operand;
            }
            Op::Store(_) | Op::Set(_) | Op::StoreGlobal(_) | Op::Mark(_) => Type::Unit,
            Op::Clobber(_) | Op::Dynamic(Dynamic::SetField(_)) => Type::Unit,
            Op::Dynamic(_) => Type::Dyn,
            Op::Runtime(routine) => routine.result().unwrap_or(Type::Unit),
            Op::Parameter | Op::Constant(_) | Op::Data(_) => return None,
            Op::Load(_) | Op::Get(_) | Op::LoadGlobal(_) | Op::Call(_) | Op::Result(_) => {
                return None;
            }
        })
    }
}
