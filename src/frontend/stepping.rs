//! Turns a program's probes and marks into the hooks by which the playground's page steps through it.
//!
//! The other half is the runtime's `stepping.rs`. Both hooks take the list of the variables' copies.

use cranelift_entity::EntityRef;

use crate::abi::tag;
use crate::ir::{
    Builder, Dynamic, Emit, Exit, Function, Global, Mark, Op, Position, Program, Role, Routine,
    Tables, Type, Unary, Value,
};

// The numbers of the steps that are no probes.
const CALL: i64 = -1;
const RETURN: i64 = -2;

/// Makes the list, in the global that it gives.
pub fn start(code: &mut Builder, tables: &mut Tables) -> Global {
    let (global, length) = (tables.globals.push(Type::Dyn), code.tagged(tag::small(0)));
    let list = code.runtime(Routine::NewArray, &[length]);
    code.emit(Op::StoreGlobal(global), &[list]);
    global
}

pub fn add_hooks(program: &mut Program, copies: Global) {
    let is_probe = |op: Op| op == Op::Runtime(Routine::Probe);
    for function in program.functions.values_mut() {
        let is_users_call = function.role != Role::Entry
            && function.instructions().any(|value| is_probe(function[value].op));
        for block in function.blocks.keys() {
            let old = std::mem::take(&mut function[block].body);
            let mut hooks = Hooks { at: function.at, function, copies, body: Vec::new() };
            if is_users_call && block == hooks.function.entry() {
                hooks.call(Routine::Step, CALL, None);
            }
            old.into_iter().for_each(|value| hooks.replace(value));
            if is_users_call && matches!(hooks.function[block].exit, Exit::Return(_)) {
                hooks.call(Routine::Step, RETURN, None);
            }
            function[block].body = hooks.body;
        }
    }
}

/// Writes one block's instructions again.
struct Hooks<'a> {
    function: &'a mut Function,
    copies: Global,
    at: Position,
    body: Vec<Value>,
}

impl Hooks<'_> {
    fn replace(&mut self, value: Value) {
        let instruction = &self.function[value];
        self.at = instruction.at;
        match (instruction.op, &instruction.args[..]) {
            (Op::Runtime(Routine::Probe), &[number]) => {
                let copies = self.add(Op::LoadGlobal(self.copies), &[], Type::Dyn);
                self.add(Op::Runtime(Routine::Step), &[copies, number], Type::Unit);
            }
            (Op::Mark(Mark::Assigned(name)), &[mut shown]) => {
                if self.function[shown].ty == Type::Byte {
                    let word = self.add(Op::Unary(Unary::Extend), &[shown], Type::Word);
                    shown = self.add(Op::Dynamic(Dynamic::Box), &[word], Type::Dyn);
                }
                self.call(Routine::Watch, name.index() as i64, Some(shown));
            }
            _ => self.body.push(value),
        }
    }

    fn call(&mut self, hook: Routine, number: i64, value: Option<Value>) {
        let copies = self.add(Op::LoadGlobal(self.copies), &[], Type::Dyn);
        let args = [copies, self.function.constant(Type::Word, number)].into_iter().chain(value);
        self.add(Op::Runtime(hook), &Vec::from_iter(args), Type::Unit);
    }

    fn add(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        let value = self.function.add_value(op, args, ty, self.at);
        self.body.push(value);
        value
    }
}
