//! The IR as text, for `--emit ir` and for the tests of passes. The form is unstable.
//!
//! | Operand | Is |
//! |---|---|
//! | `7`, `7b`, `7.0`, `7.0s`, `true`, `()` | a `Word`, a `Byte`, a `Float`, a `Single`, a `Bool`, a `Unit` |
//! | `#7`, `nil`, `unset`, `tagged(0x17)` | a dynamic constant |
//! | `"text"`, `object(class0)` | constant data as a dynamic value, or after `&` as a `Word` |
//! | `b"bytes"`, `state` | an address |
//!
//! A type such as `Word<0, 510, even>` carries the value's range.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, Write};

use super::{
    Access, Data, Element, Exit, Function, Mark, Op, Position, Program, Role, Tables, Type, Value,
};
use crate::abi::tag;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "stage {:?}", self.stage)?;
        for (id, class) in &self.tables.classes {
            let fields = Vec::from_iter(class.fields.iter().map(ToString::to_string)).join(", ");
            let truthy = if class.truthy { " truthy" } else { "" };
            let callable = class.stands_for.map_or(String::new(), |it| format!(" for {it:?}"));
            writeln!(out, "{id} {:?} ({fields}){truthy}{callable}", class.printed)?;
        }
        let ops = (self.functions.values())
            .flat_map(|function| function.instructions().map(|value| function[value].op));
        let globals = BTreeSet::from_iter(ops.filter_map(|op| match op {
            Op::LoadGlobal(global) | Op::StoreGlobal(global) => Some(global),
            _ => None,
        }));
        for global in globals {
            writeln!(out, "{global}: {:?}", self.tables.globals[global])?;
        }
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
            (Op::Constant(_), Type::Unit) => "()".into(),
            (Op::Constant(bits), Type::Byte) => format!("{bits}b"),
            (Op::Constant(bits), Type::Float) => format!("{:?}", f64::from_bits(bits as u64)),
            (Op::Constant(bits), Type::Single) => format!("{:?}s", f64::from_bits(bits as u64)),
            (Op::Constant(bits), Type::Dyn) => match bits as u64 {
                tag::NIL => "nil".into(),
                tag::UNSET => "unset".into(),
                word if word & 1 == 0 => format!("#{}", bits >> 1),
                word => format!("tagged({word:#x})"),
            },
            (Op::Constant(bits), _) => bits.to_string(),
            (Op::Data(id), ty) => match (self.tables.data(id), ty == Type::Word) {
                (data @ Data::Bytes(_), _) | (data, false) => data.to_string(),
                (data, true) => format!("&{data}"),
            },
            (Op::State, _) => "state".into(),
            _ => value.to_string(),
        }
    }

    fn operands(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.operand(value)).collect::<Vec<_>>().join(", ")
    }

    fn declaration(&self, value: Value) -> String {
        let range = self.function.ranges.get(&value).map_or(String::new(), |range| {
            format!("<{}, {}{}>", range.low(), range.high(), if range.even { ", even" } else { "" })
        });
        format!("{value}: {:?}{range}", self.function[value].ty)
    }

    fn instruction(&self, value: Value) -> String {
        let instruction = &self.function[value];
        let mut text = match instruction.ty {
            Type::Unit => String::new(),
            _ => format!("{} = ", self.declaration(value)),
        };
        let _ = match instruction.op {
            Op::Unary(op) => write!(text, "{op:?}"),
            Op::Binary(op) => write!(text, "{op:?}"),
            Op::Compare(comparison) => write!(text, "{comparison:?}"),
            Op::Dynamic(op) => write!(text, "{op:?}"),
            Op::Load(access) => write!(text, "Load{access}"),
            Op::Store(access) => write!(text, "Store{access}"),
            Op::Mark(Mark::Statement(id)) => write!(text, "Statement({})", self.tables.data(id)),
            Op::Mark(mark) => write!(text, "{mark:?}"),
            Op::Runtime(routine) => write!(text, "@{routine:?}"),
            op => write!(text, "{op:?}"),
        };
        format!("{text} {}", self.operands(&instruction.args)).trim_end().into()
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        let role = match function.role {
            Role::Entry => " entry",
            Role::Ordinary => "",
            Role::Glue => " glue",
            Role::Piece { repeats: false } => " piece",
            Role::Piece { repeats: true } => " repeating piece",
        };
        let results = match &function.results[..] {
            [] => "Unit".into(),
            results => Vec::from_iter(results.iter().map(|ty| format!("{ty:?}"))).join(", "),
        };
        let head = format!("{:?} -> {results}{role} {{", function.name);
        write_line(out, &head, function.at)?;
        for (variable, ty) in &function.variables {
            writeln!(out, "    {variable}: {ty:?}")?;
        }
        for (block, data) in &function.blocks {
            let typed = |&param: &Value| self.declaration(param);
            let params = Vec::from_iter(data.params.iter().map(typed)).join(", ");
            let cold = if data.cold { " cold" } else { "" };
            let fallback = if data.fallback { " fallback" } else { "" };
            let unlikely = if data.unlikely { " unlikely" } else { "" };
            writeln!(out, "{block}({params}){cold}{fallback}{unlikely}:")?;
            for &value in &data.body {
                write_line(out, &format!("    {}", self.instruction(value)), function[value].at)?;
            }
            let operands = self.operands(data.exit.operands());
            match data.exit {
                Exit::Jump(target, _) => writeln!(out, "    jump {target}({operands})")?,
                Exit::Branch(_, [if_true, if_false]) => {
                    writeln!(out, "    branch {operands}, {if_true}, {if_false}")?
                }
                Exit::Guard(_, [next, side_exit], true) => {
                    writeln!(out, "    guard {operands}, {next}, else {side_exit}")?
                }
                Exit::Guard(_, [side_exit, next], false) => {
                    writeln!(out, "    guard not {operands}, {next}, else {side_exit}")?
                }
                Exit::Return(_) if operands.is_empty() => writeln!(out, "    return")?,
                Exit::Return(_) => writeln!(out, "    return {operands}")?,
                Exit::Unreachable => writeln!(out, "    unreachable")?,
            }
        }
        writeln!(out, "}}")
    }
}

fn write_line(out: &mut Formatter<'_>, text: &str, at: Position) -> fmt::Result {
    match at {
        Position::NOWHERE => writeln!(out, "{text}"),
        _ if at.is_built_in() => writeln!(out, "{text:<52} ; built in"),
        Position { file: 0, line, .. } => writeln!(out, "{text:<52} ; line {line}"),
        Position { file, line, .. } => writeln!(out, "{text:<52} ; line {line} of file {file}"),
    }
}

impl Display for Data {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Data::Bytes(bytes) => write!(out, "b\"{}\"", bytes.escape_ascii()),
            Data::Text(text) => write!(out, "{text:?}"),
            Data::Object(class) => write!(out, "object({class})"),
        }
    }
}

impl Display for Access {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "[{:?} {:+}", self.class, self.offset)?;
        match self.element {
            None => {}
            Some(Element::HalfWord) => write!(out, " halves")?,
            Some(Element::Words(_)) => write!(out, " stride {}", self.stride())?,
        }
        write!(out, "{}]", if self.is_refined { " refined" } else { "" })
    }
}
