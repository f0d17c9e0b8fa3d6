//! The compiler's stages, in order: from text to an object file. Nothing here opens a file.

#[cfg(feature = "native")]
use crate::backend::native;
use crate::diagnostic::Diagnostic;
use crate::frontend::{Context, Language, Lowering, Marks, Tree};
use crate::ir::dot;
use crate::options::{Options, Output};
use crate::passes;
use crate::source::{FileId, Sources};

/// Parses and checks `file`, reporting to the context. Gives no tree if there were errors.
pub fn check(language: &Language, file: FileId, context: &mut Context) -> Option<Box<dyn Tree>> {
    let tree = (language.parse)(file, context);
    (!context.diagnostics.has_errors()).then_some(tree)
}

/// Runs the stages as far as `output`. For an executable, the result is the object file to link.
pub fn compile(
    tree: Box<dyn Tree>,
    sources: &Sources,
    output: Output,
    options: &Options,
) -> Result<Vec<u8>, Diagnostic> {
    if output == Output::Ast {
        return Ok(tree.listing(sources).into_bytes());
    }

    let debug = options.debug_folder().is_some();
    let marks = match output {
        Output::Dot => Marks::Statements,
        _ if !debug => Marks::None,
        // Keeping a copy of each variable would undo much of the optimiser's work.
        _ if options.optimise => Marks::Statements,
        _ => Marks::StatementsAndVariables,
    };
    let mut program = tree.lower(Lowering::new(sources, options.dialect(), marks, options.sizes()));
    drop(tree);
    if output == Output::Dot {
        return Ok(dot::draw(&program).into_bytes());
    }

    passes::run(&mut program, passes::Settings { optimise: options.optimise, keep_calls: debug });
    #[cfg(feature = "native")]
    if output != Output::Ir {
        return generate(&program, sources, output, options);
    }
    Ok(program.to_string().into_bytes())
}

#[cfg(feature = "native")]
fn generate(
    program: &crate::ir::Program,
    sources: &Sources,
    output: Output,
    options: &Options,
) -> Result<Vec<u8>, Diagnostic> {
    let output = match output {
        Output::Clif => native::Output::Clif,
        Output::Assembly => native::Output::Assembly,
        _ => native::Output::Object,
    };
    let &Options { target, collect_always, .. } = options;
    let settings = native::Settings { target, debug: options.debug_folder(), collect_always };
    native::generate(program, sources, &settings, output).map_err(|error| {
        Diagnostic::error(format!("internal error while generating code: {error}"))
    })
}
