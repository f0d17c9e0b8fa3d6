//! The compiler's stages, in order: from text to an object file. Nothing here opens a file.

#[cfg(all(test, feature = "native"))]
mod tests;

#[cfg(feature = "native")]
use crate::backend::native;
#[cfg(feature = "wasm")]
use crate::backend::wasm;
use crate::diagnostic::Diagnostic;
use crate::frontend::probes::{Observer, Probe, Probes};
use crate::frontend::{Context, Language, Lowering, Marks, Tree};
use crate::ir::{Program, dot};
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

    if output == Output::Dot {
        return Ok(dot::draw(&lower(&*tree, sources, Marks::Statements, options).0).into_bytes());
    }
    let (program, dump) = optimise(tree, sources, options, false);
    #[cfg(feature = "native")]
    if output != Output::Ir {
        return generate(&program, sources, output, options);
    }
    Ok(options.trace.dump_after.as_ref().map_or_else(|| program.to_string(), |_| dump).into_bytes())
}

/// Runs all the stages, to a WebAssembly module that has the `runtime` in it.
#[cfg(feature = "wasm")]
pub fn compile_to_wasm(
    tree: Box<dyn Tree>,
    sources: &Sources,
    options: &Options,
    runtime: &[u8],
    host: wasm::Host,
) -> Result<Vec<u8>, Diagnostic> {
    let settings = wasm::Settings { runtime, host, collect_always: options.collect_always };
    wasm::generate(&optimise(tree, sources, options, true).0, &settings).map_err(|failure| {
        match failure {
            wasm::Failure::TooLarge(excess) => too_large_for_wasm(&excess, sources),
            wasm::Failure::Internal(error) => internal_error(error),
        }
    })
}

/// Runs all the stages, to a web page of one file that runs the program.
#[cfg(feature = "wasm")]
pub fn compile_to_page(
    tree: Box<dyn Tree>,
    sources: &Sources,
    options: &Options,
    runtime: &[u8],
) -> Result<Vec<u8>, Diagnostic> {
    let module = compile_to_wasm(tree, sources, options, runtime, wasm::Host::Page)?;
    let path = std::path::Path::new(&sources.files()[0].name);
    let title = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(wasm::page::holding(&module, &title).into_bytes())
}

#[cfg(feature = "wasm")]
fn too_large_for_wasm(excess: &wasm::Excess, sources: &Sources) -> Diagnostic {
    let error = Diagnostic::error(excess.to_string())
        .hint("make it smaller, or compile for a native target, which has no such limit");
    let (file, line @ 1..) = (FileId(excess.at.file), excess.at.line) else { return error };
    error.label(crate::source::Span::new(file, sources[file].line_range(line)), "it starts here")
}

/// Also gives the probes that the program has, by their numbers.
pub fn lower(
    tree: &dyn Tree,
    sources: &Sources,
    marks: Marks,
    options: &Options,
) -> (Program, Vec<Probe>) {
    let mut probes = Probes::default();
    let is_stepped = matches!(options.observer, Some(Observer::Page));
    let marks = if is_stepped { Marks::StatementsAndVariables } else { marks };
    let mut lowering = Lowering::new(sources, options.dialect(), marks, options.sizes());
    if let Some(observer) = &options.observer {
        lowering = lowering.observed_by(observer, &mut probes);
    }
    (tree.lower(lowering), probes.all)
}

/// Also gives the listings that the options ask for on the way.
fn optimise(
    tree: Box<dyn Tree>,
    sources: &Sources,
    options: &Options,
    is_for_wasm: bool,
) -> (Program, String) {
    let debug = options.debug_folder().is_some();
    let marks = match (debug, options.optimise) {
        (false, _) => Marks::None,
        // Keeping a copy of each variable would undo much of the optimiser's work.
        (true, true) => Marks::Statements,
        (true, false) => Marks::StatementsAndVariables,
    };
    let mut program = lower(&*tree, sources, marks, options).0;
    drop(tree);
    let settings = passes::Settings {
        optimise: options.optimise,
        keep_calls: debug,
        is_for_engine: is_for_wasm,
        check_facts: options.check_facts,
        has_vectors: !is_for_wasm && options.has_vectors(),
    };
    let dump = passes::run(&mut program, settings, &options.trace);
    (program, dump)
}

#[cfg(feature = "wasm")]
fn internal_error(error: Box<dyn std::error::Error>) -> Diagnostic {
    Diagnostic::error(format!("internal error while generating code: {error}"))
}

#[cfg(feature = "native")]
fn generate(
    program: &Program,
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
    native::generate(program, sources, &settings, output).map_err(internal_error)
}
