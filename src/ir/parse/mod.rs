//! Reads the IR back from its [printed form](super::print), so that a test can be a file of IR.
//!
//! Values and blocks may have any names. Lines that start with `//` are comments.

mod op;
mod tokens;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{
    Block, Bounds, Class, Exit, Function, Global, Guard, Instruction, Op, Position, Program, Role,
    Tables, Type, Value,
};
use tokens::{Result, Tokens};

/// The program, or else a message that starts with the number of the faulty line.
pub fn program(text: &str) -> Result<Program> {
    let mut parser = Parser::default();
    let lines = Vec::from_iter(text.lines().map(Tokens::new));
    for (index, mut line) in lines.iter().copied().enumerate() {
        if !line.is_empty() && line.peek() != "/" {
            let read = parser.line(&mut line, &lines[index + 1..]).and_then(|()| {
                line.is_empty().then_some(()).ok_or(format!("unexpected `{}`", line.peek()))
            });
            read.map_err(|error| format!("line {}: {error}", index + 1))?;
        }
    }
    parser.open.is_none().then_some(parser.program).ok_or("the last function has no `}`".into())
}

#[derive(Default)]
struct Parser<'a> {
    program: Program,
    open: Option<Body<'a>>,
}

impl<'a> Parser<'a> {
    fn line(&mut self, line: &mut Tokens<'a>, later: &[Tokens<'a>]) -> Result<()> {
        let tables = &mut self.program.tables;
        if let Some(body) = self.open.take_if(|_| line.accept("}")) {
            self.program.functions.push(body.finish()?);
        } else if let Some(body) = &mut self.open {
            body.line(line, tables)?;
        } else if line.accept("stage") {
            self.program.stage = line.parse()?;
        } else if line.peek().starts_with("class") {
            tables.classes.push(class(line)?);
        } else if line.peek().starts_with("global") {
            global(line, tables)?;
        } else {
            self.open = Some(Body::new(head(line)?, later));
        }
        Ok(())
    }
}

/// `class0 "printed" (member0, member1) truthy for Function`
fn class(line: &mut Tokens) -> Result<Class> {
    line.take();
    Ok(Class {
        printed: line.string()?,
        fields: line.in_parentheses(|line| line.list(|line| line.entity("member")))?,
        truthy: line.accept("truthy"),
        stands_for: line.accept("for").then(|| line.parse()).transpose()?,
    })
}

/// `global0: Type`. Globals that nothing uses are not printed, so the numbers may have gaps.
fn global(line: &mut Tokens, tables: &mut Tables) -> Result<()> {
    let global: Global = line.entity("global")?;
    while tables.globals.len() <= global.index() {
        tables.globals.push(Type::Word);
    }
    tables.globals[global] = annotation(line)?;
    Ok(())
}

/// `: Type`
fn annotation(line: &mut Tokens) -> Result<Type> {
    line.expect(":")?;
    line.parse()
}

/// `<0, 510, even>`, or nothing
fn range(line: &mut Tokens) -> Result<Option<Bounds>> {
    if !line.accept("<") {
        return Ok(None);
    }
    let (low, high) = (line.parse()?, line.expect(",").and_then(|()| line.parse())?);
    let even = line.accept(",") && line.accept("even");
    line.expect(">").map(|()| Some(Bounds { even, ..Bounds::between(low, high) }))
}

/// `fn0 "name" -> Type, ... role {`
fn head(line: &mut Tokens) -> Result<Function> {
    line.entity::<super::FunctionId>("fn")?;
    let name = line.string()?;
    line.expect("- >")?;
    let (mut results, repeats) = (line.list(Tokens::parse)?, line.accept("repeating"));
    results.retain(|&ty| ty != Type::Unit);
    let roles = [("entry", Role::Entry), ("glue", Role::Glue), ("piece", Role::Piece { repeats })];
    let role = roles.into_iter().find(|(word, _)| line.accept(word));
    line.expect("{")?;
    let role = role.map_or(Role::Ordinary, |(_, role)| role);
    let mut function = Function::new(name, role, position(line)?, Type::Unit);
    function.results = results;
    Ok(function)
}

/// `; line 7 of file 1`, `; built in`, or nothing
fn position(line: &mut Tokens) -> Result<Position> {
    let mut at = Position::NOWHERE;
    if line.accept(";") {
        if line.accept("built") {
            return line.expect("in").map(|()| Position::BUILT_IN);
        }
        at.line = line.expect("line").and_then(|()| line.parse())?;
        if line.accept("of") {
            at.file = line.expect("file").and_then(|()| line.parse())?;
        }
    }
    Ok(at)
}

/// Whether the line starts a block. No operation's name starts with a small letter.
fn is_label(line: Tokens) -> bool {
    let name = line.peek();
    name.starts_with(char::is_lowercase) && line.second() == "(" && name != "return"
}

/// A function that is being read.
struct Body<'a> {
    function: Function,
    blocks: FxHashMap<&'a str, Block>,
    /// Each name's value, and whether its definition has been read.
    values: FxHashMap<&'a str, (Value, bool)>,
    current: Block,
}

impl<'a> Body<'a> {
    /// Numbers the blocks in the order of their labels among the `lines`.
    fn new(mut function: Function, lines: &[Tokens<'a>]) -> Self {
        let current = function.entry();
        let labels = lines.iter().take_while(|line| line.peek() != "}").filter(|&&l| is_label(l));
        let blocks =
            std::iter::once(current).chain(std::iter::repeat_with(|| function.add_block()));
        let blocks = labels.map(|line| line.peek()).zip(blocks).collect();
        Self { function, blocks, values: FxHashMap::default(), current }
    }

    fn finish(self) -> Result<Function> {
        let undefined = self.values.iter().filter(|(_, (_, is_defined))| !is_defined).min();
        undefined.map_or(Ok(self.function), |(name, _)| Err(format!("`{name}` is not defined")))
    }

    fn line(&mut self, line: &mut Tokens<'a>, tables: &mut Tables) -> Result<()> {
        if is_label(*line) {
            return self.label(line);
        }
        if let Some(exit) = self.exit(line, tables)? {
            self.function[self.current].exit = exit;
            return Ok(());
        }
        let (name, ty) = if line.second() == ":" {
            (Some(line.take()), annotation(line)?)
        } else {
            (None, Type::Unit)
        };
        let range = range(line)?;
        if name.is_some() && !line.accept("=") {
            self.function.variables.push(ty);
            return Ok(());
        }
        let (op, args) = (op::op(line, tables)?, self.operands(line, tables)?.into());
        let value = self.define(name, Instruction { op, args, ty, at: position(line)? })?;
        self.function.ranges.extend(range.map(|range| (value, range)));
        self.function[self.current].body.push(value);
        Ok(())
    }

    /// `name(parameter: Type, ...) cold fallback:`
    fn label(&mut self, line: &mut Tokens<'a>) -> Result<()> {
        self.current = self.block(line)?;
        let param = |line: &mut Tokens<'a>| {
            let (name, ty) = (line.take(), annotation(line)?);
            let (op, args, at) = (Op::Parameter, Default::default(), Position::NOWHERE);
            let param = self.define(Some(name), Instruction { op, args, ty, at })?;
            self.function.ranges.extend(range(line)?.map(|range| (param, range)));
            Ok(param)
        };
        let params = line.in_parentheses(|line| line.list(param))?;
        self.function[self.current].params = params;
        self.function[self.current].cold = line.accept("cold");
        self.function[self.current].fallback = line.accept("fallback");
        self.function[self.current].unlikely = line.accept("unlikely");
        line.expect(":")
    }

    fn exit(&mut self, line: &mut Tokens<'a>, tables: &mut Tables) -> Result<Option<Exit>> {
        Ok(Some(if line.accept("jump") {
            let target = self.block(line)?;
            Exit::Jump(target, line.in_parentheses(|line| self.operands(line, tables))?.into())
        } else if line.accept("branch") {
            let condition = self.operand(line, tables)?;
            let mut target = || line.expect(",").and_then(|()| self.block(line));
            Exit::Branch(condition, [target()?, target()?])
        } else if line.accept("guard") {
            let (wanted, condition) = (!line.accept("not"), self.operand(line, tables)?);
            let next = line.expect(",").and_then(|()| self.block(line))?;
            let side_exit = line.expect(", else").and_then(|()| self.block(line))?;
            Guard { condition, wanted, next, side_exit }.exit()
        } else if line.accept("return") {
            Exit::Return(self.operands(line, tables)?.into())
        } else if line.accept("unreachable") {
            Exit::Unreachable
        } else {
            return Ok(None);
        }))
    }

    fn block(&self, line: &mut Tokens) -> Result<Block> {
        let name = line.take();
        self.blocks.get(name).copied().ok_or(format!("there is no block `{name}`"))
    }

    fn operands(&mut self, line: &mut Tokens<'a>, tables: &mut Tables) -> Result<Vec<Value>> {
        line.list(|line| self.operand(line, tables))
    }

    fn operand(&mut self, line: &mut Tokens<'a>, tables: &mut Tables) -> Result<Value> {
        Ok(match op::floating(line, tables)? {
            Some((op, ty)) => self.function.floating(op, ty),
            None => self.named(line.take()).0,
        })
    }

    /// A use may come before the definition, which then fills the value in.
    fn named(&mut self, name: &'a str) -> &mut (Value, bool) {
        self.values.entry(name).or_insert_with(|| {
            (self.function.add_value(Op::Parameter, &[], Type::Unit, Position::NOWHERE), false)
        })
    }

    fn define(&mut self, name: Option<&'a str>, instruction: Instruction) -> Result<Value> {
        let Some(name) = name else { return Ok(self.function.values.push(instruction)) };
        let (value, is_defined) = self.named(name);
        if std::mem::replace(is_defined, true) {
            return Err(format!("`{name}` is defined twice"));
        }
        let value = *value;
        self.function[value] = instruction;
        Ok(value)
    }
}
