//! Lowers a RiLOLCODE program to the IR.
//!
//! The whole program is known, so no call is indirect: a method call or the call of a value tests
//! which class or function it has, and calls that directly. Inference then removes most tests.
//!
//! A function is lowered as soon as a top-level statement can reach it. The top-level variables
//! that are defined by then are sure to be defined whenever it runs, and need no check.

mod arguments;
mod callables;
mod conditions;
mod expressions;
mod interpret;
mod loops;
mod members;
mod objects;
mod statements;
mod variables;

use std::collections::VecDeque;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::listing;
use super::tree::{self, StatementKind, Symbol, VariableId};
use crate::abi::tag;
use crate::frontend::{Lowering, Tree};
use crate::ir::{self, Block, Builder, Emit, Function, Op, Position, Role, Type, Value};
use crate::source::Sources;
use arguments::Shape;
use callables::Callable;
use members::Owners;
use variables::{Slot, Storage};

impl Tree for tree::Program {
    fn listing(&self, sources: &Sources) -> String {
        listing(self, sources)
    }

    fn lower(&self, lowering: Lowering) -> ir::Program {
        let mut lowerer = Lowerer::new(self, lowering);
        for statement in &self.body {
            lowerer.statement(statement);
            lowerer.do_pending_jobs();
            if let StatementKind::Define { variable, .. } = statement.kind {
                lowerer.defined.insert(variable);
            }
        }
        if lowerer.lowering.leaves_marks() {
            // A drawing shows these too, though nothing calls them.
            self.functions.keys().for_each(|function| _ = lowerer.demand(Job::Function(function)));
            lowerer.do_pending_jobs();
        }
        // Only now is it known which functions are used as values.
        for (job, id) in std::mem::take(&mut lowerer.postponed) {
            lowerer.do_job(job, id);
        }
        lowerer.lowering.finish(lowerer.code)
    }
}

/// A function of the IR. Each takes dynamic values and yields one.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Job {
    Function(tree::FunctionId),
    /// The default of the parameter with this index.
    Default(tree::FunctionId, usize),
    /// Makes an object, without running `__init__`.
    NewObject(tree::ClassId),
    /// `object, arguments...`: calls the method of this name.
    CallMethod(Symbol, Shape),
    /// `object`: fails unless it has a method of this name.
    RequireMethod(Symbol),
    /// `callee, arguments...`
    CallValue(Shape),
    /// `name, value`: `INTERPRET`, once the name has turned out not to be local.
    Interpret(interpret::Access),
}

/// What belongs to the function that is being lowered.
#[derive(Default)]
struct Frame {
    is_top_level: bool,
    locals: FxHashMap<Storage, Slot>,
    /// Where `BREAK` and `CONTINUE` go, innermost last.
    breaks: Vec<Block>,
    continues: Vec<Block>,
}

struct Lowerer<'a> {
    tree: &'a tree::Program,
    lowering: Lowering<'a>,
    code: Builder,
    frame: Frame,

    jobs: FxHashMap<Job, ir::FunctionId>,
    pending: VecDeque<(Job, ir::FunctionId)>,
    postponed: Vec<(Job, ir::FunctionId)>,

    globals: FxHashMap<Storage, Slot>,
    /// The top-level variables whose definitions have run before the present top-level statement.
    defined: FxHashSet<VariableId>,
    owners: FxHashMap<Symbol, Owners>,
    /// Each callable that is used as a value, and the class of the object that stands for it.
    values: Vec<(Callable, ir::ClassId)>,
    value_classes: FxHashMap<Callable, ir::ClassId>,
}

impl<'a> Lowerer<'a> {
    fn new(tree: &'a tree::Program, mut lowering: Lowering<'a>) -> Self {
        objects::declare_classes(tree, lowering.tables());
        let (code, frame, owners) = (
            lowering.entry(),
            Frame { is_top_level: true, ..Frame::default() },
            members::owners(tree),
        );
        let (jobs, pending, postponed, globals, defined, values, value_classes) =
            Default::default();
        Self {
            tree,
            lowering,
            code,
            frame,
            jobs,
            pending,
            postponed,
            globals,
            defined,
            owners,
            values,
            value_classes,
        }
    }

    fn name(&self, symbol: Symbol) -> &'a str {
        &self.tree.symbols[symbol]
    }

    fn nil(&mut self) -> Value {
        self.code.tagged(tag::NIL)
    }

    fn small(&mut self, integer: i64) -> Value {
        self.code.tagged(tag::small(integer))
    }

    /// The function for `job`, which will be written before the next top-level statement.
    fn demand(&mut self, job: Job) -> ir::FunctionId {
        if let Some(&id) = self.jobs.get(&job) {
            return id;
        }
        let (name, span) = match job {
            Job::Function(id) => {
                let function = &self.tree.functions[id];
                let class = function.class.map_or(String::new(), |class| {
                    format!("{}.", self.name(self.tree.classes[class].name))
                });
                (class + self.name(function.name), Some(function.span))
            }
            Job::NewObject(class) => (
                self.name(self.tree.classes[class].name).to_owned(),
                Some(self.tree.classes[class].span),
            ),
            Job::Default(..) => ("default".to_owned(), None),
            Job::CallMethod(name, _) | Job::RequireMethod(name) => {
                (format!("call .{}", self.name(name)), None)
            }
            Job::CallValue(_) => ("call".to_owned(), None),
            Job::Interpret(_) => ("INTERPRET".to_owned(), None),
        };
        let (role, at) = span.map_or((Role::Glue, Position::NOWHERE), |span| {
            (Role::Ordinary, self.lowering.position(span))
        });
        let id = self.lowering.program.functions.push(Function::new(name, role, at, Type::Dyn));
        self.jobs.insert(job.clone(), id);
        match job {
            Job::CallValue(_) => self.postponed.push((job, id)),
            _ => self.pending.push_back((job, id)),
        }
        id
    }

    fn call_job(&mut self, job: Job, args: &[Value]) -> Value {
        let callee = self.demand(job);
        self.code.emit_typed(Op::Call(callee), args, Type::Dyn)
    }

    fn do_pending_jobs(&mut self) {
        while let Some((job, id)) = self.pending.pop_front() {
            self.do_job(job, id);
        }
    }

    fn do_job(&mut self, job: Job, id: ir::FunctionId) {
        let outer_code = std::mem::replace(
            &mut self.code,
            Builder::new(self.lowering.program.functions[id].hollow()),
        );
        let outer_frame = std::mem::take(&mut self.frame);
        let result = match job {
            Job::Function(function) => self.function_body(&self.tree.functions[function]),
            Job::Default(function, index) => self.expression(
                self.tree.functions[function].parameters[index]
                    .default
                    .as_ref()
                    .expect("it has a default"),
            ),
            Job::NewObject(class) => self.new_object(class),
            Job::CallMethod(name, shape) => self.dispatch_method(name, shape),
            Job::RequireMethod(name) => {
                let object = self.code.function_param(Type::Dyn);
                self.require_method(object, name)
            }
            Job::CallValue(shape) => self.dispatch_value(shape),
            Job::Interpret(access) => self.interpret_top_level(access),
        };
        self.code.leave(Some(result));
        self.frame = outer_frame;
        self.lowering.program.functions[id] =
            std::mem::replace(&mut self.code, outer_code).finish();
    }

    fn function_body(&mut self, function: &tree::Function) -> Value {
        for parameter in &function.parameters {
            let argument = self.code.function_param(Type::Dyn);
            self.define(parameter.variable, argument);
        }
        self.statements(&function.body);
        self.nil()
    }

    /// Lowers the arms of a choice, each of which ends with a jump to the block that it is given.
    fn choice(&mut self, arms: impl FnOnce(&mut Self, Block)) -> Value {
        let done = self.code.block();
        arms(self, done);
        self.code.enter(done);
        self.code.param(done, Type::Dyn)
    }

    /// One arm of a choice, for when `condition` holds. Otherwise, the code goes on.
    fn arm(&mut self, condition: Value, done: Block, value: impl FnOnce(&mut Self) -> Value) {
        let next = self.code.block();
        self.code.require(condition, next);
        let value = value(self);
        self.code.jump(done, &[value]);
        self.code.enter(next);
    }

    /// A run-time error. What it gives is never used.
    fn fail(&mut self, message: &str) -> Value {
        self.lowering.fail(&mut self.code, message);
        self.nil()
    }

    fn fail_about(&mut self, template: &str, culprit: Value) -> Value {
        self.lowering.fail_about(&mut self.code, template, culprit);
        self.nil()
    }
}

/// The program's own classes come first in the IR, in the same order.
fn class_in_ir(class: tree::ClassId) -> ir::ClassId {
    ir::ClassId::new(class.index())
}
