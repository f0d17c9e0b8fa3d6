//! Escape analysis: finds the objects, tuples and lists that need no cell.
//!
//! Values that jumps, calls and returns pass to each other form a *web*. A web needs no cells if all
//! its values are made with one shape, and are only passed on or taken apart.

use rustc_hash::FxHashMap;

use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::abi::types::BuiltinType;
use crate::ir::flow::Flow;
use crate::ir::{
    Block, ClassId, Dynamic, Exit, Function, FunctionId, Op, Program, Routine, Tables, Test, Type,
    Value,
};

/// More parts would cost more to pass around than a cell does.
const MOST_PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Object(ClassId),
    Sequence(CellKind, usize),
}

/// What an instruction does with its first operand, if it needs no cell for that.
#[derive(Clone, Copy)]
pub enum Use {
    Read(usize),
    /// The new part is the last operand.
    Write(usize),
    /// Yields this constant.
    Ask(i64),
}

impl Shape {
    pub fn made_by(function: &Function, value: Value) -> Option<Self> {
        match function[value].op {
            Op::Dynamic(Dynamic::NewObject(class)) => Some(Self::Object(class)),
            Op::Dynamic(Dynamic::NewSequence(kind)) => {
                Some(Self::Sequence(kind, function[value].args.len()))
            }
            _ => None,
        }
    }

    pub fn parts(self, tables: &Tables) -> usize {
        match self {
            Self::Object(class) => tables.classes[class].fields.len(),
            Self::Sequence(_, length) => length,
        }
    }

    pub fn use_by(self, function: &Function, user: Value, tables: &Tables) -> Option<Use> {
        let field = |member| match self {
            Self::Object(class) => {
                tables.classes[class].fields.iter().position(|&field| field == member)
            }
            Self::Sequence(..) => None,
        };
        let element = |length: usize| {
            let word = function.as_constant(function[user].args[1]).filter(|word| word & 1 == 0)?;
            let position = if word < 0 { length as i64 + word / 2 } else { word / 2 };
            usize::try_from(position).ok().filter(|&position| position < length)
        };
        Some(match (function[user].op, self) {
            (Op::Dynamic(Dynamic::GetField(member)), _) => Use::Read(field(member)?),
            (Op::Dynamic(Dynamic::SetField(member)), _) => Use::Write(field(member)?),
            (Op::Dynamic(Dynamic::Is(test)), _) => Use::Ask(i64::from(match test {
                Test::Class(class) => self == Self::Object(class),
                Test::HasField(member) => field(member).is_some(),
                Test::StandsFor(wanted) => {
                    matches!(self, Self::Object(it) if tables.classes[it].stands_for == Some(wanted))
                }
                Test::Type(BuiltinType::List) => matches!(self, Self::Sequence(CellKind::List, _)),
                Test::Type(BuiltinType::Tuple) => {
                    matches!(self, Self::Sequence(CellKind::Tuple, _))
                }
                Test::Unset | Test::Type(_) => false,
            })),
            (Op::Runtime(Routine::Element), Self::Sequence(_, length)) => {
                Use::Read(element(length)?)
            }
            (Op::Runtime(Routine::SetElement), Self::Sequence(CellKind::List, length)) => {
                Use::Write(element(length)?)
            }
            (Op::Runtime(Routine::Length), Self::Sequence(_, length)) => {
                Use::Ask(tag::small(length as i64) as i64)
            }
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Value(FunctionId, Value),
    Result(FunctionId, usize),
}

/// A union-find forest.
#[derive(Default)]
pub struct Webs {
    parents: FxHashMap<Node, Node>,
    /// By root. `None` is for a web that needs cells.
    shapes: FxHashMap<Node, Option<Shape>>,
}

impl Webs {
    pub fn of(program: &Program) -> Self {
        let mut webs = Self::default();
        let made = |function: &Function| {
            function.instructions().any(|value| Shape::made_by(function, value).is_some())
        };
        if !program.functions.values().any(made) {
            return webs;
        }
        for (id, function) in &program.functions {
            webs.link(program, id, function);
        }
        for (id, function) in &program.functions {
            webs.find_shapes(id, function, &program.tables);
        }
        for (id, function) in &program.functions {
            webs.check_uses(id, function, &program.tables);
        }
        webs
    }

    /// The shape of a node's web, if that needs no cells.
    pub fn shape(&mut self, node: Node) -> Option<Shape> {
        let root = self.root(node);
        *self.shapes.get(&root)?
    }

    pub fn is_any_without_cells(&self) -> bool {
        self.shapes.values().any(Option::is_some)
    }

    fn root(&mut self, mut node: Node) -> Node {
        while let Some(&parent) = self.parents.get(&node) {
            let grandparent = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(std::mem::replace(&mut node, grandparent), grandparent);
        }
        node
    }

    fn unite(&mut self, first: Node, second: Node) {
        let (first, second) = (self.root(first), self.root(second));
        if first != second {
            self.parents.insert(first, second);
        }
    }

    fn note(&mut self, node: Node, shape: Option<Shape>) {
        let root = self.root(node);
        let known = self.shapes.entry(root).or_insert(shape);
        *known = known.filter(|_| *known == shape);
    }

    fn link(&mut self, program: &Program, id: FunctionId, function: &Function) {
        let mut link = |value: Value, to: Node| {
            if function[value].ty == Type::Dyn {
                self.unite(Node::Value(id, value), to);
            }
        };
        for block in function.blocks.values() {
            for &value in &block.body {
                let args = &function[value].args;
                match function[value].op {
                    Op::Call(callee) => {
                        link(value, Node::Result(callee, 0));
                        let params = program.functions[callee].params();
                        args.iter()
                            .zip(params)
                            .for_each(|(&arg, &param)| link(arg, Node::Value(callee, param)));
                    }
                    Op::Result(index) if let Op::Call(callee) = function[args[0]].op => {
                        link(value, Node::Result(callee, index.into()))
                    }
                    _ => {}
                }
            }
            for (index, &operand) in block.exit.operands().iter().enumerate() {
                match block.exit {
                    Exit::Jump(target, _) => {
                        link(operand, Node::Value(id, function[target].params[index]))
                    }
                    _ => link(operand, Node::Result(id, index)),
                }
            }
        }
    }

    fn find_shapes(&mut self, id: FunctionId, function: &Function, tables: &Tables) {
        let operands = function.blocks.keys().flat_map(|block| function.operands_in(block));
        for value in function
            .instructions()
            .chain(operands.filter(|&operand| function[operand].op.is_floating()))
        {
            if function[value].ty == Type::Dyn
                && !matches!(function[value].op, Op::Call(_) | Op::Result(_))
            {
                let shape = Shape::made_by(function, value)
                    .filter(|shape| (1..=MOST_PARTS).contains(&shape.parts(tables)));
                self.note(Node::Value(id, value), shape);
            }
        }
    }

    fn check_uses(&mut self, id: FunctionId, function: &Function, tables: &Tables) {
        let flow = Flow::of(function);
        for (block, data) in &function.blocks {
            for (place, &user) in data.body.iter().enumerate() {
                if matches!(function[user].op, Op::Call(_) | Op::Result(_)) {
                    continue;
                }
                for (index, &arg) in function[user].args.iter().enumerate() {
                    let Some(shape) = self.shape(Node::Value(id, arg)) else { continue };
                    let is_fine = match shape.use_by(function, user, tables).filter(|_| index == 0)
                    {
                        Some(Use::Write(_)) => {
                            self.is_unshared(id, function, &flow, arg, (block, place))
                        }
                        other => other.is_some(),
                    };
                    if !is_fine {
                        self.note(Node::Value(id, arg), None);
                    }
                }
            }
        }
    }

    /// Whether `value` has not been passed on by this place in the code. Passing it copies its parts,
    /// so a later change would be seen under one name only.
    fn is_unshared(
        &mut self,
        id: FunctionId,
        function: &Function,
        flow: &Flow,
        value: Value,
        (block, place): (Block, usize),
    ) -> bool {
        if Shape::made_by(function, value).is_none() {
            return false;
        }
        // Whatever is passed on has been linked under another node.
        if !self.parents.contains_key(&Node::Value(id, value)) {
            return true;
        }
        const MOST_SEARCHED: usize = 200;
        let earlier = std::iter::successors(flow.only_predecessor(block), |&block| {
            flow.only_predecessor(block)
        });
        let bodies = std::iter::once(&function[block].body[..place])
            .chain(earlier.map(|block| &function[block].body[..]));
        let passes_it = |other: Value| {
            matches!(function[other].op, Op::Call(_)) && function[other].args.contains(&value)
        };
        let mut instructions =
            bodies.flat_map(|body| body.iter().rev().copied()).take(MOST_SEARCHED);
        instructions.find(|&other| other == value || passes_it(other)) == Some(value)
    }
}
