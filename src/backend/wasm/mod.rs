//! The back end for WebAssembly: machine-level IR and the runtime's archive to a WASI command.
//!
//! A `Word` is 64 bits here too, and is cut to 32 where it is used as an address. The memory holds,
//! from the low end: the state and the globals, the words that are passed in memory, the runtime's
//! data, the program's constants and description, the shadow stack, and what the runtime reserves.

mod calls;
mod control;
mod deep;
mod expressions;
mod frame;
mod function;
mod limits;
mod link;
mod liveness;
mod locals;
mod memory;
pub mod page;
mod polling;
mod roots;
mod translator;
mod trees;

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntityRef;
use wasm_encoder::{FuncType, ValType};

use super::data::{self, Constants, Endianness, PROMISED_DEPTH, Summary};
use super::sites::Sites;
use crate::abi::State;
use crate::ir::call_graph;
use crate::ir::{Function, FunctionId, Op, Program, Routine, Type};
use function::Version;
pub use limits::Excess;
use link::{Linker, Runtime};

/// Any of these is a fault in esoc or in the runtime's archive, since the IR was valid.
pub type Error = Box<dyn std::error::Error>;

/// Why there is no module.
pub enum Failure {
    TooLarge(Excess),
    Internal(Error),
}

impl From<Excess> for Failure {
    fn from(excess: Excess) -> Self {
        Self::TooLarge(excess)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Internal(error)
    }
}

/// What is to run a module.
#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    Wasi,
    /// One of esoc's web pages, which the module [polls](polling).
    Page,
}

impl Host {
    /// How far the module's memory may grow, in bytes.
    fn most_memory(self) -> u32 {
        match self {
            // Some engines take a higher address for a negative number.
            Self::Wasi => 1 << 31,
            // As much as a phone is likely to grant a tab.
            Self::Page => 512 << 20,
        }
    }
}

/// Nothing is below this address.
const STATE: u32 = 1024;

/// The engine's own stack cannot be measured. So each frame takes at least this fraction of its likely
/// size there on the shadow stack, whose depth then stands for both.
const ENGINE_STACK_RATIO: u32 = 8;

/// The size of the shadow stack, unless large frames need more.
const USUAL_STACK: u64 = 32 << 20;

const COLLECT: &str = "esoc_collect";
const COLLECTION_IS_DUE: &str = "esoc_collection_is_due";

pub struct Settings<'a> {
    /// The runtime's archive.
    pub runtime: &'a [u8],
    pub host: Host,
    pub collect_always: bool,
}

/// What the functions of one module share.
struct Module<'a> {
    program: &'a Program,
    linker: Linker<'a>,
    constants: Constants,
    sites: Sites,
    polls_page: bool,
    /// How many places poll so far.
    polls: i32,
    /// The address of a word for each argument or result that is passed in memory.
    transfers: u32,
    /// The address of each function's [deep] version, if it has one.
    deep: BTreeMap<FunctionId, u32>,
}

pub fn generate(program: &Program, settings: &Settings) -> Result<Vec<u8>, Failure> {
    let (runtime, tables) = (Runtime::read(settings.runtime)?, &program.tables);
    let state_end = STATE + (size_of::<State>() + 8 * tables.globals.len()) as u32;
    let passed = program.functions.values().map(|it| it.params().len().max(it.results.len()));
    // The continuation comes first.
    let transfers = state_end + 8;
    let free = transfers + 8 * passed.max().unwrap_or(0) as u32;
    let (polls_page, most_memory) = (settings.host == Host::Page, settings.host.most_memory());
    let mut symbols = needed_symbols(program);
    if polls_page {
        symbols.extend(polling::SYMBOLS);
    }
    let mut module = Module {
        program,
        linker: Linker::new(&runtime, &symbols, free)?,
        constants: Constants::new(Endianness::Little),
        sites: Sites::default(),
        polls_page,
        polls: 0,
        transfers,
        deep: BTreeMap::new(),
    };
    let deep = Vec::from_iter(call_graph::in_long_chains(program, deep::SHORT_CHAIN).iter());
    for (index, &id) in (module.trampoline_index() + 1..).zip(&deep) {
        module.deep.insert(id, module.linker.address_of(index));
    }
    let (mut functions, mut largest_frame) = (Vec::new(), 0);
    let usual_versions = program.functions.keys().map(|id| (id, Version::Usual));
    for (id, version) in usual_versions.chain(deep.iter().map(|&id| (id, Version::Deep))) {
        let function = &program.functions[id];
        let (body, frame) = function::translate(&mut module, id, version)
            .map_err(|excess| excess.in_function(function, program))?;
        if version == Version::Deep {
            largest_frame = largest_frame.max(u64::from(frame));
        }
        let signature =
            if version == Version::Deep { deep::signature() } else { signature(function) };
        functions.push((signature, body));
    }
    if !deep.is_empty() {
        let trampoline = (deep::signature(), deep::trampoline(&mut module));
        functions.insert(program.functions.len(), trampoline);
    }

    let stack_bytes =
        (PROMISED_DEPTH * largest_frame).max(USUAL_STACK).min(u64::from(most_memory) / 4);
    let summary = Summary {
        stack_bytes,
        collect_always: settings.collect_always,
        is_debugged: false,
        returns: &[],
    };
    module.linker.finish(link::Program {
        functions,
        constants: module.constants.finish(),
        description: data::describe(tables, &module.sites, &summary, Endianness::Little).0,
        stack_bytes: stack_bytes as u32,
        shallow_bytes: deep::ENGINE_STACK_BYTES / ENGINE_STACK_RATIO,
        most_memory,
    })
}

/// What the program's code uses of the runtime.
fn needed_symbols(program: &Program) -> BTreeSet<&'static str> {
    let mut symbols = BTreeSet::new();
    for function in program.functions.values() {
        for value in function.instructions() {
            match function[value].op {
                Op::Call(_) => symbols.extend([Routine::StackOverflow.symbol()]),
                Op::Runtime(routine) if routine.may_allocate() => {
                    symbols.extend([routine.symbol(), COLLECT, COLLECTION_IS_DUE])
                }
                Op::Runtime(routine) => symbols.extend([routine.symbol()]),
                _ => {}
            }
        }
    }
    symbols
}

impl Module<'_> {
    fn function_index(&self, id: FunctionId) -> u32 {
        self.linker.first_program_function() + id.index() as u32
    }

    /// It follows the usual versions, and the deep ones follow it.
    fn trampoline_index(&self) -> u32 {
        self.linker.first_program_function() + self.program.functions.len() as u32
    }

    /// The address of the word that says what the trampoline is to run next.
    fn continuation(&self) -> u32 {
        self.transfers - 8
    }
}

const NO_VECTORS: &str = "loops are not vectorised for WebAssembly";

/// `None` for `Unit`. A `Bool` or a `Byte` has its upper bits clear.
fn value_type(ty: Type) -> Option<ValType> {
    match ty {
        Type::Unit => None,
        Type::Bool | Type::Byte | Type::HalfWord => Some(ValType::I32),
        Type::Word | Type::Dyn => Some(ValType::I64),
        Type::Float => Some(ValType::F64),
        Type::Single => Some(ValType::F32),
        Type::Vector => unreachable!("{NO_VECTORS}"),
    }
}

fn signature(function: &Function) -> FuncType {
    let (params, _) = calls::split_arguments(function.params());
    let params = params.iter().filter_map(|&param| value_type(function[param].ty));
    FuncType::new(params, function.results.iter().copied().filter_map(value_type))
}
