//! Translates a function's blocks and control flow.

use rustc_hash::FxHashMap;
use wasm_encoder::{BlockType, ValType};

use super::Module;
use super::calls::split_arguments;
use super::control::{Branch, Label, Step, Structure};
use super::deep::Suspension;
use super::frame::Frame;
use super::limits::{Excess, Limit};
use super::liveness::Liveness;
use super::locals::Locals;
use super::roots::Roots;
use super::translator::{Counters, Translator};
use super::trees::Trees;
use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, FunctionId, Op, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Usual,
    Deep,
}

/// Gives the function's body, and the size of its frame on the shadow stack.
pub fn translate(
    module: &mut Module,
    id: FunctionId,
    version: Version,
) -> Result<(wasm_encoder::Function, u32), Excess> {
    let function = &module.program.functions[id];
    // Locals take long to allocate if so many are live together.
    Limit::Locals.check(function.params().len())?;
    let (flow, trees) = (Flow::of(function), Trees::of(function));
    let liveness = Liveness::of(function, &flow, &trees);
    let mut locals = Locals::allocate(function, &flow, &trees, &liveness);
    let roots = Roots::of(function, &flow, &trees, &liveness, &locals);
    let suspension = (version == Version::Deep)
        .then(|| Suspension::of(module, id, &flow, &trees, &liveness, &locals));
    let (Structure { steps, branches }, frame, direct) = match &suspension {
        Some(it) => {
            let frame = Frame::deep(&roots, it.spilled.len(), &mut locals);
            Limit::Locals.check(frame.size as usize / 8)?;
            (it.structure(function, &flow, &trees), Some(frame), 0)
        }
        None => {
            let direct = split_arguments(function.params()).0.len();
            (Structure::of(function, &flow), Frame::new(function, &roots, &mut locals), direct)
        }
    };
    for step in &steps {
        if let Step::Dispatch(labels) = step {
            Limit::BranchTargets.check(labels.len())?;
        }
    }
    let deep_version = module.deep.get(&id).copied().filter(|_| version == Version::Usual);
    let mut translator = Translator {
        counters: module.polls_page.then(|| Counters::new(&mut locals)),
        module,
        function,
        trees: &trees,
        roots: &roots,
        branches,
        frame,
        suspension: suspension.as_ref(),
        is_shallow: deep_version.is_some(),
        selector: locals.add(ValType::I32),
        scratch: [(); 3].map(|()| locals.add(ValType::I64)),
        locals,
        code: Vec::new(),
        depth: 0,
        depths: FxHashMap::default(),
        stored: None,
    };
    translator.body(steps, direct, deep_version);

    let Translator { locals, code, .. } = translator;
    let mut body =
        wasm_encoder::Function::new_with_locals_types(locals.types[direct..].iter().copied());
    body.raw(code);
    Limit::Locals.check(locals.types.len())?;
    Limit::BodyBytes.check(body.byte_len())?;
    Ok((body, frame.map_or(0, |frame| frame.size)))
}

impl Translator<'_, '_> {
    /// `direct` parameters are passed as such.
    fn body(&mut self, steps: Vec<Step>, direct: usize, deep_version: Option<u32>) {
        let has_loops = steps.iter().any(|step| matches!(step, Step::Loop(_)));
        let start = |this: &mut Self| {
            this.load_arguments(direct);
            this.open_frame();
            this.poll_at_entry(has_loops);
        };
        if self.suspension.is_some() {
            self.start_or_resume(start);
            steps.into_iter().for_each(|step| self.step(step));
            self.spill();
        } else {
            deep_version.into_iter().for_each(|address| self.go_deep_past_the_limit(address));
            start(self);
            steps.into_iter().for_each(|step| self.step(step));
            self.out().unreachable();
        }
        self.out().end();
    }

    pub(super) fn step(&mut self, step: Step) {
        match step {
            Step::Block(label) | Step::Loop(label) => {
                self.depth += 1;
                self.depths.insert(label, self.depth);
                if let Step::Loop(_) = step {
                    self.out().loop_(BlockType::Empty);
                    self.poll_in_loop();
                } else {
                    self.out().block(BlockType::Empty);
                }
            }
            Step::End => {
                self.depth -= 1;
                self.out().end();
            }
            Step::Dispatch(labels) => {
                let targets = Vec::from_iter(labels.into_iter().map(|label| self.distance(label)));
                let (selector, first) = (self.selector, targets[0]);
                self.out().local_get(selector).br_table(targets, first);
            }
            Step::Code(block) => self.block(block),
        }
    }

    pub(super) fn distance(&self, label: Label) -> u32 {
        self.depth - self.depths[&label]
    }

    fn block(&mut self, block: Block) {
        let (function, trees) = (self.function, self.trees);
        self.stored = None;
        function[block].params.iter().for_each(|&param| self.note_definition(param));
        trees.roots(block).for_each(|root| self.statement(root));
        match function[block].exit {
            Exit::Jump(target, ref args) => {
                self.pass(args, &function[target].params);
                self.go(block, target);
            }
            Exit::Branch(condition, [if_true, if_false]) => {
                self.push(condition);
                let (first, second) = if self.branches[&(block, if_true)].label.is_some() {
                    (if_true, if_false)
                } else {
                    self.out().i32_eqz();
                    (if_false, if_true)
                };
                match self.prepare(block, first) {
                    Some(distance) => self.out().br_if(distance),
                    None => self.out().drop(),
                };
                self.go(block, second);
            }
            Exit::Return(ref results) => {
                match self.suspension {
                    Some(_) => self.continue_with_caller(results),
                    None => results.iter().for_each(|&result| self.push(result)),
                }
                self.close_frame();
                self.out().return_();
            }
            Exit::Guard(..) => unreachable!("the last stage has no guards"),
            Exit::Unreachable => _ = self.out().unreachable(),
        }
    }

    /// All the arguments are read before any parameter is set.
    fn pass(&mut self, args: &[Value], params: &[Value]) {
        let moves = Vec::from_iter(
            args.iter()
                .zip(params)
                .filter(|&(&arg, &param)| self.locals.get(arg) != self.locals.get(param)),
        );
        moves.iter().for_each(|&(&arg, _)| self.push(arg));
        moves.iter().rev().for_each(|&(_, &param)| self.pop(param));
    }

    /// Sets the selector if an edge needs that, and gives the distance to branch, if any.
    fn prepare(&mut self, from: Block, to: Block) -> Option<u32> {
        let (Branch { label, selector }, local) = (self.branches[&(from, to)], self.selector);
        if let Some(selector) = selector {
            self.out().i32_const(selector as i32).local_set(local);
        }
        label.map(|label| self.distance(label))
    }

    fn go(&mut self, from: Block, to: Block) {
        if let Some(distance) = self.prepare(from, to) {
            self.out().br(distance);
        }
    }

    fn statement(&mut self, root: Value) {
        let (trees, instruction) = (self.trees, &self.function[root]);
        let op = instruction.op;
        match op {
            Op::Call(callee) => self.call(root, callee),
            Op::Runtime(routine) => self.routine(routine, &instruction.args, instruction.at),
            Op::Load(access) | Op::Store(access) => self.access(root, access),
            Op::LoadGlobal(global) | Op::StoreGlobal(global) => self.global(root, global),
            Op::Mark(_) | Op::Clobber(_) => {}
            _ => self.compute(root),
        }
        // A call has popped its own, since it may have results that nothing stands for.
        if !matches!(op, Op::Call(_)) {
            trees.results(root).for_each(|result| self.pop(result));
        }
        trees.results(root).for_each(|result| self.note_definition(result));
        if matches!(op, Op::Runtime(_)) {
            self.collect_if_due(root);
        }
    }
}
