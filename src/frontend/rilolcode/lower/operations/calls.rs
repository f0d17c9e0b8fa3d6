//! Writes the IR for calls, and for functions and classes that are used as values.

use super::arguments::Arguments;
use super::binding::{Parameter, Signature};
use crate::frontend::rilolcode::lower::state::{
    Callable, Callee, Job, Lowerer, Shape, receiver_member,
};
use crate::frontend::rilolcode::tree::{self, BuiltinType, LibraryItem, ParameterKind};
use crate::ir::{Class, ClassId, Data, Dynamic, Emit, StandsFor, Test, Value};

impl<'a> Lowerer<'a> {
    pub fn call_named(&mut self, callable: Callable, arguments: Arguments) -> Value {
        if let Callable::Library(library, id) = callable {
            let copy = self.copy_of(library, id);
            return self.call_copy(callable, copy, None, &arguments);
        }
        let body = self.body_of(callable).map(|function| &self.tree.functions[function]);
        if !body.is_some_and(|body| self.is_many(body.parameters.len())) {
            return self.call_known(callable, None, &arguments);
        }
        // Inline, each short call would repeat the code for all the defaults.
        let no_subject = self.nil();
        self.call_through_helper(Callee::Named(callable), no_subject, arguments)
    }

    fn title(&self, callable: Callable) -> &'a str {
        match callable {
            Callable::Function(function) => self.name(self.tree.functions[function].name),
            Callable::Class(class) => self.name(self.tree.classes[class].name),
            Callable::Library(library, id) => LibraryItem::Function(library, id).name(),
            Callable::Builtin(method) => method.name,
        }
    }

    /// The program's function whose body a call runs.
    fn body_of(&self, callable: Callable) -> Option<tree::FunctionId> {
        match callable {
            Callable::Function(function) => Some(function),
            Callable::Class(class) => self.tree.classes[class].init,
            Callable::Library(..) | Callable::Builtin(_) => None,
        }
    }

    /// The parameters that a caller fills, which `SELF` is not among.
    fn signature(&self, callable: Callable) -> Signature<'a> {
        let plain = |&name| Parameter { name, kind: ParameterKind::Positional, has_default: false };
        let parameters = match callable {
            Callable::Library(library, id) => parameters_of(library.tree(), id),
            Callable::Builtin(method) => method.parameters.iter().map(plain).collect(),
            _ => self.body_of(callable).map_or(Vec::new(), |body| parameters_of(self.tree, body)),
        };
        Signature { title: self.title(callable), parameters }
    }

    pub fn call_known(
        &mut self,
        callable: Callable,
        receiver: Option<Value>,
        arguments: &Arguments,
    ) -> Value {
        self.call_copy(callable, None, receiver, arguments)
    }

    /// Only a library's function has a numbered `copy`.
    fn call_copy(
        &mut self,
        callable: Callable,
        copy: Option<usize>,
        mut receiver: Option<Value>,
        arguments: &Arguments,
    ) -> Value {
        let mut arguments = arguments.clone();
        if let Callable::Class(class) = callable {
            // An attribute's initial value may change a list that is being spread.
            if let (Shape::Spread { .. }, [.., rest]) =
                (&arguments.shape, &mut arguments.values[..])
            {
                *rest = self.cast_to_builtin(*rest, BuiltinType::Tuple);
            }
            receiver = Some(self.call_job(Job::NewObject(class), &[]));
        }
        let (body, skipped) = (self.body_of(callable), usize::from(receiver.is_some()));
        let default = |this: &mut Self, index: usize| match (callable, body) {
            (Callable::Library(library, id), _) => {
                let default = &library.tree().functions[id].parameters[index].default;
                this.library_constant(default.as_ref().expect("it has a default"))
            }
            (_, body) => {
                let function = body.expect("a built-in method has no default");
                this.call_job(Job::Default(function, skipped + index), &[])
            }
        };
        let Some(bound) = self.bind(&self.signature(callable), &arguments, default) else {
            return self.nil();
        };
        let values: Vec<Value> = receiver.into_iter().chain(bound).collect();
        let result = body.map(|function| self.call_job(Job::Function(function), &values));
        let result = match callable {
            Callable::Function(_) => result.expect("a function has a body"),
            Callable::Class(_) => values[0],
            Callable::Library(library, id) => self.call_library(library, id, copy, &values),
            Callable::Builtin(method) => self.code.runtime(method.routine, &values),
        };
        self.as_dynamic(result)
    }

    /// The object that stands for `callable`. For a method, it holds the receiver.
    pub fn as_value(&mut self, callable: Callable, receiver: Option<Value>) -> Value {
        let known = self.callable_values.classes.get(&callable).copied();
        let class = known.unwrap_or_else(|| self.declare_value(callable, receiver.is_some()));
        match receiver {
            Some(receiver) => self.code.dynamic(Dynamic::NewObject(class), &[receiver]),
            None => self.lowering.data(&mut self.code, Data::Object(class)),
        }
    }

    fn declare_value(&mut self, callable: Callable, has_receiver: bool) -> ClassId {
        let (stands_for, kind) = match callable {
            Callable::Class(_) => (StandsFor::Class, "class"),
            _ => (StandsFor::Function, "function"),
        };
        let class = Class {
            printed: format!("<{kind} {}>", self.title(callable)),
            fields: Vec::from_iter(has_receiver.then(|| receiver_member(self.tree))),
            truthy: true,
            stands_for: Some(stands_for),
        };
        let class = self.lowering.tables().classes.push(class);
        self.callable_values.in_order.push((callable, class));
        self.callable_values.classes.insert(callable, class);
        self.demand_all_of(callable);
        class
    }

    /// Queues all that a call of this value needs, because the code that calls values is written
    /// last.
    fn demand_all_of(&mut self, callable: Callable) {
        match callable {
            Callable::Class(class) => _ = self.demand(Job::NewObject(class)),
            Callable::Library(library, id) => _ = self.demand(Job::Library(library, id, None)),
            Callable::Function(_) | Callable::Builtin(_) => {}
        }
        let Some(function) = self.body_of(callable) else { return };
        self.demand(Job::Function(function));
        for (index, parameter) in self.tree.functions[function].parameters.iter().enumerate() {
            if parameter.default.is_some() {
                self.demand(Job::Default(function, index));
            }
        }
    }

    /// Calls whichever callable `callee` stands for.
    pub fn dispatch_value(&mut self, callee: Value, arguments: &Arguments) -> Value {
        self.choice(|this, done| {
            for (callable, class) in this.callable_values.in_order.clone() {
                let matches = this.code.dynamic(Dynamic::Is(Test::Class(class)), &[callee]);
                this.arm(matches, done, |this| {
                    let holder = this.lowering.tables().classes[class].fields.first().copied();
                    let receiver = holder
                        .map(|member| this.code.dynamic(Dynamic::GetField(member), &[callee]));
                    this.call_known(callable, receiver, arguments)
                });
            }
            this.fail_about("{} cannot be called, since it is no function or class", callee);
        })
    }
}

fn parameters_of(tree: &tree::Program, function: tree::FunctionId) -> Vec<Parameter<'_>> {
    let function = &tree.functions[function];
    let describe = |parameter: &tree::Parameter| Parameter {
        name: &tree.symbols[tree.variables[parameter.variable].name],
        kind: parameter.kind,
        has_default: parameter.default.is_some(),
    };
    function.parameters.iter().skip(function.class.is_some().into()).map(describe).collect()
}
