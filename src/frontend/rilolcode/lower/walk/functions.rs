//! Writes the bodies of the functions on the worklist.

use std::mem::{replace, take};

use crate::frontend::rilolcode::lower::state::{Callee, Job, Lowerer};
use crate::frontend::rilolcode::tree;
use crate::ir::{self, Builder, Value};

impl Lowerer<'_> {
    pub fn do_pending_jobs(&mut self) {
        while let Some((job, id)) = self.jobs.pending.pop_front() {
            self.do_job(job, id);
        }
    }

    pub fn do_postponed_jobs(&mut self) {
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
            Job::Function(function) => {
                self.make_local_list(Some(function));
                self.function_body(function)
            }
            Job::Library(library, function, _) => {
                self.frame.library = Some(library);
                let program = replace(&mut self.tree, library.tree());
                self.lowering.start_built_in(&mut self.code);
                let result = self.function_body(function);
                self.lowering.end_built_in();
                self.tree = program;
                result
            }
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

    fn function_body(&mut self, id: tree::FunctionId) -> Value {
        let function = &self.tree.functions[id];
        for parameter in &function.parameters {
            let [argument] = self.params();
            self.define(parameter.variable, argument);
        }
        self.lowering.function(&mut self.code, function.span);
        self.statements(&function.body);
        self.nil()
    }
}
