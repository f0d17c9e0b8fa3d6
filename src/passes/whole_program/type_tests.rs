//! Turns a comparison of a type's name into a test of the value, which inference learns from.
//!
//! ```text
//! name = @TypeOf x; @Equal name, "LIST"    =>    Is(Type(List)) x
//! ```

use rustc_hash::FxHashMap;

use crate::abi::layout::class_in;
use crate::abi::tag;
use crate::abi::types::BuiltinType;
use crate::ir::{Data, Dynamic, Function, Op, Program, Routine, StandsFor, Test, Value};

pub fn run(Program { functions, tables, .. }: &mut Program) {
    let mut tests = FxHashMap::from_iter(BuiltinType::ALL.map(|it| (it.name(), Test::Type(it))));
    tests.insert("FUNCTION", Test::StandsFor(StandsFor::Function));
    tests.insert("CLASS", Test::StandsFor(StandsFor::Class));
    let own = tables.classes.iter().filter(|(_, class)| class.stands_for.is_none());
    tests.extend(own.map(|(id, class)| (class_in(&class.printed), Test::Class(id))));
    let test_named = |op| match op {
        Op::Data(id) if let Data::Text(name) = tables.data(id) => tests.get(name.as_str()),
        Op::Constant(word) if word as u64 & tag::SHORT_MASK == tag::CHARACTER => {
            tests.get(&*char::from_u32((word >> tag::PAYLOAD_SHIFT) as u32)?.to_string())
        }
        _ => None,
    };
    for function in functions.values_mut().filter(|it| it.instructions().any(|v| is_name(it, v))) {
        for value in Vec::from_iter(function.instructions()) {
            if let (Op::Runtime(Routine::Equal), &[a, b]) =
                (function[value].op, &function[value].args[..])
                && let [name, other] = if is_name(function, a) { [a, b] } else { [b, a] }
                && let Some(&test) =
                    test_named(function[other].op).filter(|_| is_name(function, name))
            {
                function[value].op = Op::Dynamic(Dynamic::Is(test));
                function[value].args = function[name].args.clone();
            }
        }
        let uses = function.use_counts();
        for block in function.blocks.keys() {
            let mut body = std::mem::take(&mut function[block].body);
            body.retain(|&value| uses[value] > 0 || !is_name(function, value));
            function[block].body = body;
        }
    }
}

fn is_name(function: &Function, value: Value) -> bool {
    function[value].op == Op::Runtime(Routine::TypeOf)
}
