//! Lowers a ZTOALC L program to the IR, with one block for each instruction.
//!
//! `+=` and `-=` change a large integer in place, so copying a value marks it as shared.

use super::tree::{self, Action, Expression, Place, Target};
use crate::abi::tag;
use crate::frontend::{Lowering, Tree, names};
use crate::ir::{
    self, Block, Builder, Dynamic, Emit, NameId, Routine, ShownAs, Test, Type, Value, Variable,
};
use crate::source::Sources;

impl Tree for tree::Program {
    fn listing(&self, _: &Sources) -> String {
        self.to_string()
    }

    fn lower(&self, mut lowering: Lowering) -> ir::Program {
        let mut code = lowering.entry();
        let unset = code.tagged(tag::UNSET);
        let variables: Vec<Variable> =
            self.variables.iter().map(|_| code.variable(Type::Dyn)).collect();
        variables.iter().for_each(|&variable| code.set(variable, unset));
        let blocks = self.instructions.iter().map(|_| code.block()).collect();
        let (halt, forever) = (code.block(), code.block());

        let shown = lowering.name_variables(&self.variables, ShownAs::Value);
        let mut lowerer = Lowerer {
            names: &self.variables,
            shown,
            lowering,
            code,
            variables,
            blocks,
            halt,
            forever,
        };
        lowerer.code.jump(lowerer.block(self.entry), &[]);
        for (index, instruction) in self.instructions.iter().enumerate() {
            lowerer.code.enter(lowerer.blocks[index]);
            lowerer.lowering.statement(&mut lowerer.code, instruction.span);
            self.note_pointer(instruction, &mut lowerer.lowering);
            lowerer.action(&instruction.action);
            lowerer.code.jump(lowerer.block(instruction.next), &[]);
        }
        lowerer.code.enter(forever);
        lowerer.code.jump(forever, &[]);
        lowerer.code.enter(halt);
        lowerer.lowering.finish(lowerer.code)
    }
}

impl tree::Program {
    /// Tells whoever steps through the program where the pointer is, and where it next does something.
    fn note_pointer(&self, instruction: &tree::Instruction, lowering: &mut Lowering) {
        let place = |target: Target| match target {
            Target::Instruction(index) => format!("line {}", self.instructions[index].line),
            Target::Halt => "the end".into(),
            Target::Forever => "round empty lines for ever".into(),
        };
        lowering.note("pointer", || format!("line {}", instruction.line));
        lowering.note("next", || place(instruction.next));
        if let Some(taken) = instruction.action.taken() {
            lowering.note("if it jumps", || place(taken));
        }
    }
}

struct Lowerer<'a> {
    names: &'a [String],
    /// The same for a debugger.
    shown: Vec<Option<NameId>>,
    lowering: Lowering<'a>,
    code: Builder,
    variables: Vec<Variable>,
    blocks: Vec<Block>,
    halt: Block,
    forever: Block,
}

/// A place whose parts have been evaluated.
#[derive(Clone, Copy)]
enum Location {
    Variable(usize),
    Element(Value, Value),
}

impl Lowerer<'_> {
    fn block(&self, target: Target) -> Block {
        match target {
            Target::Instruction(index) => self.blocks[index],
            Target::Halt => self.halt,
            Target::Forever => self.forever,
        }
    }

    fn action(&mut self, action: &Action) {
        match action {
            Action::Print(expression) => {
                let value = self.expression(expression);
                let byte = self.code.runtime(Routine::ByteOf, &[value]);
                self.code.runtime(Routine::WriteByte, &[byte]);
            }
            Action::PrintText(text) => self.lowering.write(&mut self.code, text),
            Action::JumpIf { condition, taken } => {
                let value = self.expression(condition);
                let jumps = self.code.runtime(Routine::IsNonZero, &[value]);
                let taken = self.block(*taken);
                self.lowering.decide(&mut self.code, jumps, false, taken);
            }
            Action::Assign(place, expression) => {
                let value = self.expression(expression);
                if let Expression::Read(_) = expression {
                    self.code.runtime(Routine::Share, &[value]);
                }
                let location = self.locate(place);
                self.store(location, value);
            }
            Action::Add(place, expression) => self.update(place, Routine::AddInPlace, expression),
            Action::Subtract(place, expression) => {
                self.update(place, Routine::SubtractInPlace, expression)
            }
        }
    }

    fn update(&mut self, place: &Place, routine: Routine, amount: &Expression) {
        let location = self.locate(place);
        let operands = [self.load(location), self.expression(amount)];
        let updated = self.code.runtime(routine, &operands);
        self.store(location, updated);
    }

    fn expression(&mut self, expression: &Expression) -> Value {
        match expression {
            Expression::Integer(integer) => self.lowering.integer(&mut self.code, integer),
            Expression::Input => {
                let byte = self.lowering.read_byte(&mut self.code);
                self.code.dynamic(Dynamic::Box, &[byte])
            }
            Expression::NewArray(size) => {
                let size = self.expression(size);
                self.code.runtime(Routine::NewArray, &[size])
            }
            Expression::Read(place) => {
                let location = self.locate(place);
                self.load(location)
            }
        }
    }

    fn locate(&mut self, place: &Place) -> Location {
        match place {
            Place::Variable(variable) => Location::Variable(variable.index()),
            Place::Element { array, index } => {
                Location::Element(self.expression(array), self.expression(index))
            }
        }
    }

    fn load(&mut self, location: Location) -> Value {
        match location {
            Location::Variable(number) => {
                let value = self.code.get(self.variables[number]);
                let is_unset = self.code.dynamic(Dynamic::Is(Test::Unset), &[value]);
                let message =
                    format!("the variable `{}` is read before it is set", self.names[number]);
                self.lowering.fail_if(&mut self.code, is_unset, &message);
                value
            }
            Location::Element(array, index) => {
                self.code.runtime(Routine::ArrayElement, &[array, index])
            }
        }
    }

    fn store(&mut self, location: Location, value: Value) {
        match location {
            Location::Variable(number) => {
                self.code.set(self.variables[number], value);
                if let Some(name) = self.shown[number] {
                    names::show(&mut self.code, name, value);
                }
            }
            Location::Element(array, index) => {
                _ = self.code.runtime(Routine::SetArrayElement, &[array, index, value])
            }
        }
    }
}
