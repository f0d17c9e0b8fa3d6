//! The back end: machine-level IR to an object file. Only this folder knows Cranelift.

mod calls;
mod compile;
mod conditions;
mod copies;
mod debug;
mod fixed_registers;
mod function;
mod instruction;
mod layout;
mod listing;
mod live_ranges;
mod locations;
mod memory;
mod operand_order;
mod operands;
mod placement;
mod safepoints;
mod spills;
mod symbols;
mod unwind;
mod writer;

use std::collections::BTreeMap;
use std::path::Path;

use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, isa};
use cranelift_module::FuncId;
use cranelift_object::{ObjectBuilder, ObjectModule};

use super::sites::Sites;
use crate::ir::{Function, FunctionId, Program};
use crate::source::Sources;
use crate::target::{System, Target};
use compile::{Compiler, Draft};
use debug::DebugInfo;
use listing::Listing;
use locations::Locations;
use safepoints::Safepoints;
use symbols::Symbols;
use unwind::FunctionTable;

/// Any of these is a fault in esoc, since the IR was valid.
pub type Error = Box<dyn std::error::Error>;

pub struct Settings<'a> {
    pub target: Target,
    /// With debugging information, which only Linux gets: the folder that names are relative to.
    pub debug: Option<&'a Path>,
    pub collect_always: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Object,
    Clif,
    Assembly,
}

/// What is noted while the functions are compiled, for the tables that follow them.
#[derive(Default)]
pub struct Records {
    /// Whether to mark where each line starts, for a listing of the machine code.
    marks_lines: bool,
    locations: Locations,
    sites: Sites,
    /// Where each call returns to, as a function and an offset, and the call's site.
    returns: Vec<(FuncId, u32, u32)>,
    /// The largest frame that may be recursive.
    largest_frame: u64,
}

/// About how many instructions are held in Cranelift's IR at a time.
const BATCH: usize = 150_000;

pub fn generate(
    program: &Program,
    sources: &Sources,
    settings: &Settings,
    output: Output,
) -> Result<Vec<u8>, Error> {
    let (isa, unwinds) = (new_isa(settings)?, settings.debug.is_some());
    let mut builder =
        ObjectBuilder::new(isa.clone(), "program", cranelift_module::default_libcall_names())?;
    builder.unwind_info(unwinds);
    // A debugger shows variables that are dead, so they must stay.
    let safepoints =
        if settings.debug.is_some() { Safepoints::default() } else { Safepoints::of(program) };
    let symbols =
        Symbols::declare(ObjectModule::new(builder), program, &safepoints, settings.target.cpu)?;
    let mut compiler = Compiler { symbols, isa, output, unwinds };
    let (mut debug, mut listing) = (DebugInfo::default(), Listing { sources, text: String::new() });
    let mut records = Records { marks_lines: output == Output::Assembly, ..Records::default() };
    let mut unwind_table = (settings.target.system == System::Windows).then(FunctionTable::default);
    for batch in batches(program) {
        let mut slots = Vec::new();
        let size = batch.iter().map(|(_, function)| function.values.len()).sum();
        let compiled =
            compiler.compile(&batch, size, &mut records, |symbols, records, &(id, _)| {
                Draft::new(symbols, symbols.function(id), |out| {
                    slots.push(function::translate(program, id, &safepoints, records, out))
                })
            })?;
        if let Some(table) = &mut unwind_table {
            table.add(&compiled)?;
        }
        if output != Output::Object {
            listing.add(&compiled, &compiler.symbols, &records.locations);
        }
        for ((&(_, function), (draft, code)), slots) in batch.iter().zip(compiled).zip(slots) {
            let (symbol, Some(code)) = (draft.symbol, code) else { continue };
            records.largest_frame = records.largest_frame.max(recursive_frame(function, &code));
            let returns = records.locations.returns(&code);
            records.returns.extend(returns.map(|(offset, site)| (symbol, offset, site)));
            if settings.debug.is_some() {
                debug.record(function, symbol, &code, &records.locations, &slots);
            }
        }
    }
    let trampolines = Vec::from_iter(compiler.symbols.trampolines());
    let compiled =
        compiler.compile(&trampolines, 0, &mut records, |symbols, _, &(routine, symbol)| {
            Draft::new(symbols, symbol, |out| out.trampoline(routine))
        })?;
    if output != Output::Object {
        listing.add(&compiled, &compiler.symbols, &records.locations);
        return Ok(listing.text.into_bytes());
    }

    let state = compiler.symbols.state;
    let mut product = compiler.symbols.define_data(program, settings, &records)?.finish();
    if let Some(mut table) = unwind_table {
        table.add(&compiled)?;
        table.write(&mut product)?;
    }
    if let Some(folder) = settings.debug {
        debug.write(&program.tables, folder, settings.target, state, &mut product)?;
    }
    Ok(product.emit()?)
}

fn batches(program: &Program) -> Vec<Vec<(FunctionId, &Function)>> {
    let (mut batches, mut size) = (BTreeMap::<usize, Vec<_>>::new(), 0);
    for (id, function) in &program.functions {
        batches.entry(size / BATCH).or_default().push((id, function));
        size += function.values.len();
    }
    batches.into_values().collect()
}

/// The size of a function's frame, or 0 if it cannot be recursive.
fn recursive_frame(function: &Function, code: &CompiledCode) -> u64 {
    let layout = code.buffer.frame_layout().filter(|_| function.may_recur());
    layout.map_or(0, |layout| layout.frame_to_fp_offset.into())
}

fn new_isa(settings: &Settings) -> Result<isa::OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    // The passes have done what Cranelift's optimiser would. It also moves instructions without
    // regard to which blocks are cold, which lengthens the hot ones.
    flags.set("opt_level", "none")?;
    flags.set("log2_min_function_alignment", &placement::CACHE_LINE.ilog2().to_string())?;
    flags.set("enable_verifier", &cfg!(debug_assertions).to_string())?;
    flags.set("is_pic", &(settings.target.system == System::MacOs).to_string())?;
    let unwinds = settings.debug.is_some() || settings.target.system == System::Windows;
    flags.set("unwind_info", &unwinds.to_string())?;
    // A run-time error follows these to its callers.
    flags.enable("preserve_frame_pointers")?;
    flags.set("probestack_strategy", "inline")?;
    flags.enable("enable_probestack")?;
    // Results that no register is left for go through memory.
    flags.enable("enable_multi_ret_implicit_sret")?;
    Ok(isa::lookup(settings.target.triple())?.finish(settings::Flags::new(flags))?)
}
