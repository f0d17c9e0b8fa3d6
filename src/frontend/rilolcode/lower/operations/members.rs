//! Writes the IR that uses attributes and methods, of the program's classes or built in.

use super::arguments::Arguments;
use crate::frontend::rilolcode::lower::state::{
    BUILTIN_METHODS, Callable, Job, Lowerer, class_in_ir, member_in_ir,
};
use crate::frontend::rilolcode::tree::{self, Symbol};
use crate::ir::{Block, Dynamic, Emit, Routine, Test, Value};

const BUILTIN_ATTRIBUTES: [(&str, Routine); 4] = [
    ("LENGTH", Routine::Length),
    ("POSITIVE", Routine::IsPositive),
    ("REAL", Routine::RealPart),
    ("IMAG", Routine::ImaginaryPart),
];

impl Lowerer<'_> {
    pub fn methods(&self, name: Symbol) -> &[(tree::ClassId, tree::FunctionId)] {
        self.definitions_of(name).map_or(&[], |members| &members.methods)
    }

    fn is_attribute(&self, name: Symbol) -> bool {
        self.definitions_of(name).is_some_and(|members| members.is_attribute)
    }

    fn builtin_attribute(&self, name: Symbol) -> Option<Routine> {
        let found = BUILTIN_ATTRIBUTES.into_iter().find(|&(builtin, _)| builtin == self.name(name));
        found.map(|(_, routine)| routine)
    }

    pub fn is_only_a_method(&self, name: Symbol) -> bool {
        !self.is_attribute(name) && self.builtin_attribute(name).is_none()
    }

    /// Lowers `found` for each method of this name that `object` may have. Having none is an error.
    fn for_each_method(
        &mut self,
        object: Value,
        name: Symbol,
        done: Block,
        found: impl Fn(&mut Self, Callable) -> Value,
    ) {
        for (class, method) in self.methods(name).to_vec() {
            let matches =
                self.code.dynamic(Dynamic::Is(Test::Class(class_in_ir(class))), &[object]);
            self.arm(matches, done, |this| found(this, Callable::Function(method)));
        }
        let result = if let Some(routine) = self.builtin_attribute(name) {
            let attribute = self.code.runtime(routine, &[object]);
            self.as_dynamic(attribute)
        } else if let Some(builtin) =
            BUILTIN_METHODS.into_iter().find(|builtin| builtin.name == self.name(name))
        {
            found(self, Callable::Builtin(builtin))
        } else {
            self.fail_about(&format!("{{}} has no member {}", self.name(name)), object)
        };
        self.code.jump(done, &[result]);
    }

    fn require_builtin(&mut self, object: Value, method: Callable) {
        if let Callable::Builtin(builtin) = method {
            let name = self.text(builtin.name);
            self.code.runtime(builtin.check, &[object, name]);
        }
    }

    pub fn read_member(&mut self, object: Value, name: Symbol) -> Value {
        if self.is_many(self.methods(name).len()) {
            return self.call_job(Job::ReadMember(name), &[object]);
        }
        self.dispatch_member(object, name)
    }

    /// Reads whichever member of this name `object` has.
    pub fn dispatch_member(&mut self, object: Value, name: Symbol) -> Value {
        let member = member_in_ir(name);
        self.choice(|this, done| {
            if this.is_attribute(name) {
                let has_it = this.code.dynamic(Dynamic::Is(Test::HasField(member)), &[object]);
                this.arm(has_it, done, |this| {
                    this.code.dynamic(Dynamic::GetField(member), &[object])
                });
            }
            this.for_each_method(object, name, done, |this, method| {
                this.require_builtin(object, method);
                this.as_value(method, Some(object))
            });
        })
    }

    pub fn write_member(&mut self, object: Value, name: Symbol, value: Value) {
        let has_it = self.code.dynamic(Dynamic::Is(Test::HasField(member_in_ir(name))), &[object]);
        self.choice(|this, done| {
            this.arm(has_it, done, |this| {
                this.code.dynamic(Dynamic::SetField(member_in_ir(name)), &[object, value]);
                value
            });
            let template = format!("{{}} has no attribute {} that can be set", this.name(name));
            this.fail_about(&template, object);
        });
    }

    /// Fails unless `object` has a method of this name.
    pub fn require_method(&mut self, object: Value, name: Symbol) -> Value {
        self.choice(|this, done| {
            this.for_each_method(object, name, done, |this, method| {
                this.require_builtin(object, method);
                this.nil()
            });
        })
    }

    /// Calls whichever method of this name `object` has.
    pub fn dispatch_method(&mut self, object: Value, name: Symbol, arguments: &Arguments) -> Value {
        self.choice(|this, done| {
            this.for_each_method(object, name, done, |this, method| {
                this.call_known(method, Some(object), arguments)
            })
        })
    }
}
