//! Proofs: how a load says which test makes it safe.
//!
//! ```text
//! branch (x is a list), yes, no
//! yes:  list = Refine(Kind(List, List)) x
//!       length = Load[Shape +5 refined] list
//! ```
//!
//! A [`Refine`](super::Op::Refine) yields its operand, but stays below the test, even once that has
//! been folded away. The load takes it as its address, so dominance alone keeps the load there too.
//! The one way to move a `Refine` is to test its [`Claim`] again in the new place.
//!
//! A word that is a cell of the right kind wherever it is defined needs no proof.

use super::{AliasClass, Binary, Comparison, Emit, Function, Op, Type, Value};
use crate::abi::layout::{CellKind, KIND_MASK};
use crate::abi::tag;

/// What is known of a refined word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// It points to a cell, so it has a header.
    Cell,
    /// The cell's kind is from the first to the second.
    Kind(CellKind, CellKind),
    /// The cell has this header, which gives its class or its number type.
    Header(u64),
    /// Something that no short test shows. Such a `Refine` is never moved or reused.
    Untestable,
    /// Whatever its second operand, another proof, stands for. It may move wherever that is defined.
    Inherited,
}

impl Claim {
    pub fn is_testable(self) -> bool {
        !matches!(self, Self::Untestable | Self::Inherited)
    }

    /// Writes the test of `word`. The code after each call of `require` must run only if that
    /// condition is true.
    pub fn test<Code: Emit>(
        self,
        code: &mut Code,
        word: Value,
        mut require: impl FnMut(&mut Code, Value),
    ) {
        let address = code.binary_with(Binary::Add, word, -(tag::CELL as i64));
        let low_bits = code.binary_with(Binary::And, address, tag::CELL_MASK as i64);
        let is_cell = code.compare_with(Comparison::Equal, low_bits, 0);
        require(code, is_cell);
        let header = |code: &mut Code| {
            let cell = code.emit(Op::Refine(Self::Cell), &[word]);
            code.load(AliasClass::Fixed, Type::Word, cell, -(tag::CELL as i32))
        };
        let holds = match self {
            Self::Cell => return,
            Self::Kind(first, last) => {
                let header = header(code);
                let kind = code.binary_with(Binary::And, header, KIND_MASK as i64);
                code.is_between(kind, [first as i64, last as i64])
            }
            Self::Header(wanted) => {
                let header = header(code);
                code.compare_with(Comparison::Equal, header, wanted as i64)
            }
            Self::Untestable | Self::Inherited => unreachable!("it has no test"),
        };
        require(code, holds);
    }
}

impl Function {
    /// The word that `address` is a constant distance from.
    pub fn base_of(&self, address: Value) -> Value {
        match self.split_constant(address) {
            (base, _) if base == address => base,
            (base, _) => self.base_of(base),
        }
    }

    pub fn is_refined(&self, address: Value) -> bool {
        matches!(self[self.base_of(address)].op, Op::Refine(_))
    }

    /// Whether `address` may be loaded from wherever it is defined. It may unless a constant has taken
    /// its place, which happens only in code that can never run.
    pub fn is_dereferenceable(&self, address: Value) -> bool {
        let mut pending = vec![address];
        for _ in 0..MOST_CHOICES {
            let Some(address) = pending.pop() else { return true };
            let base = &self[self.base_of(address)];
            match base.op {
                Op::Constant(_) => return false,
                Op::Select => pending.extend(&base.args[1..]),
                Op::Refine(Claim::Inherited) => pending.push(base.args[0]),
                _ => {}
            }
        }
        false
    }
}

/// How many selects and their arms an address is followed through.
const MOST_CHOICES: usize = 16;
