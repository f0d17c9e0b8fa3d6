//! Keeps a flag for each group of integer arrays, which says whether any has been given an *outlier*: an
//! integer of more than 60 bits. Until then, [loops trust them](crate::passes::machine::loops::trust).
//!
//! ```text
//! a[i] = x    =>    if x is an outlier { flag = 1 }; a[i] = x
//! ```

use super::Expander;
use crate::ir::{Bounds, Emit, Op, Program, Type, Value};
use crate::passes::analysis::containers::Containers;
use crate::passes::analysis::infer::{Facts, Inferred, Kinds, Range};

/// Adds the flags to the program. Any other list can be written by the runtime, which sets none.
pub fn declare_flags(program: &mut Program, inferred: &Inferred, containers: &Containers) {
    // Few loops of a large program get a fast copy, so its stores would be tested for nothing.
    if program.size() > program.tables.sizes.speculation / EXPANSION {
        return;
    }
    for (group, arrays) in containers.groups_of_arrays() {
        let items = inferred.items(arrays);
        if items.is(Kinds::INTEGER) && may_be_outlier(items) {
            let flag = program.tables.globals.push(Type::Word);
            program.tables.outlier_flags.insert(group, flag);
        }
    }
}

/// About how many machine instructions a dynamic one becomes.
const EXPANSION: usize = 4;

fn may_be_outlier(integer: Facts) -> bool {
    let Bounds { low, high, .. } = Bounds::NO_OUTLIER;
    !integer.range.is_within(Range::new(low / 2, high / 2))
}

impl Expander<'_> {
    /// Must come before each `call` of `SetArrayElement`.
    pub(super) fn flag_outlier(&mut self, call: Value) {
        let &[array, _, item] = self.args(call) else { return };
        let group = self.conventions.containers.group(self.facts(array));
        let flag = group.and_then(|group| self.tables.outlier_flags.get(&group));
        let Some(&flag) = flag.filter(|_| may_be_outlier(self.facts(item))) else { return };
        let Bounds { low, high, .. } = Bounds::NO_OUTLIER;
        let low = if self.facts(item).range.low() < 0 { low } else { 0 };
        let test = |this: &mut Self, if_outlier| {
            let [word] = this.require_small([item], if_outlier);
            this.require_between(word, [low, high], if_outlier);
            this.nothing()
        };
        self.usually(Type::Unit.into(), test, |this| {
            let raised = this.code.word(1);
            this.code.emit(Op::StoreGlobal(flag), &[raised]).into()
        });
    }
}
