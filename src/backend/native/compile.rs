//! Has Cranelift compile functions, and adds their code to the object file.

use std::cell::RefCell;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::{CompiledCode, Context, ir as clif};
use cranelift_module::{FuncId, Module, ModuleReloc};

use super::symbols::Symbols;
use super::writer::Writer;
use super::{Error, Output};
use crate::parallel;

/// A function in Cranelift's IR.
pub struct Draft {
    pub symbol: FuncId,
    pub function: clif::Function,
}

pub struct Compiler {
    pub symbols: Symbols,
    pub output: Output,
    /// Whether the object file is to tell a debugger how to unwind each function.
    pub unwinds: bool,
}

impl Compiler {
    pub fn draft(&mut self, symbol: FuncId, write: impl FnOnce(Writer)) -> Draft {
        let name = clif::UserFuncName::user(0, symbol.as_u32());
        let declaration = self.symbols.module.declarations().get_function_decl(symbol);
        let mut function = clif::Function::with_name_signature(name, declaration.signature.clone());
        write(Writer::new(&mut self.symbols, &mut function, &mut Default::default()));
        Draft { symbol, function }
    }

    pub fn compile(&mut self, drafts: Vec<Draft>) -> Result<Vec<(Draft, CompiledCode)>, Error> {
        match self.unwinds && self.output == Output::Object {
            true => Ok(self.define_in_turn(drafts)?),
            false => self.define_at_once(drafts),
        }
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
}

impl Draft {
    fn compile_by(
        self,
        compile: impl FnOnce(&mut Context) -> Result<(), String>,
    ) -> Result<(Self, CompiledCode), String> {
        thread_local! {
            /// It keeps the register allocator's memory from one function to the next.
            static CONTEXT: RefCell<Context> = RefCell::new(Context::new());
        }
        CONTEXT.with_borrow_mut(|context| {
            context.clear();
            context.func = self.function;
            compile(context)?;
            let code = context.take_compiled_code().expect("it was just compiled");
            let function = std::mem::replace(&mut context.func, clif::Function::new());
            Ok((Self { symbol: self.symbol, function }, code))
        })
    }
}
