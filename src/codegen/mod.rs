//! The back end: machine-level IR to an object file. Only this folder knows Cranelift.

mod data;
mod debug;
mod function;
mod instruction;
mod layout;
mod symbols;
mod writer;

use std::path::Path;

use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, ir as clif, isa};
use cranelift_module::{DataId, FuncId, Module, ModuleDeclarations, ModuleRelocTarget};
use cranelift_object::{ObjectBuilder, ObjectModule};

use crate::ir::{Position, Program};
use crate::target::{System, Target};
use debug::Lines;
use symbols::Symbols;
use writer::Writer;

/// Any of these is a fault in esoc, since the IR was valid.
pub type Error = Box<dyn std::error::Error>;

pub struct Settings<'a> {
    pub target: Target,
    /// With debugging information, the folder that its file names are relative to.
    pub debug: Option<&'a Path>,
    pub collect_always: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Object,
    Clif,
    Assembly,
}

pub fn generate(program: &Program, settings: &Settings, output: Output) -> Result<Vec<u8>, Error> {
    let symbols = Symbols::declare(new_module(settings)?, program)?;
    let mut generator =
        Generator { symbols, context: Context::new(), output, listing: String::new() };
    let (mut lines, mut largest_frame) = (Lines::default(), 0);
    for (id, function) in &program.functions {
        let symbol = generator.symbols.function(id);
        generator.define(symbol, |out| function::translate(program, function, &mut lines, out))?;
        let Some(code) = generator.context.compiled_code() else { continue };
        if settings.debug.is_some() {
            lines.record(function, symbol, code);
        }
        // Only a function that the source defines, or a piece of one, can recur.
        if function.at != Position::NOWHERE && function.callees().next().is_some() {
            let frame = code.buffer.frame_layout().map_or(0, |layout| layout.frame_to_fp_offset);
            largest_frame = largest_frame.max(frame.into());
        }
    }
    for (routine, symbol) in generator.symbols.trampolines() {
        generator.define(symbol, |out| out.trampoline(routine))?;
    }
    if output != Output::Object {
        return Ok(generator.listing.into_bytes());
    }

    let mut product = generator.symbols.define_data(program, settings, largest_frame)?.finish();
    if let Some(folder) = settings.debug.filter(|_| settings.target.system == System::Linux) {
        lines.write(&program.tables.files, folder, settings.target, &mut product)?;
    }
    Ok(product.emit()?)
}

struct Generator {
    symbols: Symbols,
    context: Context,
    output: Output,
    listing: String,
}

impl Generator {
    /// Compiles or lists the function that `write` writes.
    fn define(&mut self, symbol: FuncId, write: impl FnOnce(Writer)) -> Result<(), Error> {
        let declaration = self.symbols.module.declarations().get_function_decl(symbol);
        let name = declaration.linkage_name(symbol).into_owned();
        self.context.clear();
        self.context.func.name = clif::UserFuncName::user(0, symbol.as_u32());
        self.context.func.signature = declaration.signature.clone();
        write(Writer::new(&mut self.symbols, &mut self.context.func, &mut Default::default()));
        if self.output == Output::Clif {
            self.listing += &format!("; {name}\n{}{}\n", self.legend(), self.context.func);
            return Ok(());
        }
        self.context.set_disasm(self.output == Output::Assembly);
        self.symbols
            .module
            .define_function(symbol, &mut self.context)
            .map_err(|error| format!("{name}: {error:?}"))?;
        if let Some(assembly) = self.context.compiled_code().and_then(|code| code.vcode.as_ref()) {
            self.listing += &format!("{name}:\n{}{assembly}\n", self.legend());
        }
        Ok(())
    }

    /// Comments that give the symbols' names, which Cranelift's listings only number.
    fn legend(&self) -> String {
        let declarations = self.symbols.module.declarations();
        let line = |(reference, symbol): (_, &clif::UserExternalName)| {
            let name = match ModuleRelocTarget::user(symbol.namespace, symbol.index) {
                target if ModuleDeclarations::is_function(&target) => {
                    let id = FuncId::from_name(&target);
                    declarations.get_function_decl(id).linkage_name(id)
                }
                target => {
                    let id = DataId::from_name(&target);
                    declarations.get_data_decl(id).linkage_name(id)
                }
            };
            format!("; {reference} = {symbol} = {name}\n")
        };
        self.context.func.params.user_named_funcs().iter().map(line).collect()
    }
}

fn new_module(settings: &Settings) -> Result<ObjectModule, Error> {
    let mut flags = settings::builder();
    // The passes have done what Cranelift's optimiser would. It also moves instructions without
    // regard to which blocks are cold, which lengthens the hot ones.
    flags.set("opt_level", "none")?;
    // Else the code before a function would decide how its loops lie in cache lines, and so their
    // speed.
    flags.set("log2_min_function_alignment", "6")?;
    flags.set("enable_verifier", &cfg!(debug_assertions).to_string())?;
    flags.set("is_pic", &(settings.target.system == System::MacOs).to_string())?;
    flags.set("unwind_info", &settings.debug.is_some().to_string())?;
    flags.set("probestack_strategy", "inline")?;
    flags.enable("enable_probestack")?;
    let isa = isa::lookup(settings.target.triple())?.finish(settings::Flags::new(flags))?;
    let mut builder =
        ObjectBuilder::new(isa, "program", cranelift_module::default_libcall_names())?;
    builder.unwind_info(settings.debug.is_some() && settings.target.system == System::Linux);
    Ok(ObjectModule::new(builder))
}
