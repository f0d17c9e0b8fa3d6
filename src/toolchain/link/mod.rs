//! Links a program's object file with the runtime's archive, inside esoc or by LLD.

mod lld;
mod pe;
mod wild;

use std::borrow::Cow;

use crate::diagnostic::Diagnostic;
use crate::target::{Cpu, System, Target};
#[cfg(feature = "cli")]
pub use wild::variables as wild_variables;

/// The linker sees only these fixed names, so no path of the user's can be taken for an option,
/// or end up in the executable.
const OBJECT: &str = "program.o";
const RUNTIME: &str = "runtime.a";
const EXECUTABLE: &str = "program";

/// What to link.
pub struct Job {
    pub target: Target,
    pub object: Vec<u8>,
    pub runtime: Cow<'static, [u8]>,
    /// Keep symbols and debugging information.
    pub debug: bool,
}

pub fn link(job: Job) -> Result<Vec<u8>, Diagnostic> {
    match job.target.system {
        _ if needs_lld(job.target) => lld::link(&job),
        System::Windows => pe::link(&job),
        _ => wild::link(job),
    }
}

/// What to install before `target` can be linked, if anything.
pub fn requirement(target: Target) -> Option<String> {
    (needs_lld(target) && !lld::is_available(target)).then(|| lld::requirement(target))
}

/// LLD is the only linker that is another program.
fn needs_lld(target: Target) -> bool {
    target.system == System::MacOs || target.cpu == Cpu::S390x
}

/// The command line that Wild and LLD take for a static Linux executable.
fn elf_arguments(job: &Job) -> Vec<&'static str> {
    let emulation = match job.target.cpu {
        Cpu::X86_64 => "elf_x86_64",
        Cpu::Aarch64 => "aarch64linux",
        Cpu::Riscv64 => "elf64lriscv",
        Cpu::S390x => "elf64_s390",
        Cpu::Wasm32 => unreachable!("WebAssembly is not ELF"),
    };
    let mut arguments = vec!["-flavor", "gnu", "-m", emulation, "-static", "--gc-sections"];
    // With no loader to protect it, a read-only-after-relocation segment would be mere padding.
    arguments.extend(["-z", "noexecstack", "-z", "norelro"]);
    arguments.push(if job.debug { "--eh-frame-hdr" } else { "--strip-all" });
    arguments.extend([OBJECT, RUNTIME, "-o", EXECUTABLE]);
    arguments
}

fn failure(target: Target, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot link for {target}: {cause}"))
}
