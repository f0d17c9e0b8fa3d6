//! Guard widening: makes one guard test that several floats are finite. A result that is finite has finite
//! operands, and a sum that is finite has finite terms.
//!
//! ```text
//! d = a - b; guard d is finite; s = d * d; guard s is finite
//!     =>    d = a - b; s = d * d; guard s is finite
//!
//! guard x is finite; p.x = x; y = p.y + d; guard y is finite; p.y = y
//!     =>    y = p.y + d; guard x + y is finite; p.x = x; p.y = y
//! ```
//!
//! The guard that is left takes the side exit of the first, where the fallback starts again. So nothing
//! between them may have an effect, but for stores that can wait until it has passed. That side exit leads
//! to a path which is right for finite floats too, since `expand` writes no other after such a test.

use cranelift_entity::SecondaryMap;

use crate::ir::flow::Flow;
use crate::ir::{
    AliasClass, Binary, Block, Comparison, Emit, Function, Guard, Op, Position, Type, Unary, Value,
};
use crate::passes::analysis::finite::{SizeTest, finite_in, implied};
use crate::passes::scalar::clean_up;
use crate::passes::scalar::fold::Folder;

/// Going further back would keep too many values alive for the side exit.
const LONGEST_RUN: usize = 12;
/// Each term of a sum that waits to be stored takes a register.
const MOST_TERMS: u8 = 4;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let flow = Flow::of(function);
    let absorbed =
        flow.order.iter().filter_map(|&block| absorb_earlier(function, &flow, block)).count();
    if absorbed > 0 {
        clean_up(function);
    }
    let (flow, mut terms) = (Flow::of(function), SecondaryMap::with_default(1));
    let sum =
        |&block: &Block| add_to_earlier(function, flow.only_predecessor(block)?, block, &mut terms);
    flow.order.iter().filter_map(sum).count() > 0
}

/// The float that `guard` tests only for being finite.
pub fn finite_past(function: &Function, guard: Guard) -> Option<Value> {
    finite_in(function, guard.condition).filter(|_| guard.wanted)
}

/// Whether a `later` guard may take the side exit of the `first`. One that merely meets a number of
/// another type fails too often to leave its loop.
fn can_serve(function: &Function, first: Guard, later: Guard) -> bool {
    function[first.side_exit].unlikely || !function[later.side_exit].unlikely
}

/// Adds a test to `block` of whether the sum of the `terms` is finite.
pub fn test_finite(function: &mut Function, block: Block, terms: &[Value]) -> Value {
    let mut code = Folder::new(function, Position::NOWHERE);
    let sum =
        terms[1..].iter().fold(terms[0], |sum, &term| code.binary(Binary::FloatAdd, sum, term));
    let (size, infinity) = (code.unary(Unary::FloatAbs, sum), code.float(f64::INFINITY));
    let is_finite = code.compare(Comparison::FloatLess, size, infinity);
    code.function[block].body.extend(code.body);
    is_finite
}

/// Removes the guards on the way to `block` that its own implies.
fn absorb_earlier(function: &mut Function, flow: &Flow, block: Block) -> Option<()> {
    let last = function[block].exit.guard().filter(|guard| guard.wanted)?;
    let floats = implied(function, SizeTest::of(function, last.condition)?.float);
    // The latest first, each with its block and whether the last one implies it.
    let (mut run, mut after) = (vec![(block, last, false)], block);
    while run.len() <= LONGEST_RUN
        && function[after].body.iter().all(|&value| !function[value].op.has_effect())
        && let Some(earlier) = flow.only_predecessor(after)
        && let Some(guard) = function[earlier].exit.guard().filter(|guard| guard.next == after)
    {
        run.push((
            earlier,
            guard,
            finite_past(function, guard).is_some_and(|it| floats.contains(&it)),
        ));
        after = earlier;
    }
    let first = (0..run.len()).rfind(|&index| {
        let (_, first, is_implied) = run[index];
        is_implied && run[..index].iter().all(|&(_, later, _)| can_serve(function, first, later))
    })?;
    let side_exit = run[first].1.side_exit;
    for &(block, guard, is_implied) in &run[..=first] {
        function[block].exit = Guard { side_exit, ..guard }.exit();
        if is_implied {
            function.decide(block, true);
        }
    }
    Some(())
}

/// Makes the guard of `block` test the sum of its float and that of the `earlier` block's guard.
fn add_to_earlier(
    function: &mut Function,
    earlier: Block,
    block: Block,
    terms: &mut SecondaryMap<Block, u8>,
) -> Option<()> {
    let (first, second) = (function[earlier].exit.guard()?, function[block].exit.guard()?);
    let floats = [finite_past(function, first)?, finite_past(function, second)?];
    let suits = first.next == block
        && terms[earlier] < MOST_TERMS
        && floats.iter().all(|&float| function[float].ty == Type::Float)
        && can_serve(function, first, second);
    let stores = stores_that_can_wait(function, block).filter(|_| suits)?;
    function.decide(earlier, true);
    function[block].body.retain(|value| !stores.contains(value));
    function[second.next].body.splice(..0, stores);
    let condition = test_finite(function, block, &floats);
    function[block].exit = Guard { condition, next: second.next, ..first }.exit();
    terms[block] = terms[earlier] + 1;
    Some(())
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
            Op::LoadGlobal(_) | Op::Refine(_) | Op::Unary(_) | Op::Compare(_) => {}
            op @ Op::Binary(_) if op.is_speculable() => {}
            _ => return None,
        }
    }
    Some(stores)
}
