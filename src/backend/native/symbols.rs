//! The object file's symbols: the program's functions and data, and the runtime's routines.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::PrimaryMap;
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module};
use cranelift_object::ObjectModule;

use super::safepoints::Safepoints;
use super::{Error, Records, Settings};
use crate::abi::{State, USUAL_STACK};
use crate::backend::data::{self, Constants, Endianness, PROMISED_DEPTH, Summary};
use crate::ir::{FunctionId, Program, Role, Routine, Type};
use crate::target::Cpu;

pub struct Symbols {
    pub module: ObjectModule,
    pub cpu: Cpu,
    pub state: DataId,
    pub constants_symbol: DataId,
    pub constants: Constants,
    functions: PrimaryMap<FunctionId, FuncId>,
    trampolines: BTreeMap<Routine, FuncId>,
}

/// The type in a register, or `None` for `Unit`. A byte is the low bits of a word whose others may be
/// anything, since x86-64 has better instructions for words.
pub fn machine_type(ty: Type) -> Option<types::Type> {
    match ty {
        Type::Unit => None,
        Type::Bool => Some(types::I8),
        Type::Byte | Type::Word | Type::Dyn => Some(types::I64),
        Type::HalfWord => Some(types::I32),
        Type::Float => Some(types::F64),
        Type::Single => Some(types::F32),
        Type::Vector => Some(types::F64X2),
    }
}

fn endianness(module: &ObjectModule) -> Endianness {
    match module.isa().endianness() {
        cranelift_codegen::ir::Endianness::Little => Endianness::Little,
        cranelift_codegen::ir::Endianness::Big => Endianness::Big,
    }
}

fn signature(
    call_conv: CallConv,
    params: impl IntoIterator<Item = Type>,
    results: &[Type],
) -> Signature {
    // The runtime relies on the upper bits of a small argument, as C does.
    let param = |ty: types::Type| {
        if ty == types::I8 { AbiParam::new(ty).uext() } else { AbiParam::new(ty) }
    };
    let params = params.into_iter().filter_map(machine_type).map(param).collect();
    Signature {
        params,
        returns: results.iter().copied().filter_map(machine_type).map(AbiParam::new).collect(),
        call_conv,
    }
}

impl Symbols {
    pub fn declare(
        mut module: ObjectModule,
        program: &Program,
        safepoints: &Safepoints,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let mut functions = PrimaryMap::new();
        for (id, function) in &program.functions {
            let (name, linkage) = match function.role {
                Role::Entry => ("esoc_main".to_owned(), Linkage::Export),
                // Nothing in the runtime has a `#` in its name.
                _ => (format!("{}#{}", function.name, id.as_u32()), Linkage::Local),
            };
            let params = function.params().iter().map(|&param| function[param].ty);
            let params = params.chain(safepoints.takes_record(id).then_some(Type::Word));
            let signature = signature(module.isa().default_call_conv(), params, &function.results);
            functions.push(module.declare_function(&name, linkage, &signature)?);
        }
        let state = module.declare_data("esoc_state", Linkage::Export, true, false)?;
        // Writable, because a string caches its hash.
        let constants_symbol = module.declare_data("constants", Linkage::Local, true, false)?;
        let constants = Constants::new(endianness(&module));
        Ok(Self {
            module,
            cpu,
            state,
            constants_symbol,
            constants,
            functions,
            trampolines: BTreeMap::new(),
        })
    }

    pub fn is_x86(&self) -> bool {
        self.cpu == Cpu::X86_64
    }

    pub fn is_riscv(&self) -> bool {
        self.cpu == Cpu::Riscv64
    }

    pub fn function(&self, id: FunctionId) -> FuncId {
        self.functions[id]
    }

    pub fn routine(&mut self, routine: Routine) -> FuncId {
        let signature = signature(
            self.module.isa().default_call_conv(),
            routine.parameters().iter().copied(),
            routine.result().as_slice(),
        );
        self.module
            .declare_function(routine.symbol(), Linkage::Import, &signature)
            .expect("a routine has one signature")
    }

    /// A function that calls `routine` and changes no register, not even for arguments or a result:
    /// those are passed in the state. So a call from cold code costs the hot code around it
    /// nothing.
    pub fn trampoline(&mut self, routine: Routine) -> FuncId {
        *self.trampolines.entry(routine).or_insert_with(|| {
            let signature = Signature::new(CallConv::PreserveAll);
            self.module
                .declare_function(&format!("{routine:?}#cold"), Linkage::Local, &signature)
                .expect("the name is new")
        })
    }

    pub fn trampolines(&self) -> BTreeMap<Routine, FuncId> {
        self.trampolines.clone()
    }

    pub fn define_data(
        mut self,
        program: &Program,
        settings: &Settings,
        records: &Records,
    ) -> Result<ObjectModule, Error> {
        let description =
            self.module.declare_data("esoc_program", Linkage::Export, false, false)?;
        let mut data = DataDescription::new();
        data.set_align(16);
        data.define_zeroinit(size_of::<State>() + 8 * program.tables.globals.len());
        self.module.define_data(self.state, &data)?;
        let returns =
            Vec::from_iter(records.returns.iter().map(|&(_, offset, site)| (offset, site)));
        let stack_bytes = (PROMISED_DEPTH * records.largest_frame).max(USUAL_STACK as u64);
        let summary = Summary {
            stack_bytes,
            collect_always: settings.collect_always,
            is_debugged: settings.debug.is_some(),
            returns: &returns,
        };
        let (described, offsets) =
            data::describe(&program.tables, &records.sites, &summary, endianness(&self.module));
        let addresses = Vec::from_iter(
            offsets.into_iter().zip(records.returns.iter().map(|&(function, ..)| function)),
        );
        let constants = (self.constants_symbol, self.constants.finish(), Vec::new());
        for (symbol, bytes, addresses) in [constants, (description, described, addresses)] {
            data.clear();
            data.set_align(8);
            data.define(bytes.into());
            for (offset, function) in addresses {
                let function = self.module.declare_func_in_data(function, &mut data);
                data.write_function_addr(offset as u32, function);
            }
            self.module.define_data(symbol, &data)?;
        }
        Ok(self.module)
    }
}
