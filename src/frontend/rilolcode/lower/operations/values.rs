//! Writes the IR for constants, and boxes machine values as dynamic ones.

use crate::abi::tag;
use crate::frontend::lowering;
use crate::frontend::rilolcode::lower::state::Lowerer;
use crate::frontend::rilolcode::tree::{Literal, Symbol};
use crate::ir::{Dynamic, Emit, Routine, Type, Value};

impl Lowerer<'_> {
    pub fn name_text(&mut self, symbol: Symbol) -> Value {
        self.text(self.name(symbol))
    }

    pub fn text(&mut self, text: &str) -> Value {
        self.lowering.text(&mut self.code, text)
    }

    pub fn nil(&mut self) -> Value {
        self.code.tagged(tag::NIL)
    }

    pub fn small(&mut self, integer: i64) -> Value {
        self.code.tagged(tag::small(integer))
    }

    pub fn float(&mut self, number: f64) -> Value {
        let number = self.code.float(number);
        self.boxed(number)
    }

    pub fn literal(&mut self, literal: &Literal) -> Value {
        match *literal {
            Literal::Nil => self.nil(),
            Literal::Boolean(truth) => {
                let truth = self.code.boolean(truth);
                self.boxed(truth)
            }
            Literal::Integer(ref integer) => self.lowering.integer(&mut self.code, integer),
            Literal::Float(number, _) => self.float(number),
            Literal::HugeFloat(ref text) => {
                self.lowering.singleton(&mut self.code, lowering::Initial::Float(text.to_string()))
            }
            Literal::Complex { real, imaginary } => {
                let parts = [real, imaginary].map(|part| self.code.float(part));
                self.code.runtime(Routine::NewComplex, &parts)
            }
            Literal::Character(character) => self.code.tagged(tag::character(character.into())),
            Literal::String(ref text) => self.text(text),
        }
    }

    pub fn boxed(&mut self, machine_value: Value) -> Value {
        self.code.dynamic(Dynamic::Box, &[machine_value])
    }

    /// What a routine yielded, as a value of the language.
    pub fn as_dynamic(&mut self, result: Value) -> Value {
        match self.code.type_of(result) {
            Type::Dyn => result,
            Type::Unit => self.nil(),
            _ => self.boxed(result),
        }
    }
}
