//! A program's way from text to an object file. Nothing here reads or writes files.

use std::path::PathBuf;

use crate::backend::native::{self, Output};
use crate::diagnostic::Diagnostic;
use crate::frontend::{Context, Dialect, Language, Lowering, Tree};
use crate::ir::{Sizes, dot};
use crate::passes;
use crate::source::{FileId, Sources};
use crate::target::Target;

pub struct Options {
    pub target: Target,
    pub optimise: bool,
    /// With `-g`, the folder that the sources' names are relative to.
    pub debug: Option<PathBuf>,
    /// Makes the program collect at every allocation, for tests.
    pub collect_always: bool,
    pub sizes: Sizes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Object,
    Ast,
    Ir,
    Clif,
    Asm,
    Dot,
}

/// A program without errors.
pub struct Checked {
    tree: Box<dyn Tree>,
    dialect: Dialect,
}

/// Parses and checks `file`, reporting to the context. Gives nothing if there were errors.
pub fn check(language: &Language, file: FileId, context: &mut Context) -> Option<Checked> {
    let tree = (language.parse)(file, context);
    (!context.diagnostics.has_errors()).then_some(Checked { tree, dialect: context.dialect })
}

pub fn compile(
    checked: Checked,
    sources: &Sources,
    product: Product,
    options: &Options,
) -> Result<Vec<u8>, Diagnostic> {
    let &Options { target, optimise, ref debug, collect_always, sizes } = options;
    let Checked { tree, dialect } = checked;
    if product == Product::Ast {
        return Ok(tree.listing(sources).into_bytes());
    }

    let marks = debug.is_some() || product == Product::Dot;
    let mut program = tree.lower(Lowering::new(sources, dialect, marks, sizes));
    drop(tree);
    if product == Product::Dot {
        return Ok(dot::draw(&program).into_bytes());
    }

    passes::run(&mut program, passes::Settings { optimise, keep_calls: debug.is_some() });
    let output = match product {
        Product::Ir => return Ok(program.to_string().into_bytes()),
        Product::Clif => Output::Clif,
        Product::Asm => Output::Assembly,
        _ => Output::Object,
    };

    let settings = native::Settings { target, debug: debug.as_deref(), collect_always };
    native::generate(&program, &settings, output).map_err(|error| {
        Diagnostic::error(format!("internal error while generating code: {error}"))
    })
}
