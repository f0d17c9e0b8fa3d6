//! How to compile a program, and what to compile it to.

use std::path::{Path, PathBuf};

use crate::frontend::probes::Observer;
use crate::frontend::{Dialect, Language};
use crate::ir::Sizes;
use crate::passes::Trace;
#[cfg(feature = "native")]
use crate::target::{Cpu, System, Target};

/// How to read and compile a program. Start from the defaults, which are the command line's.
///
/// ```
/// let mut options = esoc::Options::default();
/// options.language = esoc::Language::named("omgrofl");
/// options.optimise = false;
/// assert!(!esoc::check("untitled", "rofl 65", &options, &mut esoc::NoFiles).has_errors());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Like `--lang`. Without it, the file's extension decides, or else its text.
    pub language: Option<&'static Language>,
    /// Like `--compat`: follow the existing interpreter where it departs from the published text.
    pub compat: bool,
    /// Like `--eof`: what reading a byte gives at the end of input.
    pub eof: i32,
    /// `-O2` if true, and `-O0` if false.
    pub optimise: bool,
    /// Like `-g`, with the folder that the files' names are relative to. Only Linux targets get
    /// debugging information.
    pub debug: Option<PathBuf>,
    /// Like `--target`.
    #[cfg(feature = "native")]
    pub target: Target,
    /// Makes the program collect at every allocation, for tests.
    #[doc(hidden)]
    pub collect_always: bool,
    /// Gives a small program the forms of a huge one, for tests.
    #[doc(hidden)]
    pub tiny_pieces: bool,
    /// Makes the program test what the optimiser took for facts, for tests.
    #[doc(hidden)]
    pub check_facts: bool,
    pub(crate) trace: Trace,
    pub(crate) observer: Option<Observer>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: None,
            compat: false,
            eof: -1,
            optimise: true,
            debug: None,
            #[cfg(feature = "native")]
            target: Target::host(),
            collect_always: false,
            tiny_pieces: false,
            check_facts: false,
            trace: Trace::default(),
            observer: None,
        }
    }
}

impl Options {
    pub(crate) fn dialect(&self) -> Dialect {
        Dialect { compat: self.compat, eof: self.eof }
    }

    pub(crate) fn sizes(&self) -> Sizes {
        if self.tiny_pieces { Sizes::TINY } else { Sizes::default() }
    }

    /// Whether every processor of the target has vector instructions.
    pub(crate) fn has_vectors(&self) -> bool {
        #[cfg(feature = "native")]
        return matches!(self.target.cpu, Cpu::X86_64 | Cpu::Aarch64);
        #[cfg(not(feature = "native"))]
        false
    }

    /// The folder in `debug`, if the target gets debugging information.
    pub(crate) fn debug_folder(&self) -> Option<&Path> {
        #[cfg(feature = "native")]
        if self.target.system != System::Linux {
            return None;
        }
        self.debug.as_deref()
    }
}

/// What to compile a program to. The listings are UTF-8, and their form may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// A readable listing of the program.
    Ast,
    /// The control flow, for Graphviz.
    Dot,
    /// A listing of the intermediate representation, after the passes.
    Ir,
    /// A listing of Cranelift's intermediate representation.
    #[cfg(feature = "native")]
    Clif,
    /// A listing of the machine instructions, in Cranelift's notation.
    #[cfg(feature = "native")]
    Assembly,
    /// An object file.
    #[cfg(feature = "native")]
    Object,
    /// An executable. For another target than the host, this may build a runtime in esoc's cache
    /// and run LLD. The built-in linker refuses to run while any `WILD_*` variable is set.
    #[cfg(feature = "native")]
    Executable,
    /// A web page of one file that runs the program, as WebAssembly whatever the target. This may build
    /// that target's runtime in esoc's cache.
    #[cfg(feature = "native")]
    Html,
}
