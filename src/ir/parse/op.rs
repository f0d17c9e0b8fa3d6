//! Reads operations and constants.

use super::tokens::{Result, Tokens};
use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::abi::types::BuiltinType;
use crate::ir::{
    Access, AliasClass, Claim, Data, Dynamic, Element, Mark, Op, Routine, StandsFor, Tables, Test,
    Type,
};

pub fn op(line: &mut Tokens, tables: &mut Tables) -> Result<Op> {
    Ok(match line.take() {
        "@" => Op::Runtime(Routine::named(line.take()).ok_or("there is no such routine")?),
        "Select" => Op::Select,
        "Refine" => Op::Refine(line.in_parentheses(claim)?),
        "Load" => Op::Load(access(line)?),
        "Store" => Op::Store(access(line)?),
        "Clobber" => Op::Clobber(line.in_parentheses(alias_class)?),
        "Anchor" => Op::Anchor,
        "Result" => Op::Result(line.in_parentheses(Tokens::parse)?),
        "Get" => Op::Get(argument(line, "var")?),
        "Set" => Op::Set(argument(line, "var")?),
        "LoadGlobal" => Op::LoadGlobal(argument(line, "global")?),
        "StoreGlobal" => Op::StoreGlobal(argument(line, "global")?),
        "Call" => Op::Call(argument(line, "fn")?),
        "Statement" => Op::Mark(Mark::Statement(tables.intern(line.in_parentheses(data)?))),
        "Outcome" => Op::Mark(Mark::Outcome(line.in_parentheses(Tokens::parse)?)),
        name if let Ok(op) = name.parse() => Op::Unary(op),
        name if let Ok(op) = name.parse() => Op::Binary(op),
        name if let Ok(comparison) = name.parse() => Op::Compare(comparison),
        name => Op::Dynamic(dynamic(name, line)?),
    })
}

fn argument<T: cranelift_entity::EntityRef>(line: &mut Tokens, prefix: &str) -> Result<T> {
    line.in_parentheses(|line| line.entity(prefix))
}

fn access(line: &mut Tokens) -> Result<Access> {
    line.expect("[")?;
    let (class, offset) = (alias_class(line)?, line.parse()?);
    let element = match line.accept("stride") {
        true => Some(Element::Words(line.parse::<u8>()? / 8)),
        false => line.accept("halves").then_some(Element::HalfWord),
    };
    let is_refined = line.accept("refined");
    line.expect("]").map(|()| Access { class, offset, element, is_refined })
}

fn claim(line: &mut Tokens) -> Result<Claim> {
    Ok(match line.take() {
        "Cell" => Claim::Cell,
        "Kind" => line.in_parentheses(|line| {
            let first = cell_kind(line)?;
            line.expect(",")?;
            Ok(Claim::Kind(first, cell_kind(line)?))
        })?,
        "Header" => Claim::Header(line.in_parentheses(Tokens::parse)?),
        "Inherited" => Claim::Inherited,
        "Untestable" => Claim::Untestable,
        name => return Err(format!("there is no claim `{name}`")),
    })
}

fn cell_kind(line: &mut Tokens) -> Result<CellKind> {
    use CellKind::*;
    let name = line.take();
    let kinds = [List, Tuple, String, Dictionary, Bitset, Object, Integer, Number];
    let kind = kinds.into_iter().find(|kind| format!("{kind:?}") == name);
    kind.ok_or(format!("there is no kind of cell `{name}`"))
}

fn alias_class(line: &mut Tokens) -> Result<AliasClass> {
    Ok(match line.take() {
        "Fixed" => AliasClass::Fixed,
        "Characters" => AliasClass::Characters,
        "Shared" => AliasClass::Shared,
        "Bits" => AliasClass::Bits,
        "Shape" => AliasClass::Shape(argument(line, "group")?),
        "Items" => AliasClass::Items(argument(line, "group")?),
        "Field" => AliasClass::Field(argument(line, "member")?),
        name => return Err(format!("there is no alias class `{name}`")),
    })
}

fn dynamic(name: &str, line: &mut Tokens) -> Result<Dynamic> {
    Ok(match name {
        "Box" => Dynamic::Box,
        "Is" => Dynamic::Is(line.in_parentheses(test)?),
        "NewSequence" => Dynamic::NewSequence(line.in_parentheses(cell_kind)?),
        "NewObject" => Dynamic::NewObject(argument(line, "class")?),
        "GetField" => Dynamic::GetField(argument(line, "member")?),
        "SetField" => Dynamic::SetField(argument(line, "member")?),
        "Pi" => {
            let operand = line.expect("{ operand :").and_then(|()| line.parse())?;
            let outcome = line.expect(", outcome :").and_then(|()| line.parse())?;
            line.expect("}")?;
            Dynamic::Pi { operand, outcome }
        }
        _ => return Err(format!("there is no operation `{name}`")),
    })
}

fn test(line: &mut Tokens) -> Result<Test> {
    Ok(match line.take() {
        "Unset" => Test::Unset,
        "Type" => Test::Type(line.in_parentheses(builtin_type)?),
        "StandsFor" => Test::StandsFor(line.in_parentheses(Tokens::parse::<StandsFor>)?),
        "Class" => Test::Class(argument(line, "class")?),
        "HasField" => Test::HasField(argument(line, "member")?),
        name => return Err(format!("there is no test `{name}`")),
    })
}

fn builtin_type(line: &mut Tokens) -> Result<BuiltinType> {
    let name = match line.take() {
        "Number" => format!("Number({})", line.in_parentheses(|line| Ok(line.take().to_owned()))?),
        name => name.into(),
    };
    let ty = BuiltinType::ALL.into_iter().find(|ty| format!("{ty:?}") == name);
    ty.ok_or(format!("there is no type `{name}`"))
}

fn data(line: &mut Tokens) -> Result<Data> {
    Ok(if line.accept("object") {
        Data::Object(argument(line, "class")?)
    } else if line.accept("b") {
        Data::Bytes(line.string()?.chars().map(|byte| byte as u8).collect())
    } else {
        Data::Text(line.string()?)
    })
}

/// An operand that belongs to no block, unless the next one is a value's name.
pub fn floating(line: &mut Tokens, tables: &mut Tables) -> Result<Option<(Op, Type)>> {
    let tagged = |word: u64| (Op::Constant(word as i64), Type::Dyn);
    let start = *line;
    Ok(Some(match (line.take(), line.peek()) {
        ("&", _) => (Op::Data(tables.intern(data(line)?)), Type::Word),
        (first @ "\"", _) | (first @ "b", "\"") | (first @ "object", "(") => {
            *line = start;
            (
                Op::Data(tables.intern(data(line)?)),
                if first == "b" { Type::Word } else { Type::Dyn },
            )
        }
        ("state", _) => (Op::State, Type::Word),
        ("(", _) => line.expect(")").map(|()| (Op::Constant(0), Type::Unit))?,
        ("#", _) => tagged(tag::small(line.parse()?)),
        ("nil", _) => tagged(tag::NIL),
        ("unset", _) => tagged(tag::UNSET),
        ("tagged", "(") => tagged(line.in_parentheses(|line| {
            let digits = line.take().trim_start_matches("0x");
            u64::from_str_radix(digits, 16).map_err(|error| error.to_string())
        })?),
        (word, _) if let Ok(truth) = word.parse::<bool>() => {
            (Op::Constant(truth.into()), Type::Bool)
        }
        (word, _) if let Ok(bits) = word.parse() => (Op::Constant(bits), Type::Word),
        (word, _) if let Some(Ok(byte)) = word.strip_suffix('b').map(str::parse::<u8>) => {
            (Op::Constant(byte.into()), Type::Byte)
        }
        (word, _) if let Some(Ok(float)) = word.strip_suffix('s').map(str::parse::<f64>) => {
            (Op::Constant(float.to_bits() as i64), Type::Single)
        }
        (word, _) if let Ok(float) = word.parse::<f64>() => {
            (Op::Constant(float.to_bits() as i64), Type::Float)
        }
        _ => {
            *line = start;
            return Ok(None);
        }
    }))
}
