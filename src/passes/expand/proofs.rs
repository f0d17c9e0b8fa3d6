//! Tests that a value is a cell of some kind, and the [proofs](crate::ir::Claim) that tie loads to them.

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::layout::{CellKind, KIND_MASK, header_with_type};
use crate::abi::tag;
use crate::ir::{AliasClass, Binary, Block, Claim, Emit, Op, Type, Value};
use crate::passes::analysis::infer::{Facts, Kinds};
use crate::passes::analysis::set::Set;

/// The kinds of cell that have a length, in order.
const WITH_LENGTH: [(CellKind, Kinds); 5] = [
    (CellKind::List, Kinds::LIST),
    (CellKind::Tuple, Kinds::TUPLE),
    (CellKind::String, Kinds::STRING_CELL),
    (CellKind::Dictionary, Kinds::DICTIONARY),
    (CellKind::Bitset, Kinds::BITSET),
];

impl Expander<'_> {
    /// A pi node becomes a proof if it says anything about cells. Loads may rely on it directly, or
    /// once it has been passed to a block, or stored and loaded again.
    pub(super) fn pi(&mut self, pi: Value) -> Held {
        let tested = self.args(pi)[0];
        let (before, after, held) = (self.facts(tested), self.facts(pi), self.held(tested));
        let is_news = !before.has_same_cells(after)
            || after.is(Kinds::IN_A_CELL) && !before.is(Kinds::IN_A_CELL);
        match held {
            Held::Plain(_) if is_news => {
                let word = self.tagged(tested);
                self.code.emit(Op::Refine(self.claim(after)), &[word]).into()
            }
            _ => self.as_part(held, pi),
        }
    }

    /// The word of `value` without its proofs, so that tests and arithmetic are free to move.
    pub(super) fn tagged(&mut self, value: Value) -> Value {
        let mut word = self.in_form(value, Form::TAGGED).first();
        while let Op::Refine(_) = self.code.function()[word].op {
            word = self.code.function()[word].args[0];
        }
        word
    }

    /// The test that shows a word to have these `facts`, given that it has them if it is of their kinds.
    fn claim(&self, facts: &Facts) -> Claim {
        let with_length = || WITH_LENGTH.iter().filter(|(_, kinds)| facts.may_be(*kinds));
        match (
            &facts.classes,
            facts.unboxed_type(),
            with_length().next(),
            with_length().next_back(),
        ) {
            (&Set::One(class), ..) if facts.is(Kinds::OBJECT) => {
                Claim::Header(self.tables.header_of(class))
            }
            (_, Some(ty), ..) if facts.is(Kinds::OTHER_NUMBER) => {
                Claim::Header(header_with_type(CellKind::Number, ty))
            }
            (_, _, Some(&(first, _)), Some(&(last, _)))
                if facts.is(Kinds::WITH_LENGTH)
                    && with_length().count() == usize::from(last as u8 - first as u8) + 1 =>
            {
                Claim::Kind(first, last)
            }
            _ => Claim::Untestable,
        }
    }

    /// The address of the cell of `value`, whose `word` is now `known` to have these facts.
    pub(super) fn cell(&mut self, value: Value, word: Value, known: &Facts) -> Value {
        let facts = self.facts(value);
        let is_given = facts.is(Kinds::IN_A_CELL) && facts.has_same_cells(known);
        self.address(value, word, (!is_given).then(|| self.claim(known)))
    }

    /// The header of `value`, whose `word` is now known to point to a cell.
    pub(super) fn header_of_any(&mut self, value: Value, word: Value) -> Value {
        let claim = (!self.facts(value).is(Kinds::IN_A_CELL)).then_some(Claim::Cell);
        let cell = self.address(value, word, claim);
        self.header(cell)
    }

    /// Without a `claim`, what defines `value` is proof enough. That may be a pi node. Code that is
    /// not optimised needs none, as nothing in it moves.
    fn address(&mut self, value: Value, word: Value, claim: Option<Claim>) -> Value {
        let proof = match (claim.filter(|_| self.known.is_some()), self.held(value)) {
            (Some(claim), _) => self.code.emit(Op::Refine(claim), &[word]),
            (None, Held::Plain(defined)) => defined,
            (None, _) => word,
        };
        self.code.binary_with(Binary::Add, proof, -(tag::CELL as i64))
    }

    /// `cell` is of the new function.
    pub(super) fn header(&mut self, cell: Value) -> Value {
        self.code.load(AliasClass::Fixed, Type::Word, cell, 0)
    }

    /// The word of `value`, if it points to any cell.
    pub(super) fn require_any_cell(&mut self, value: Value, otherwise: Block) -> Value {
        let word = self.tagged(value);
        let others = self.facts(value).without(Kinds::IN_A_CELL);
        if others.is(Kinds::INTEGER) {
            self.require_bits(word, 1, 1, otherwise);
        } else if !others.is_nothing() {
            let cell = self.code.binary_with(Binary::Add, word, -(tag::CELL as i64));
            self.require_bits(cell, tag::CELL_MASK, 0, otherwise);
        }
        word
    }

    /// Whether `value` may be a cell that is none of `kinds`.
    pub(super) fn may_be_other_cell(&self, value: Value, kinds: Kinds) -> bool {
        self.facts(value).without(kinds).may_have_cell()
    }

    /// The address of a cell of one of the `kinds`, which have a length and are neighbours.
    pub(super) fn require_cell(&mut self, value: Value, kinds: Kinds, otherwise: Block) -> Value {
        let word = self.require_any_cell(value, otherwise);
        if self.may_be_other_cell(value, kinds) {
            let Claim::Kind(first, last) = self.claim(&Facts::of(kinds)) else {
                unreachable!("{kinds:?} are not neighbours")
            };
            let header = self.header_of_any(value, word);
            let kind = self.code.binary_with(Binary::And, header, KIND_MASK as i64);
            self.require_between(kind, [first as i64, last as i64], otherwise);
        }
        self.cell(value, word, &self.facts(value).only(kinds))
    }
}
