//! Has Cranelift compile functions, and adds their code to the object file.

use std::cell::RefCell;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{CompiledCode, Context, ir as clif};
use cranelift_module::{FuncId, Module, ModuleReloc};

use super::symbols::Symbols;
use super::writer::Writer;
use super::{Error, Output, Records, placement};
use crate::parallel;

/// A function in Cranelift's IR.
pub struct Draft {
    pub symbol: FuncId,
    pub function: clif::Function,
}

/// A function with its code, unless only Cranelift's IR is wanted.
pub type Compiled = (Draft, Option<CompiledCode>);

pub struct Compiler {
    pub symbols: Symbols,
    pub isa: OwnedTargetIsa,
    pub output: Output,
    /// Whether the object file is to tell a debugger how to unwind each function.
    pub unwinds: bool,
}

impl Compiler {
    /// Compiles what `draft` makes of each item. `instructions` is their total size.
    pub fn compile<T>(
        &mut self,
        items: &[T],
        instructions: usize,
        records: &mut Records,
        mut draft: impl FnMut(&mut Symbols, &mut Records, &T) -> Draft,
    ) -> Result<Vec<Compiled>, Error> {
        let drafts = items.iter().map(|item| draft(&mut self.symbols, records, item));
        if self.output == Output::Clif {
            return Ok(drafts.map(|draft| (draft, None)).collect());
        } else if self.unwinds && self.output == Output::Object {
            let drafts = drafts.collect();
            return Ok(self.define_in_turn(drafts)?);
        }
        let (isa, wants_assembly) = (&*self.isa, self.output == Output::Assembly);
        let compiled = parallel::map_as_made(drafts, instructions, |draft| {
            draft.compile_by(|context| {
                context.set_disasm(wants_assembly);
                let code = context.compile(isa, &mut ControlPlane::default());
                code.map(drop).map_err(|error| format!("{:?}", error.inner))
            })
        });
        let compiled = compiled.into_iter().collect::<Result<Vec<_>, _>>()?;
        for (Draft { symbol, function }, code) in &compiled {
            let Some(code) = code else { continue };
            let relocation = |raw| ModuleReloc::from_mach_reloc(raw, function, *symbol);
            let relocations = Vec::from_iter(code.buffer.relocs().iter().map(relocation));
            let (module, mut alignment) = (&mut self.symbols.module, code.buffer.alignment);
            if let offset @ 1.. = placement::offset(code, &records.locations) {
                let padding = module.declare_anonymous_function(&function.signature)?;
                let zeros = vec![0; offset as usize];
                module.define_function_bytes(padding, alignment.into(), &zeros, &[])?;
                alignment = placement::STEP;
            }
            module.define_function_bytes(
                *symbol,
                alignment.into(),
                code.code_buffer(),
                &relocations,
            )?;
        }
        Ok(compiled)
    }

    /// Compiles on one thread, since the module writes unwind tables only for functions that it
    /// compiles itself.
    fn define_in_turn(&mut self, drafts: Vec<Draft>) -> Result<Vec<Compiled>, String> {
        let module = &mut self.symbols.module;
        let define = |draft: Draft| {
            let symbol = draft.symbol;
            draft.compile_by(|context| {
                module.define_function(symbol, context).map_err(|error| format!("{error:?}"))
            })
        };
        drafts.into_iter().map(define).collect()
    }
}

impl Draft {
    pub fn new(symbols: &mut Symbols, symbol: FuncId, write: impl FnOnce(Writer)) -> Self {
        let name = clif::UserFuncName::user(0, symbol.as_u32());
        let declaration = symbols.module.declarations().get_function_decl(symbol);
        let mut function = clif::Function::with_name_signature(name, declaration.signature.clone());
        write(Writer::new(symbols, &mut function, &mut Default::default()));
        Self { symbol, function }
    }

    fn compile_by(
        self,
        compile: impl FnOnce(&mut Context) -> Result<(), String>,
    ) -> Result<Compiled, String> {
        thread_local! {
            /// It keeps the register allocator's memory from one function to the next.
            static CONTEXT: RefCell<Context> = RefCell::new(Context::new());
        }
        CONTEXT.with_borrow_mut(|context| {
            context.clear();
            context.func = self.function;
            compile(context)?;
            let code = context.take_compiled_code();
            let function = std::mem::replace(&mut context.func, clif::Function::new());
            Ok((Self { symbol: self.symbol, function }, code))
        })
    }
}
