//! Attributes and methods: those of the program's classes, and those built in.

use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::callables::Callable;
use super::jobs::{Callee, Job};
use super::objects::member_in_ir;
use super::{Lowerer, class_in_ir};
use crate::frontend::rilolcode::tree::{self, Argument, Expr, ExprKind, Symbol};
use crate::ir::{Block, Dynamic, Emit, Routine, Test, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BuiltinMethod {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub routine: Routine,
    /// Fails unless the receiver has this method.
    check: Routine,
}

const BUILTIN_METHODS: [BuiltinMethod; 4] = [
    BuiltinMethod {
        name: "APPEND",
        parameters: &["x"],
        routine: Routine::Append,
        check: Routine::RequireList,
    },
    BuiltinMethod {
        name: "POP",
        parameters: &[],
        routine: Routine::Pop,
        check: Routine::RequireList,
    },
    BuiltinMethod {
        name: "REMOVE",
        parameters: &["key"],
        routine: Routine::Remove,
        check: Routine::RequireDictionary,
    },
    BuiltinMethod {
        name: "CONTAINS",
        parameters: &["x"],
        routine: Routine::Contains,
        check: Routine::RequireSearchable,
    },
];

const BUILTIN_ATTRIBUTES: [(&str, Routine); 4] = [
    ("LENGTH", Routine::Length),
    ("POSITIVE", Routine::IsPositive),
    ("REAL", Routine::RealPart),
    ("IMAG", Routine::ImaginaryPart),
];

/// What the program's classes make of one name.
#[derive(Clone, Default)]
pub struct Owners {
    is_attribute: bool,
    methods: Vec<(tree::ClassId, tree::FunctionId)>,
}

pub fn owners(tree: &tree::Program) -> FxHashMap<Symbol, Owners> {
    let mut owners = FxHashMap::<Symbol, Owners>::default();
    for (id, class) in &tree.classes {
        for attribute in &class.attributes {
            owners.entry(attribute.name).or_default().is_attribute = true;
        }
        for &method in &class.methods {
            owners.entry(tree.functions[method].name).or_default().methods.push((id, method));
        }
    }
    owners
}

impl Lowerer<'_> {
    fn methods(&self, name: Symbol) -> &[(tree::ClassId, tree::FunctionId)] {
        self.owners.get(&name).map_or(&[], |owners| &owners.methods)
    }

    fn is_attribute(&self, name: Symbol) -> bool {
        self.owners.get(&name).is_some_and(|owners| owners.is_attribute)
    }

    fn builtin_attribute(&self, name: Symbol) -> Option<Routine> {
        let found = BUILTIN_ATTRIBUTES.into_iter().find(|&(builtin, _)| builtin == self.name(name));
        found.map(|(_, routine)| routine)
    }

    pub(super) fn is_only_a_method(&self, name: Symbol) -> bool {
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

    pub(super) fn read_member(&mut self, object: Value, name: Symbol) -> Value {
        if self.is_many(self.methods(name).len()) {
            return self.call_job(Job::ReadMember(name), &[object]);
        }
        self.dispatch_member(object, name)
    }

    /// Reads whichever member of this name `object` has.
    pub(super) fn dispatch_member(&mut self, object: Value, name: Symbol) -> Value {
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

    pub(super) fn write_member(&mut self, object: Value, name: Symbol, value: Value) {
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

    pub(super) fn call_method(
        &mut self,
        object: &Expr,
        name: Symbol,
        arguments: &[Argument],
    ) -> Value {
        let object = self.expression(object);
        let is_own = !self.methods(name).is_empty();
        // A missing method is an error before any argument does something that can be seen.
        let is_call = |part: &Expr| matches!(part.kind, ExprKind::Call { .. });
        if arguments.iter().any(|argument| argument.value.contains(&is_call)) {
            match is_own {
                true => self.call_job(Job::RequireMethod(name), &[object]),
                false => self.require_method(object, name),
            };
        }
        let arguments = self.arguments(arguments);
        match is_own {
            true => self.call_through_glue(Callee::Method(name), object, arguments),
            false => self.dispatch_method(object, name, &arguments),
        }
    }

    /// Fails unless `object` has a method of this name.
    pub(super) fn require_method(&mut self, object: Value, name: Symbol) -> Value {
        self.choice(|this, done| {
            this.for_each_method(object, name, done, |this, method| {
                this.require_builtin(object, method);
                this.nil()
            });
        })
    }

    /// Calls whichever method of this name `object` has.
    pub(super) fn dispatch_method(
        &mut self,
        object: Value,
        name: Symbol,
        arguments: &Arguments,
    ) -> Value {
        self.choice(|this, done| {
            this.for_each_method(object, name, done, |this, method| {
                this.call_known(method, Some(object), arguments)
            })
        })
    }
}
