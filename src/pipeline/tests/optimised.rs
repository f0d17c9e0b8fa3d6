//! A program after all the passes, and the questions that tests ask of it.

use std::fmt;

use crate::ir::flow::Flow;
use crate::ir::{
    Access, AliasClass, Binary, Block, Exit, Function, Instruction, Op, Program, Routine, Type,
    Unary, loops,
};
use crate::{NoFiles, Options, Target, pipeline};

pub struct Optimised {
    pub program: Program,
    source: String,
}

/// Some of a program's instructions.
pub struct Code<'a>(pub Vec<&'a Instruction>);

impl Optimised {
    /// The extension of `name` gives the language.
    pub fn of(name: &str, source: String) -> Self {
        // Not every host has vectors.
        let target = Target::named("x86_64-linux").unwrap();
        let options = Options { target, ..Options::default() };
        let mut program = None;
        let checked = crate::check(name, source.as_str(), &options, &mut NoFiles);
        let outcome = checked.finish(|tree, sources, options| {
            program = Some(pipeline::optimise(tree, sources, options, false).0);
            Ok(Vec::new())
        });
        outcome.unwrap_or_else(|error| panic!("{error}"));
        Self { program: program.unwrap(), source }
    }

    pub fn all(&self) -> Code<'_> {
        self.code_in(|_, _| true)
    }

    /// The code that runs while nothing unusual happens.
    pub fn hot(&self) -> Code<'_> {
        self.code_in(is_hot)
    }

    /// The hot code that comes from the first line with `text` in it, and from the lines below.
    pub fn hot_from(&self, text: &str) -> Code<'_> {
        let above = self.source.lines().position(|line| line.contains(text)).expect(text);
        let mut code = self.hot();
        code.0.retain(|it| it.at.line as usize > above);
        code
    }

    pub fn code_in(&self, is_wanted: impl Fn(&Function, Block) -> bool) -> Code<'_> {
        let mut code = Vec::new();
        for function in self.program.functions.values() {
            for block in function.blocks.keys().filter(|&block| is_wanted(function, block)) {
                code.extend(function[block].body.iter().map(|&value| &function[value]));
            }
        }
        Code(code)
    }

    pub fn has_loop(&self) -> bool {
        self.program.functions.values().any(has_loop)
    }
}

/// A loop that does nothing for ever does not count.
pub fn has_loop(function: &Function) -> bool {
    let is_idle = |block: Block| {
        function[block].body.is_empty()
            && matches!(function[block].exit, Exit::Jump(target, _) if target == block)
    };
    let cycles = loops::cycles(&Flow::of(function));
    function.blocks.keys().any(|block| cycles[block].is_some() && !is_idle(block))
}

pub fn is_hot(function: &Function, block: Block) -> bool {
    let data = &function[block];
    !(data.cold || data.fallback || data.unlikely)
}

impl fmt::Display for Optimised {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}\n{}", self.source, self.program)
    }
}

impl Code<'_> {
    pub fn any(&self, test: impl Fn(&Instruction) -> bool) -> bool {
        self.0.iter().any(|it| test(it))
    }

    pub fn count(&self, op: Op) -> usize {
        self.0.iter().filter(|it| it.op == op).count()
    }

    pub fn computes(&self, op: Binary) -> bool {
        self.count(Op::Binary(op)) > 0
    }

    pub fn calls(&self, routine: Routine) -> bool {
        self.count(Op::Runtime(routine)) > 0
    }

    pub fn calls_a_function(&self) -> bool {
        self.any(|it| matches!(it.op, Op::Call(_)))
    }

    pub fn calls_the_runtime(&self) -> bool {
        self.any(|it| matches!(it.op, Op::Runtime(_)))
    }

    /// Whether it has a load for whose class and type `test` holds.
    pub fn loads(&self, test: impl Fn(AliasClass, Type) -> bool) -> bool {
        self.any(|it| matches!(it.op, Op::Load(access) if test(access.class, it.ty)))
    }

    pub fn accesses(&self, test: impl Fn(Access) -> bool) -> bool {
        self.any(|it| matches!(it.op, Op::Load(access) | Op::Store(access) if test(access)))
    }

    /// Whether it makes a dynamic value of a float, or the reverse. Both rotate the bits.
    pub fn encodes_floats(&self) -> bool {
        self.computes(Binary::RotateLeft)
    }

    /// How often it tests that a float is within bounds, which it does on the bits.
    pub fn checks_of_floats(&self) -> usize {
        self.count(Op::Unary(Unary::FloatToBits))
    }

    pub fn has_vectors(&self) -> bool {
        self.any(|it| it.ty == Type::Vector)
    }

    pub fn computes_on_vectors(&self, op: Binary) -> bool {
        self.any(|it| it.op == Op::Binary(op) && it.ty == Type::Vector)
    }
}
