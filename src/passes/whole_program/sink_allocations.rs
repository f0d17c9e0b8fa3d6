//! Allocation sinking: makes an object only once the attributes that it starts with are known.
//!
//! ```text
//! o = new Pair(unset, unset); o.a = x; o.b = f(y); return o    =>    b = f(y); return new Pair(x, b)
//! ```
//!
//! An attribute that only an `INIT` sets is then never stored to, which saves the collector work.

use rustc_hash::FxHashMap;

use crate::ir::{Dynamic, Function, Member, Op, Program, Tables, Value};

pub fn run(program: &mut Program) {
    program.functions.values_mut().for_each(|function| sink(function, &program.tables));
}

fn sink(function: &mut Function, tables: &Tables) {
    let mut replacements = FxHashMap::default();
    for block in function.blocks.keys() {
        let mut body = Vec::from_iter(function[block].body.iter().copied().map(Some));
        // The objects that nothing else has seen yet, and where each is in the body.
        let mut unseen = FxHashMap::<Value, usize>::default();
        for (position, value) in std::mem::take(&mut function[block].body).into_iter().enumerate() {
            let (op, args) = (function[value].op, function[value].args.clone());
            let has_receiver =
                matches!(op, Op::Dynamic(Dynamic::GetField(_) | Dynamic::SetField(_)));
            args[usize::from(has_receiver)..].iter().for_each(|arg| _ = unseen.remove(arg));
            let field = |member: Member| {
                let object = Some(args[0]).filter(|object| unseen.contains_key(object))?;
                let Op::Dynamic(Dynamic::NewObject(class)) = function[object].op else {
                    return None;
                };
                Some((object, tables.classes[class].fields.iter().position(|&it| it == member)?))
            };
            match op {
                Op::Dynamic(Dynamic::NewObject(_)) => _ = unseen.insert(value, position),
                Op::Dynamic(Dynamic::SetField(member))
                    if let Some((object, index)) = field(member) =>
                {
                    function[object].args[index] = args[1];
                    body[position] = body[unseen[&object]].take();
                    unseen.insert(object, position);
                }
                Op::Dynamic(Dynamic::GetField(member))
                    if let Some((object, index)) = field(member) =>
                {
                    replacements.insert(value, function[object].args[index]);
                    body[position] = None;
                }
                _ if has_receiver => _ = unseen.remove(&args[0]),
                _ => {}
            }
        }
        function[block].body = body.into_iter().flatten().collect();
    }
    function.replace_uses(&replacements);
}
