//! Merges a run of constant output into one write.
//!
//! ```text
//! WriteByte 72; WriteByte 105    =>    WriteBytes "Hi", 2
//! ```

use crate::ir::{Data, Function, Op, Program, Routine, Tables, Type, Value};

pub fn run(program: &mut Program) {
    for function in program.functions.values_mut() {
        merge(function, &mut program.tables);
    }
}

fn merge(function: &mut Function, tables: &mut Tables) {
    for block in function.blocks.keys() {
        let mut run = Run::default();
        for value in std::mem::take(&mut function[block].body) {
            if run.take(value, function, tables) {
                if run.writes > 1 {
                    continue;
                }
            } else if function[value].op.has_effect() {
                std::mem::take(&mut run).finish(function, tables);
            }
            function[block].body.push(value);
        }
        run.finish(function, tables);
    }
}

#[derive(Default)]
struct Run {
    /// The write that will do the work of all.
    first: Option<Value>,
    writes: usize,
    bytes: Vec<u8>,
}

impl Run {
    /// Adds `value` to the run if it is a constant write.
    fn take(&mut self, value: Value, function: &Function, tables: &Tables) -> bool {
        let instruction = &function[value];
        match (instruction.op, instruction.args.first().map(|&arg| function[arg].op)) {
            (Op::Runtime(Routine::WriteByte), Some(Op::Constant(byte))) => {
                self.bytes.push(byte as u8)
            }
            (Op::Runtime(Routine::WriteWord), Some(Op::Constant(word))) => {
                self.bytes.extend(word.to_string().bytes())
            }
            (Op::Runtime(Routine::WriteBytes), Some(Op::Data(data))) => match tables.data(data) {
                Data::Bytes(bytes) => self.bytes.extend(bytes),
                _ => return false,
            },
            _ => return false,
        }
        self.first.get_or_insert(value);
        self.writes += 1;
        true
    }

    fn finish(self, function: &mut Function, tables: &mut Tables) {
        let Some(first) = self.first.filter(|_| self.writes > 1) else { return };
        let length = function.constant(Type::Word, self.bytes.len() as i64);
        let address =
            function.floating(Op::Data(tables.intern(Data::Bytes(self.bytes))), Type::Word);
        function[first].op = Op::Runtime(Routine::WriteBytes);
        function[first].args = [address, length][..].into();
    }
}
