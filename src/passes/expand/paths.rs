//! The shape of an expanded operation: fast paths that are tried in turn, and then a slow path that
//! calls the runtime.

use super::Expander;
use crate::abi::layout::{CellKind, KIND_MASK};
use crate::abi::tag;
use crate::ir::{Binary, Block, Comparison, Emit, Exit, Type, Value};
use crate::passes::analysis::infer::Kinds;

#[derive(Clone, Copy)]
pub struct Paths {
    /// Where to go if no fast path applies.
    pub slow: Block,
    done: Block,
    pub ty: Type,
}

/// How the slow path can end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slow {
    MaySucceed,
    /// It always reports an error, so the code that follows may rely on the fast path's checks.
    Fails,
}

impl Slow {
    pub fn fails_if(condition: bool) -> Self {
        if condition { Self::Fails } else { Self::MaySucceed }
    }
}

impl Expander<'_> {
    /// Writes the `fast` paths for `call`, which each give a `ty`, and then the slow path. Code
    /// that runs past the last fast path goes on into that.
    pub(super) fn paths(
        &mut self,
        call: Value,
        ty: Type,
        slow: Slow,
        fast: impl FnOnce(&mut Self, Paths),
    ) -> Value {
        self.alternatives(ty, fast, |this, paths| {
            let result = this.call(call);
            if slow == Slow::Fails {
                return this.code.exit(Exit::Unreachable);
            }
            this.finish(paths, result);
        })
    }

    pub(super) fn alternatives(
        &mut self,
        ty: Type,
        fast: impl FnOnce(&mut Self, Paths),
        slow: impl FnOnce(&mut Self, Paths),
    ) -> Value {
        let paths = Paths { slow: self.code.cold_block(), done: self.code.block(), ty };
        fast(self, paths);
        self.code.fall_into(paths.slow);
        let was_hot = std::mem::replace(&mut self.is_hot, false);
        slow(self, paths);
        self.is_hot = was_hot;
        self.code.enter(paths.done);
        if ty == Type::Unit { self.nothing() } else { self.code.param(paths.done, ty) }
    }

    /// Ends a path with a value of the new function.
    pub(super) fn finish(&mut self, paths: Paths, result: Value) {
        let result = (paths.ty != Type::Unit).then(|| self.convert(result, paths.ty));
        self.code.jump(paths.done, result.as_slice());
    }

    /// Writes one fast path, if it `applies`. `path` gets the block to jump to when a check fails,
    /// which is where the next path starts.
    pub(super) fn attempt(
        &mut self,
        paths: Paths,
        applies: bool,
        path: impl FnOnce(&mut Self, Block) -> Value,
    ) {
        if applies {
            let next = self.code.block();
            let result = path(self, next);
            self.finish(paths, result);
            self.code.enter(next);
        }
    }

    /// Whether a word of the new function has `bits` under `mask`.
    pub(super) fn has_bits(&mut self, word: Value, mask: u64, bits: u64) -> Value {
        let masked = self.code.binary_with(Binary::And, word, mask as i64);
        self.code.compare_with(Comparison::Equal, masked, bits as i64)
    }

    pub(super) fn require_bits(&mut self, word: Value, mask: u64, bits: u64, otherwise: Block) {
        let matches = self.has_bits(word, mask, bits);
        self.code.require(matches, otherwise);
    }

    /// The tagged words of values that are all small integers.
    pub(super) fn require_small<const N: usize>(
        &mut self,
        values: [Value; N],
        otherwise: Block,
    ) -> [Value; N] {
        let words = values.map(|value| self.tagged(value));
        let unknown: Vec<Value> = values
            .iter()
            .zip(words)
            .filter(|(value, _)| !self.facts(**value).is_small())
            .map(|(_, word)| word)
            .collect();
        if let Some(tags) = unknown.into_iter().reduce(|a, b| self.code.binary(Binary::Or, a, b)) {
            self.require_bits(tags, 1, 0, otherwise);
        }
        words
    }

    /// The address of the cell that `value` points to, if it points to any.
    pub(super) fn require_any_cell(&mut self, value: Value, otherwise: Block) -> Value {
        let word = self.tagged(value);
        let cell = self.code.binary_with(Binary::Add, word, -(tag::CELL as i64));
        if !self.facts(value).is(Kinds::WITH_LENGTH | Kinds::OBJECT) {
            self.require_bits(cell, tag::CELL_MASK, 0, otherwise);
        }
        cell
    }

    /// Whether `value` may be a cell that is none of `kinds`.
    pub(super) fn may_be_other_cell(&self, value: Value, kinds: Kinds) -> bool {
        let others = self.facts(value).without(kinds);
        !others.range.is_small()
            || others
                .may_be(Kinds::WITH_LENGTH | Kinds::OBJECT | Kinds::FLOAT | Kinds::OTHER_NUMBER)
    }

    /// The address of a cell whose kind is from `first` to `last`, which are the `kinds`.
    pub(super) fn require_cell(
        &mut self,
        value: Value,
        kinds: Kinds,
        [first, last]: [CellKind; 2],
        otherwise: Block,
    ) -> Value {
        let cell = self.require_any_cell(value, otherwise);
        if self.may_be_other_cell(value, kinds) {
            let header = self.code.load_fixed(Type::Word, cell, 0);
            let kind = self.code.binary_with(Binary::And, header, KIND_MASK as i64);
            let offset = self.code.binary_with(Binary::Subtract, kind, first as i64);
            let is_wanted =
                self.code.compare_with(Comparison::Below, offset, last as i64 - first as i64 + 1);
            self.code.require(is_wanted, otherwise);
        }
        cell
    }
}
