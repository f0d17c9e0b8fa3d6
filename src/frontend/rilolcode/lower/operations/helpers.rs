//! Calls the function for a [`Job`], and puts it on the worklist the first time.

use super::arguments::Arguments;
use crate::frontend::rilolcode::lower::state::{Callee, Job, Lowerer};
use crate::frontend::rilolcode::tree::{self, LibraryItem};
use crate::ir::{self, Emit, Function, Op, Position, Role, Type, Value};

/// Each shape of arguments gets a helper of its own. Calls of any further shapes share one that
/// matches arguments at run time.
const MOST_SHAPES: usize = 32;

impl Lowerer<'_> {
    /// The function for `job`, which will be written before the next top-level statement.
    pub fn demand(&mut self, job: Job) -> ir::FunctionId {
        if let Some(&id) = self.jobs.functions.get(&job) {
            return id;
        }
        let at = self.definition_of(&job);
        let role = if at == Position::NOWHERE { Role::Glue } else { Role::Ordinary };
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

    fn definition_of(&self, job: &Job) -> Position {
        match *job {
            Job::Function(function) => self.lowering.position(self.tree.functions[function].span),
            Job::NewObject(class) => self.lowering.position(self.tree.classes[class].span),
            Job::Library(library, id, _) if !LibraryItem::Function(library, id).is_helper() => {
                Position::BUILT_IN
            }
            _ => Position::NOWHERE,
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
            Job::Library(library, id, _) => LibraryItem::Function(library, id).name().into(),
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

    pub fn call_job(&mut self, job: Job, args: &[Value]) -> Value {
        let callee = self.demand(job);
        self.code.emit_typed(Op::Call(callee), args, Type::Dyn)
    }

    pub fn call_through_helper(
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

    /// Adds parameters to the function that is being written.
    pub fn params<const N: usize>(&mut self) -> [Value; N] {
        [(); N].map(|()| self.code.function_param(Type::Dyn))
    }
}
