//! Gives each value a local. Values that are never live together share one, since engines limit their
//! number and give each a place in the frame.
//!
//! In SSA form one walk does that: when a value is defined, all that are live have their locals.

use cranelift_entity::SecondaryMap;
use wasm_encoder::ValType;

use super::liveness::Liveness;
use super::trees::Trees;
use super::value_type;
use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function, Operands, Value};

#[derive(Default)]
pub struct Locals {
    /// The function's parameters are first.
    pub types: Vec<ValType>,
    of: SecondaryMap<Value, Option<u32>>,
}

impl Locals {
    pub fn allocate(function: &Function, flow: &Flow, trees: &Trees, liveness: &Liveness) -> Self {
        let mut partners = SecondaryMap::<Value, Operands>::new();
        for &block in &flow.order {
            if let Exit::Jump(target, args) = &function[block].exit {
                for (&param, &arg) in function[*target].params.iter().zip(args) {
                    partners[param].push(arg);
                    partners[arg].push(param);
                }
            }
        }
        let mut allocator =
            Allocator { function, locals: Self::default(), partners, is_taken: Vec::new() };
        flow.order.iter().for_each(|&block| allocator.block(block, trees, liveness));
        allocator.locals
    }

    /// `None` for a constant, and for a value that stays on the operand stack.
    pub fn get(&self, value: Value) -> Option<u32> {
        self.of[value]
    }

    pub fn of(&self, value: Value) -> u32 {
        self.get(value).expect("a definition comes before its uses")
    }

    pub fn add(&mut self, ty: ValType) -> u32 {
        self.types.push(ty);
        self.types.len() as u32 - 1
    }
}

struct Allocator<'a> {
    function: &'a Function,
    locals: Locals,
    /// What a jump passes a value to, or passes for it. In the same local, it needs no move.
    partners: SecondaryMap<Value, Operands>,
    is_taken: Vec<bool>,
}

impl Allocator<'_> {
    fn block(&mut self, block: Block, trees: &Trees, liveness: &Liveness) {
        // For each root, the operands that it is the last to read, and its results that nothing reads.
        let mut deaths = Vec::new();
        let live_at_first = liveness.walk_back(block, |root, live| {
            let mut operands = Operands::new();
            trees.leaves_below(root, &mut |value| {
                operands.extend((!live.contains(&value)).then_some(value))
            });
            deaths.push((
                root,
                operands,
                Operands::from_iter(trees.results(root).filter(|it| !live.contains(it))),
            ));
        });
        self.is_taken.fill(false);
        for &value in &liveness.at_start[block] {
            self.is_taken[self.locals.of(value) as usize] = true;
        }
        let params = &self.function[block].params;
        params.iter().for_each(|&param| self.define(param));
        params
            .iter()
            .filter(|param| !live_at_first.contains(param))
            .for_each(|&param| self.release(param));
        for (root, operands, unused) in deaths.into_iter().rev() {
            operands.into_iter().for_each(|value| self.release(value));
            trees.results(root).for_each(|value| self.define(value));
            unused.into_iter().for_each(|value| self.release(value));
        }
    }

    fn define(&mut self, value: Value) {
        let Some(ty) = value_type(self.function[value].ty) else { return };
        let preferred = self.partners[value].iter().filter_map(|&partner| self.locals.get(partner));
        let is_free = |&local: &u32| {
            !self.is_taken[local as usize] && self.locals.types[local as usize] == ty
        };
        let free = preferred.chain(0..self.is_taken.len() as u32).find(is_free);
        let local = free.unwrap_or_else(|| self.locals.add(ty));
        self.is_taken.resize(self.locals.types.len(), false);
        self.is_taken[local as usize] = true;
        self.locals.of[value] = Some(local);
    }

    fn release(&mut self, value: Value) {
        if let Some(local) = self.locals.get(value) {
            self.is_taken[local as usize] = false;
        }
    }
}
