//! The functions of the IR: the program's own, and the glue that many places share.

use std::collections::VecDeque;
use std::mem::{replace, take};

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::arguments::{Arguments, Shape};
use super::callables::Callable;
use super::interpret::{Access, Owner};
use crate::frontend::rilolcode::tree::{self, Symbol};
use crate::ir::{self, Builder, Emit, Function, Op, Position, Role, Type, Value};
use crate::source::Span;

/// Each shape of arguments takes glue of its own. Calls of any further shapes share the glue that
/// matches arguments at run time.
const MOST_SHAPES: usize = 32;

/// A function of the IR. Each takes dynamic values and yields one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Job {
    Function(tree::FunctionId),
    /// The default of the parameter with this index.
    Default(tree::FunctionId, usize),
    /// Makes an object, without running `__init__`.
    NewObject(tree::ClassId),
    /// `subject, arguments...`
    Call(Callee, Shape),
    /// `object`: its member of this name.
    ReadMember(Symbol),
    /// `object`: fails unless it has a method of this name.
    RequireMethod(Symbol),
    /// `list, latest, name, value`: `INTERPRET`, where the locals are in a list.
    InterpretListed(Owner, Access),
    /// `name, value`: `INTERPRET`, once the name has turned out not to be local.
    InterpretTopLevel(Access),
}

/// What a [`Job::Call`] calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    /// The subject itself.
    Value,
    /// The subject's method of this name.
    Method(Symbol),
    /// One with many parameters. The subject means nothing.
    Named(Callable),
}

#[derive(Default)]
pub struct Jobs {
    functions: FxHashMap<Job, ir::FunctionId>,
    pending: VecDeque<(Job, ir::FunctionId)>,
    /// The calls of values, which wait until it is known which callables are used as values.
    postponed: Vec<(Job, ir::FunctionId)>,
    shape_counts: FxHashMap<Callee, usize>,
}

impl Lowerer<'_> {
    /// The function for `job`, which will be written before the next top-level statement.
    pub(super) fn demand(&mut self, job: Job) -> ir::FunctionId {
        if let Some(&id) = self.jobs.functions.get(&job) {
            return id;
        }
        let (role, at) = match self.definition_of(&job) {
            Some(span) => (Role::Ordinary, self.lowering.position(span)),
            None => (Role::Glue, Position::NOWHERE),
        };
        let function = Function::new(self.name_of(&job), role, at, Type::Dyn);
        let id = self.lowering.program.functions.push(function);
        self.jobs.functions.insert(job.clone(), id);
        if let Job::Call(callee, _) = job {
            *self.jobs.shape_counts.entry(callee).or_default() += 1;
        }
        match job {
            Job::Call(Callee::Value, _) => self.jobs.postponed.push((job, id)),
            _ => self.jobs.pending.push_back((job, id)),
        }
        id
    }

    fn definition_of(&self, job: &Job) -> Option<Span> {
        match *job {
            Job::Function(function) => Some(self.tree.functions[function].span),
            Job::NewObject(class) => Some(self.tree.classes[class].span),
            _ => None,
        }
    }

    /// What listings and debuggers call it.
    fn name_of(&self, job: &Job) -> String {
        let class_name = |class| self.name(self.tree.classes[class].name);
        match *job {
            Job::Function(function) => match self.tree.functions[function] {
                tree::Function { name, class: Some(class), .. } => {
                    format!("{}.{}", class_name(class), self.name(name))
                }
                tree::Function { name, .. } => self.name(name).into(),
            },
            Job::NewObject(class) => class_name(class).into(),
            Job::Default(..) => "default".into(),
            Job::Call(Callee::Method(name), _) | Job::RequireMethod(name) => {
                format!("call .{}", self.name(name))
            }
            Job::Call(..) => "call".into(),
            Job::ReadMember(name) => format!("read .{}", self.name(name)),
            Job::InterpretListed(..) | Job::InterpretTopLevel(_) => "INTERPRET".into(),
        }
    }

    pub(super) fn call_job(&mut self, job: Job, args: &[Value]) -> Value {
        let callee = self.demand(job);
        self.code.emit_typed(Op::Call(callee), args, Type::Dyn)
    }

    pub(super) fn call_through_glue(
        &mut self,
        callee: Callee,
        subject: Value,
        mut arguments: Arguments,
    ) -> Value {
        let is_new = !self.jobs.functions.contains_key(&Job::Call(callee, arguments.shape.clone()));
        if is_new && self.jobs.shape_counts.get(&callee) >= Some(&MOST_SHAPES) {
            arguments = self.gathered(arguments);
        }
        let Arguments { shape, values } = arguments;
        self.call_job(Job::Call(callee, shape), &[vec![subject], values].concat())
    }

    pub(super) fn do_pending_jobs(&mut self) {
        while let Some((job, id)) = self.jobs.pending.pop_front() {
            self.do_job(job, id);
        }
    }

    pub(super) fn do_postponed_jobs(&mut self) {
        for (job, id) in take(&mut self.jobs.postponed) {
            self.do_job(job, id);
        }
    }

    fn do_job(&mut self, job: Job, id: ir::FunctionId) {
        let code = Builder::new(self.lowering.program.functions[id].without_code());
        let (outer_code, outer_frame) = (replace(&mut self.code, code), take(&mut self.frame));
        let result = self.body_of_job(job);
        self.code.leave(Some(result));
        self.frame = outer_frame;
        self.lowering.program.functions[id] = replace(&mut self.code, outer_code).finish();
    }

    fn body_of_job(&mut self, job: Job) -> Value {
        match job {
            Job::Function(function) => self.function_body(function),
            Job::Default(function, index) => {
                let default = &self.tree.functions[function].parameters[index].default;
                self.expression(default.as_ref().expect("it has a default"))
            }
            Job::NewObject(class) => self.new_object(class),
            Job::Call(callee, shape) => {
                let [subject] = self.params();
                let arguments = self.arguments_from_params(shape);
                match callee {
                    Callee::Value => self.dispatch_value(subject, &arguments),
                    Callee::Method(name) => self.dispatch_method(subject, name, &arguments),
                    Callee::Named(callable) => self.call_known(callable, None, &arguments),
                }
            }
            Job::ReadMember(name) => {
                let [object] = self.params();
                self.dispatch_member(object, name)
            }
            Job::RequireMethod(name) => {
                let [object] = self.params();
                self.require_method(object, name)
            }
            Job::InterpretListed(owner, access) => self.interpret_listed(owner, access),
            Job::InterpretTopLevel(access) => self.interpret_top_level(access),
        }
    }

    /// Adds parameters to the function that is being written.
    pub(super) fn params<const N: usize>(&mut self) -> [Value; N] {
        [(); N].map(|()| self.code.function_param(Type::Dyn))
    }

    fn function_body(&mut self, id: tree::FunctionId) -> Value {
        let function = &self.tree.functions[id];
        self.make_local_list(Some(id));
        for parameter in &function.parameters {
            let [argument] = self.params();
            self.define(parameter.variable, argument);
        }
        self.statements(&function.body);
        self.nil()
    }
}
