//! Has Cranelift compile functions, and adds their code to the object file or to a listing.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::{CompiledCode, Context, ir as clif};
use cranelift_module::{
    DataId, FuncId, Module, ModuleDeclarations, ModuleReloc, ModuleRelocTarget,
};

use super::symbols::Symbols;
use super::writer::Writer;
use super::{Error, Output};
use crate::parallel;

/// A function in Cranelift's IR.
pub struct Draft {
    symbol: FuncId,
    function: clif::Function,
}

pub struct Compiler {
    pub symbols: Symbols,
    pub output: Output,
    /// Whether the object file is to tell a debugger how to unwind each function.
    pub unwinds: bool,
    pub listing: String,
}

impl Compiler {
    pub fn draft(&mut self, symbol: FuncId, write: impl FnOnce(Writer)) -> Draft {
        let name = clif::UserFuncName::user(0, symbol.as_u32());
        let declaration = self.symbols.module.declarations().get_function_decl(symbol);
        let mut function = clif::Function::with_name_signature(name, declaration.signature.clone());
        write(Writer::new(&mut self.symbols, &mut function, &mut Default::default()));
        Draft { symbol, function }
    }

    /// The code of each draft, unless only the drafts are to be listed.
    pub fn compile(&mut self, drafts: Vec<Draft>) -> Result<Vec<CompiledCode>, Error> {
        if self.output == Output::Clif {
            for draft in &drafts {
                self.listing += &format!("{}{}\n", self.heading(draft), draft.function);
            }
            return Ok(Vec::new());
        }
        let compiled = match self.unwinds && self.output == Output::Object {
            true => self.define_in_turn(drafts)?,
            false => self.define_at_once(drafts)?,
        };
        for (draft, code) in &compiled {
            if let Some(assembly) = &code.vcode {
                self.listing += &format!("{}{assembly}\n", self.heading(draft));
            }
        }
        Ok(compiled.into_iter().map(|(_, code)| code).collect())
    }

    /// Compiles on one thread, since the module writes unwind tables only for functions that it
    /// compiles itself.
    fn define_in_turn(&mut self, drafts: Vec<Draft>) -> Result<Vec<(Draft, CompiledCode)>, String> {
        let module = &mut self.symbols.module;
        let define = |draft: Draft| {
            let symbol = draft.symbol;
            draft.compile_by(|context| {
                module.define_function(symbol, context).map_err(|error| format!("{error:?}"))
            })
        };
        drafts.into_iter().map(define).collect()
    }

    fn define_at_once(&mut self, drafts: Vec<Draft>) -> Result<Vec<(Draft, CompiledCode)>, Error> {
        let (isa, wants_assembly) = (self.symbols.module.isa(), self.output == Output::Assembly);
        let instructions = drafts.iter().map(|draft| draft.function.dfg.num_insts()).sum();
        let compiled = parallel::map(drafts, instructions, |draft| {
            draft.compile_by(|context| {
                context.set_disasm(wants_assembly);
                let code = context.compile(isa, &mut ControlPlane::default());
                code.map(drop).map_err(|error| format!("{:?}", error.inner))
            })
        });
        let compiled = compiled.into_iter().collect::<Result<Vec<_>, _>>()?;
        for (Draft { symbol, function }, code) in &compiled {
            let relocation = |raw| ModuleReloc::from_mach_reloc(raw, function, *symbol);
            let relocations = Vec::from_iter(code.buffer.relocs().iter().map(relocation));
            let (alignment, bytes) = (code.buffer.alignment.into(), code.code_buffer());
            self.symbols.module.define_function_bytes(*symbol, alignment, bytes, &relocations)?;
        }
        Ok(compiled)
    }

    /// Comments that name a function and its symbols, which Cranelift's listings only number.
    fn heading(&self, Draft { symbol, function }: &Draft) -> String {
        let mut heading = format!("; {}\n", self.name_of(&(*symbol).into()));
        for (reference, used) in function.params.user_named_funcs() {
            let name = self.name_of(&ModuleRelocTarget::user(used.namespace, used.index));
            heading += &format!("; {reference} = {used} = {name}\n");
        }
        heading
    }

    fn name_of(&self, symbol: &ModuleRelocTarget) -> String {
        let declarations = self.symbols.module.declarations();
        if ModuleDeclarations::is_function(symbol) {
            let id = FuncId::from_name(symbol);
            declarations.get_function_decl(id).linkage_name(id).into()
        } else {
            let id = DataId::from_name(symbol);
            declarations.get_data_decl(id).linkage_name(id).into()
        }
    }
}

impl Draft {
    fn compile_by(
        self,
        compile: impl FnOnce(&mut Context) -> Result<(), String>,
    ) -> Result<(Self, CompiledCode), String> {
        let mut context = Context::for_function(self.function);
        compile(&mut context)?;
        let code = context.take_compiled_code().expect("it was just compiled");
        Ok((Self { symbol: self.symbol, function: context.func }, code))
    }
}
