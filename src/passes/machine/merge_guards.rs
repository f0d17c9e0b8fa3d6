//! Tests several floats for overflow at once, since a sum is finite only if its terms are.
//!
//! ```text
//! guard x is finite; p.x = x; y = p.y + d; guard y is finite; p.y = y
//!     =>    y = p.y + d; guard x + y is finite; p.x = x; p.y = y
//! ```
//!
//! The guard that is left takes the side exit of the first, so the stores wait until it has passed.

use cranelift_entity::SecondaryMap;

use super::finite::{finite_in, test_finite};
use super::loops::preheader::Guard;
use crate::ir::flow::Flow;
use crate::ir::{AliasClass, Block, Function, Op, Type, Value};

/// Each term that waits to be stored takes a register.
const MOST_TERMS: u8 = 4;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut changed) = (Flow::of(function), false);
    let mut terms = SecondaryMap::<Block, u8>::with_default(1);
    for &block in &flow.order {
        if let Some(second) = Test::ending(function, block)
            && let Some(earlier) = flow.only_predecessor(block).filter(|&it| terms[it] < MOST_TERMS)
            && let Some(first) = Test::ending(function, earlier)
            && first.guard.can_serve(function, second.guard)
            && let Some(stores) = stores_that_can_wait(function, block)
        {
            first.guard.remove(function, earlier);
            function[block].body.retain(|value| !stores.contains(value));
            function[second.guard.next].body.splice(..0, stores);
            let condition = test_finite(function, block, &[first.float, second.float]);
            function[block].exit =
                Guard { condition, next: second.guard.next, ..first.guard }.exit();
            (terms[block], changed) = (terms[earlier] + 1, true);
        }
    }
    changed
}

/// A guard that `float` is finite.
struct Test {
    guard: Guard,
    float: Value,
}

impl Test {
    fn ending(function: &Function, block: Block) -> Option<Self> {
        let guard = Guard::of(function, block).filter(|guard| guard.wanted)?;
        let float = finite_in(function, guard.condition)?;
        (function[float].ty == Type::Float).then_some(Self { guard, float })
    }
}

/// The stores in `block`, if it has no other effect, and could not load what they write.
fn stores_that_can_wait(function: &Function, block: Block) -> Option<Vec<Value>> {
    let (mut stores, mut classes) = (Vec::new(), Vec::new());
    for &value in &function[block].body {
        match function[value].op {
            Op::Store(access)
                if matches!(access.class, AliasClass::Field(_) | AliasClass::Items(_))
                    && stores.len() < MOST_TERMS.into() =>
            {
                stores.push(value);
                classes.push(access.class);
            }
            Op::Load(access)
                if access.class != AliasClass::Shared && !classes.contains(&access.class) => {}
            Op::LoadGlobal(_) | Op::Unary(_) | Op::Compare(_) => {}
            op @ Op::Binary(_) if op.is_speculable() => {}
            _ => return None,
        }
    }
    Some(stores)
}
