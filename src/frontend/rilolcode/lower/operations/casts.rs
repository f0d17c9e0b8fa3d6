//! Writes the IR for casts.

use crate::abi::tag;
use crate::frontend::rilolcode::lower::state::{Lowerer, class_in_ir};
use crate::frontend::rilolcode::tree::{BuiltinType, ClassId, Name, Type};
use crate::ir::{Dynamic, Emit, Routine, Test, Value};

impl Lowerer<'_> {
    pub fn cast(&mut self, value: Value, to: Type) -> Value {
        match to {
            Type::Builtin(builtin) => self.cast_to_builtin(value, builtin),
            Type::Bitset(length) => {
                let length = self.small(length.min(tag::SMALL_MAX as u64) as i64);
                self.code.runtime(Routine::CastToBitset, &[value, length])
            }
            Type::Class(class) => self.require_class(value, class),
        }
    }

    pub fn cast_to_builtin(&mut self, value: Value, to: BuiltinType) -> Value {
        match to {
            // The passes know more about these than about a cast.
            BuiltinType::Void => self.nil(),
            BuiltinType::String => self.code.runtime(Routine::PrintedForm, &[value]),
            BuiltinType::Boolean => {
                let truth = self.code.runtime(Routine::Truth, &[value]);
                self.boxed(truth)
            }
            _ => {
                let code = self.code.word(to.code());
                self.code.runtime(Routine::Cast, &[value, code])
            }
        }
    }

    fn require_class(&mut self, value: Value, class: Name<ClassId>) -> Value {
        let test = Test::Class(class_in_ir(class.meaning()));
        let is_one = self.code.dynamic(Dynamic::Is(test), &[value]);
        self.choice(|this, done| {
            this.arm(is_one, done, |_| value);
            this.fail_about(&format!("{{}} cannot be cast to {}", this.name(class.symbol)), value);
        })
    }
}
