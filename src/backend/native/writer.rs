//! A Cranelift function that is being written, and its references to symbols.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataId, FuncId, Module};
use rustc_hash::FxHashMap;

use super::symbols::{Symbols, machine_type};
use crate::abi::State;
use crate::ir::Routine;

pub struct Writer<'a> {
    pub builder: FunctionBuilder<'a>,
    pub symbols: &'a mut Symbols,
    callees: FxHashMap<FuncId, clif::FuncRef>,
    data: FxHashMap<DataId, clif::GlobalValue>,
}

impl<'a> Writer<'a> {
    pub fn new(
        symbols: &'a mut Symbols,
        into: &'a mut clif::Function,
        scratch: &'a mut FunctionBuilderContext,
    ) -> Self {
        Self {
            builder: FunctionBuilder::new(into, scratch),
            symbols,
            callees: FxHashMap::default(),
            data: FxHashMap::default(),
        }
    }

    pub fn finish(mut self) {
        self.builder.seal_all_blocks();
        self.builder.finalize(self.symbols.module.target_config());
    }

    pub fn address_of(&mut self, symbol: DataId) -> clif::Value {
        let global = *self
            .data
            .entry(symbol)
            .or_insert_with(|| self.symbols.module.declare_data_in_func(symbol, self.builder.func));
        self.builder.ins().symbol_value(I64, global)
    }

    /// The same value, in a register that the allocator picks afresh. Cranelift has no instruction for
    /// this, so it takes one that changes nothing and need not overwrite its operand.
    pub fn copy(&mut self, value: clif::Value) -> clif::Value {
        let builder = &mut self.builder;
        match builder.func.dfg.value_type(value) {
            I64 => {
                // The casts take no code, and keep the sum from being merged with its neighbours.
                let term = builder.ins().bitcast(I64, MemFlagsData::new(), value);
                let sum = builder.ins().iadd_imm_s(term, 0);
                builder.ins().bitcast(I64, MemFlagsData::new(), sum)
            }
            F64 if self.symbols.is_x86() => {
                let both_lanes = builder.ins().splat(F64X2, value);
                builder.ins().extractlane(both_lanes, 0)
            }
            _ => value,
        }
    }

    pub fn load_state(&mut self, ty: clif::Type, offset: usize) -> clif::Value {
        let state = self.address_of(self.symbols.state);
        self.builder.ins().load(ty, MemFlagsData::trusted(), state, offset as i32)
    }

    pub fn store_state(&mut self, offset: usize, value: clif::Value) {
        let state = self.address_of(self.symbols.state);
        self.builder.ins().store(MemFlagsData::trusted(), value, state, offset as i32);
    }

    pub fn call(&mut self, callee: FuncId, args: &[clif::Value]) -> &[clif::Value] {
        let callee = *self.callees.entry(callee).or_insert_with(|| {
            let callee = self.symbols.module.declare_func_in_func(callee, self.builder.func);
            // The runtime is linked into the same executable, so it is near too.
            self.builder.func.dfg.ext_funcs[callee].colocated = true;
            callee
        });
        let call = self.builder.ins().call(callee, args);
        self.builder.inst_results(call)
    }

    pub fn call_routine(&mut self, routine: Routine, args: &[clif::Value]) -> Option<clif::Value> {
        let callee = self.symbols.routine(routine);
        self.call(callee, args).first().copied()
    }

    /// Calls `routine` without disturbing any register.
    pub fn call_preserving_registers(
        &mut self,
        routine: Routine,
        args: &[clif::Value],
    ) -> Option<clif::Value> {
        if self.symbols.is_riscv() {
            // Cranelift would save the vector registers, which most of these machines lack.
            return self.call_routine(routine, args);
        }
        args.iter()
            .enumerate()
            .for_each(|(index, &arg)| self.store_state(argument_offset(index), arg));
        let trampoline = self.symbols.trampoline(routine);
        self.call(trampoline, &[]);
        Some(self.load_state(machine_type(routine.result()?)?, argument_offset(0)))
    }

    /// Writes the function that [`Symbols::trampoline`] declared.
    pub fn trampoline(mut self, routine: Routine) {
        let entry = self.builder.create_block();
        self.builder.switch_to_block(entry);
        let types = routine.parameters().iter().filter_map(|&ty| machine_type(ty));
        let args: Vec<_> = types
            .enumerate()
            .map(|(index, ty)| self.load_state(ty, argument_offset(index)))
            .collect();
        if let Some(result) = self.call_routine(routine, &args) {
            self.store_state(argument_offset(0), result);
        }
        self.builder.ins().return_(&[]);
        self.finish();
    }
}

fn argument_offset(index: usize) -> usize {
    offset_of!(State, arguments) + 8 * index
}
