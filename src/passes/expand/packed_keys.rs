//! A tuple that only ever serves as a dictionary's key needs no cell, if it can be
//! [packed](tag::PACKED_KEY).
//!
//! ```text
//! key = new Tuple(x, y)            key = if both fit { x << 28 | y } else { new Tuple(x, y) }
//! @Contains seen, key       =>     @Contains seen, key
//! ```

use cranelift_entity::SecondaryMap;

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::elements::Elements;
use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::ir::{Binary, Block, Comparison, Dynamic, Emit, Op, Use, Value};
use crate::passes::analysis::infer::Kinds;

impl Expander<'_> {
    pub(super) fn find_packed_keys(&mut self, uses: &SecondaryMap<Value, u32>) {
        const OTHER_CONTAINERS: Kinds = Kinds::of([Kinds::SEQUENCE, Kinds::TEXT, Kinds::BITSET]);
        let mut uses_as_key = SecondaryMap::<Value, u32>::new();
        for user in self.old.instructions() {
            if let Op::Runtime(routine) = self.old[user].op
                && let Some(index) = routine.argument(Use::Key).or(routine.argument(Use::Sought))
                && let (container, key) = (self.args(user)[0], self.args(user)[index])
                && self.old[key].op == Op::Dynamic(Dynamic::NewSequence(CellKind::Tuple))
                && self.layout(self.facts(key)).elements == Elements::Tagged
                && self.facts(container).may_be(Kinds::DICTIONARY)
                && !self.facts(container).may_be(OTHER_CONTAINERS)
            {
                uses_as_key[key] += 1;
                if uses_as_key[key] == uses[key] && self.all_may_be(self.args(key), Kinds::INTEGER)
                {
                    self.packed_keys.insert(key);
                }
            }
        }
    }

    pub(super) fn new_key(&mut self, new: Value) -> Held {
        let (bits, never) = (tag::packed_bits(self.args(new).len()), self.code.block());
        self.one_of(Form::TAGGED, never, |this, paths| {
            if let Some(bits) = bits {
                this.attempt(paths, true, |this, next| this.pack(this.args(new), bits, next));
            }
            this.attempt(paths, true, |this, _| this.new_sequence(new, CellKind::Tuple));
        })
    }

    fn pack(&mut self, items: &[Value], bits: u32, otherwise: Block) -> Value {
        let mut key = self.code.word(tag::counted(tag::PACKED_KEY, items.len()) as i64);
        let mut all_bits = self.code.word(0);
        for (later, &item) in (0..).zip(items.iter().rev()) {
            // This is the item doubled, as are the bias and the limit.
            let [word] = self.require_small([item], otherwise);
            let biased = self.code.binary_with(Binary::Add, word, 1 << bits);
            let shift = tag::PAYLOAD_SHIFT + later * bits - 1;
            let placed = self.code.binary_with(Binary::ShiftLeft, biased, shift.into());
            key = self.code.binary(Binary::Or, key, placed);
            all_bits = self.code.binary(Binary::Or, all_bits, biased);
        }
        let all_fit = self.code.compare_with(Comparison::Below, all_bits, 2 << bits);
        self.code.require(all_fit, otherwise);
        key
    }
}
