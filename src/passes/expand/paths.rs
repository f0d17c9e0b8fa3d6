//! The shape of an expanded operation: fast paths that are tried in turn, and then a slow path that
//! calls the runtime.

use super::Expander;
use super::representation::{Form, Held};
use crate::ir::{Binary, Block, Comparison, Emit, Exit, Value};
use crate::passes::analysis::infer::Kinds;

#[derive(Clone, Copy)]
pub struct Paths {
    /// Where to go if no fast path applies.
    pub slow: Block,
    done: Block,
    pub form: Form,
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
    /// Writes the `fast` paths for `call`, which each give a value for `form`, and then the slow path.
    /// Code that runs past the last fast path goes on into that.
    pub(super) fn paths(
        &mut self,
        call: Value,
        form: impl Into<Form>,
        slow: Slow,
        fast: impl FnOnce(&mut Self, Paths),
    ) -> Held {
        self.alternatives(form.into(), fast, |this, paths| {
            let result = this.call(call);
            if slow == Slow::Fails {
                return this.code.exit(Exit::Unreachable);
            }
            this.finish(paths, result);
        })
    }

    /// The same with one fast path, which gets the block of the slow one.
    pub(super) fn path<Result: Into<Held>>(
        &mut self,
        call: Value,
        form: impl Into<Form>,
        slow: Slow,
        fast: impl FnOnce(&mut Self, Block) -> Result,
    ) -> Held {
        self.paths(call, form, slow, |this, paths| {
            let result = fast(this, paths.slow);
            this.finish(paths, result);
        })
    }

    /// A `slow` way to a value, and in hot code a `fast` one before it.
    pub(super) fn inline_if_hot(
        &mut self,
        form: Form,
        fast: impl FnOnce(&mut Self, Block) -> Held,
        slow: impl FnOnce(&mut Self) -> Held,
    ) -> Held {
        if self.is_hot { self.usually(form, fast, slow) } else { slow(self) }
    }

    /// A `fast` way to a value, which gets the block of a `slow` way that is cold.
    pub(super) fn usually(
        &mut self,
        form: Form,
        fast: impl FnOnce(&mut Self, Block) -> Held,
        slow: impl FnOnce(&mut Self) -> Held,
    ) -> Held {
        self.alternatives(
            form,
            |this, paths| {
                let result = fast(this, paths.slow);
                this.finish(paths, result);
            },
            |this, paths| {
                let result = slow(this);
                this.finish(paths, result);
            },
        )
    }

    fn alternatives(
        &mut self,
        form: Form,
        fast: impl FnOnce(&mut Self, Paths),
        slow: impl FnOnce(&mut Self, Paths),
    ) -> Held {
        let paths = Paths { slow: self.code.cold_block(), done: self.code.block(), form };
        fast(self, paths);
        self.code.fall_into(paths.slow);
        let was_hot = std::mem::replace(&mut self.is_hot, false);
        slow(self, paths);
        self.is_hot = was_hot;
        self.code.enter(paths.done);
        self.param(paths.done, form)
    }

    /// Writes `fast` paths. If none applies, the code leaves for `otherwise`.
    pub(super) fn one_of(
        &mut self,
        form: Form,
        otherwise: Block,
        fast: impl FnOnce(&mut Self, Paths),
    ) -> Held {
        let paths = Paths { slow: otherwise, done: self.code.block(), form };
        fast(self, paths);
        self.code.jump(otherwise, &[]);
        self.code.enter(paths.done);
        self.param(paths.done, form)
    }

    /// An `if` with two arms that each give a value for `form`.
    pub(super) fn either<Result: Into<Held>>(
        &mut self,
        form: Form,
        condition: Value,
        mut arm: impl FnMut(&mut Self, bool) -> Result,
    ) -> Held {
        let [if_true, if_false, done] = [(); 3].map(|()| self.code.block());
        self.code.branch(condition, if_true, if_false);
        for (block, outcome) in [(if_true, true), (if_false, false)] {
            self.code.enter(block);
            let result = arm(self, outcome).into();
            self.code.jump(done, &result.parts()[..form.parts().len()]);
        }
        self.code.enter(done);
        self.param(done, form)
    }

    /// Ends a path with a value of the new function.
    pub(super) fn finish(&mut self, paths: Paths, result: impl Into<Held>) {
        let result = self.convert(result.into(), paths.form);
        self.code.jump(paths.done, &result.parts()[..paths.form.parts().len()]);
    }

    /// Writes one fast path, if it `applies`. `path` gets the block to jump to when a check fails,
    /// which is where the next path starts.
    pub(super) fn attempt<Result: Into<Held>>(
        &mut self,
        paths: Paths,
        applies: bool,
        path: impl FnOnce(&mut Self, Block) -> Result,
    ) {
        if applies {
            let next = self.code.block();
            let result = path(self, next);
            self.finish(paths, result);
            self.code.enter(next);
        }
    }

    /// The same for a path that takes floats, where anything else is unlikely. The paths after it must
    /// give the right result for floats too, since [guards are merged](crate::passes::machine::guards::widen).
    pub(super) fn attempt_on_floats(
        &mut self,
        paths: Paths,
        path: impl FnOnce(&mut Self, Block) -> Held,
    ) {
        self.attempt(paths, true, path);
        self.mark_unlikely();
    }

    pub(super) fn mark_unlikely(&mut self) {
        let block = self.code.current();
        self.code.function()[block].unlikely = true;
    }

    /// Whether a word of the new function has `bits` under `mask`.
    pub(super) fn has_bits(&mut self, word: Value, mask: u64, bits: u64) -> Value {
        let masked = self.code.binary_with(Binary::And, word, mask as i64);
        if mask == 1 && bits == 1 {
            // Machines test a bit only against zero.
            let is_clear = self.code.compare_with(Comparison::Equal, masked, 0);
            return self.code.not(is_clear);
        }
        self.code.compare_with(Comparison::Equal, masked, bits as i64)
    }

    pub(super) fn require_bits(&mut self, word: Value, mask: u64, bits: u64, otherwise: Block) {
        let matches = self.has_bits(word, mask, bits);
        self.code.require(matches, otherwise);
    }

    /// The tagged words of values that are all small integers. One that is always a boolean counts too.
    pub(super) fn require_small<const N: usize>(
        &mut self,
        values: [Value; N],
        otherwise: Block,
    ) -> [Value; N] {
        let words = values.map(|value| match self.held(value) {
            _ if self.facts(value).is(Kinds::BOOLEAN) => self.boolean_as_integer(value),
            Held::NanBoxed(boxed) => self.integer_in_nan_box(boxed, otherwise),
            Held::Unsigned(word) => self.small_in_unsigned(word, otherwise),
            _ => self.identity(value),
        });
        let unknown: Vec<Value> = values
            .iter()
            .zip(words)
            .filter(|(value, _)| !self.facts(**value).is_small() && !self.is_nan_boxed(**value))
            .map(|(_, word)| word)
            .collect();
        if let Some(tags) = unknown.into_iter().reduce(|a, b| self.code.binary(Binary::Or, a, b)) {
            self.require_bits(tags, 1, 0, otherwise);
        }
        words
    }

    /// Requires a word of the new function to be within the `bounds`, which it may equal.
    pub(super) fn require_between(&mut self, word: Value, bounds: [i64; 2], otherwise: Block) {
        let is_between = self.code.is_between(word, bounds);
        self.code.require(is_between, otherwise);
    }
}
