//! Turns a program into an executable: finds or builds the runtime's archive, and links.

pub mod archive;
pub mod cache;
pub mod link;
pub mod recipe;

use crate::backend::wasm::Host;
use crate::diagnostic::Diagnostic;
use crate::frontend::Tree;
use crate::options::{Options, Output};
use crate::pipeline;
use crate::source::Sources;
use crate::target::{System, Target};

/// Compiles to an `output` that depends on the target. If its runtime must be built first, `progress`
/// is told.
pub fn build(
    tree: Box<dyn Tree>,
    sources: &Sources,
    output: Output,
    options: &Options,
    progress: &dyn Fn(&str),
) -> Result<Vec<u8>, Diagnostic> {
    if output == Output::Html {
        let options = &Options { target: Target::WASI, ..options.clone() };
        let runtime = archive::load(options.target, progress)?;
        return pipeline::compile_to_page(tree, sources, options, &runtime);
    }
    let (target, debug) = (options.target, options.debug.is_some());
    let runtime = || archive::load(target, progress);
    match (target.system, output) {
        (System::Wasi, Output::Executable) => {
            pipeline::compile_to_wasm(tree, sources, options, &runtime()?, Host::Wasi)
        }
        (System::Wasi, _) => {
            let message = format!("{target} has no object file, Cranelift IR or assembly to emit");
            Err(Diagnostic::error(message).hint("compile the module, and read it with `wasm2wat`"))
        }
        (_, Output::Executable) => {
            let object = pipeline::compile(tree, sources, output, options)?;
            link::link(link::Job { target, object, runtime: runtime()?, debug })
        }
        _ => pipeline::compile(tree, sources, output, options),
    }
}
