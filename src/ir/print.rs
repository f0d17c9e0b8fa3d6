//! The IR as text, for `--emit ir`. The form is unstable.

use std::fmt::{self, Display, Formatter, Write};

use super::{Data, Exit, Function, Op, Position, Program, Tables, Type, Value};
use crate::abi::tag;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (id, function) in &self.functions {
            writeln!(out, "{id} {}", Listing { function, tables: &self.tables })?;
        }
        Ok(())
    }
}

pub struct Listing<'a> {
    pub function: &'a Function,
    pub tables: &'a Tables,
}

impl Listing<'_> {
    fn operand(&self, value: Value) -> String {
        let instruction = &self.function[value];
        match (instruction.op, instruction.ty) {
            (Op::Constant(bits), Type::Bool) => (bits != 0).to_string(),
            (Op::Constant(bits), Type::Float) => format!("{:?}", f64::from_bits(bits as u64)),
            (Op::Constant(bits), Type::Dyn) => match bits as u64 {
                tag::NIL => "nil".into(),
                tag::UNSET => "unset".into(),
                word if word & 1 == 0 => format!("#{}", bits >> 1),
                word => format!("tagged({word:#x})"),
            },
            (Op::Constant(bits), _) => bits.to_string(),
            (Op::Data(id), _) => match self.tables.data(id) {
                Data::Bytes(bytes) => format!("b\"{}\"", bytes.escape_ascii()),
                Data::Text(text) => format!("{text:?}"),
                Data::Object(class) => self.tables.classes[*class].printed.clone(),
            },
            (Op::State, _) => "state".into(),
            _ => value.to_string(),
        }
    }

    fn operands(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.operand(value)).collect::<Vec<_>>().join(", ")
    }

    fn instruction(&self, value: Value) -> String {
        let instruction = &self.function[value];
        let mut text = match instruction.ty {
            Type::Unit => String::new(),
            ty => format!("{value}: {ty:?} = "),
        };
        let _ = match instruction.op {
            Op::Unary(op) => write!(text, "{op:?}"),
            Op::Binary(op) => write!(text, "{op:?}"),
            Op::Compare(comparison) => write!(text, "{comparison:?}"),
            Op::Dynamic(op) => write!(text, "{op:?}"),
            Op::Load(access) => write!(text, "Load[{:+}]", access.offset),
            Op::Store(access) => write!(text, "Store[{:+}]", access.offset),
            Op::Runtime(routine) => write!(text, "@{routine:?}"),
            op => write!(text, "{op:?}"),
        };
        format!("{text} {}", self.operands(&instruction.args))
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        writeln!(out, "{:?} -> {:?} {{", function.name, function.result)?;
        for (block, data) in &function.blocks {
            let typed = |&param: &Value| format!("{param}: {:?}", function[param].ty);
            let params = Vec::from_iter(data.params.iter().map(typed)).join(", ");
            writeln!(out, "{block}({params}){}:", if data.cold { " cold" } else { "" })?;
            for &value in &data.body {
                match function[value].at {
                    Position::NOWHERE => writeln!(out, "    {}", self.instruction(value))?,
                    at => writeln!(out, "    {:<48} ; line {}", self.instruction(value), at.line)?,
                }
            }
            let operands = self.operands(data.exit.operands());
            match data.exit {
                Exit::Jump(target, _) => writeln!(out, "    jump {target}({operands})")?,
                Exit::Branch(_, [if_true, if_false]) => {
                    writeln!(out, "    branch {operands}, {if_true}, {if_false}")?
                }
                Exit::Return(_) => writeln!(out, "    return {operands}")?,
                Exit::Unreachable => writeln!(out, "    unreachable")?,
            }
        }
        writeln!(out, "}}")
    }
}
