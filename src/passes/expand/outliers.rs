//! Keeps a flag for each group of integer arrays, which says whether any has been given an *outlier*: an
//! integer of more than 60 bits. Until then, [loops trust them](crate::passes::machine::guards::trust).
//!
//! ```text
//! a[i] = x    =>    if x is an outlier { flag = 1 }; a[i] = x
//! ```

use super::Expander;
use crate::ir::{Bounds, Emit, Op, Program, Routine, Type, Use, Value};
use crate::passes::analysis::containers::{Containers, Origin};
use crate::passes::analysis::infer::{Facts, Kinds};

/// Adds the flags to the program.
pub fn declare_flags(program: &mut Program, containers: &Containers) {
    for (group, facts) in containers.groups.iter() {
        if facts.origin == Origin::Zeros
            && facts.items.is(Kinds::INTEGER)
            && may_be_outlier(&facts.items)
        {
            let flag = program.tables.globals.push(Type::Word);
            program.tables.outlier_flags.insert(group, flag);
        }
    }
}

fn may_be_outlier(integer: &Facts) -> bool {
    !integer.range.sum(integer.range).is_within(Bounds::NO_OUTLIER.interval)
}

impl Expander<'_> {
    /// Must come before each `call` of a routine.
    pub(super) fn flag_outlier(&mut self, routine: Routine, call: Value) {
        let Some(array) = routine.target().map(|index| self.args(call)[index]) else { return };
        let group = self.conventions.containers.group(self.facts(array));
        let Some(&flag) = group.and_then(|group| self.tables.outlier_flags.get(&group)) else {
            return;
        };
        let Some(item) = routine.argument(Use::Stored).map(|index| self.args(call)[index]) else {
            let raised = self.code.word(1);
            self.code.emit(Op::StoreGlobal(flag), &[raised]);
            return;
        };
        if !may_be_outlier(self.facts(item)) {
            return;
        }
        let [low, high] = [Bounds::NO_OUTLIER.low(), Bounds::NO_OUTLIER.high()];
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
