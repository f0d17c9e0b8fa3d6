//! The machines that esoc compiles for. `build.rs` shares this file.

use std::fmt;

use target_lexicon::{Architecture, OperatingSystem, Triple};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    X86_64,
    Aarch64,
    Riscv64,
    S390x,
    Wasm32,
}

impl Cpu {
    /// How many registers the allocator may keep words in.
    pub fn word_registers(self) -> usize {
        match self {
            Self::X86_64 => 14,
            Self::Aarch64 => 26,
            Self::Riscv64 => 24,
            Self::S390x => 13,
            Self::Wasm32 => 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Linux,
    Windows,
    MacOs,
    Wasi,
}

/// A processor and an operating system that esoc compiles for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    name: &'static str,
    rust_triple: &'static str,
    pub(crate) cpu: Cpu,
    pub(crate) system: System,
}

impl Target {
    pub(crate) const ALL: [Self; 8] = [
        Self::new("x86_64-linux", "x86_64-unknown-linux-gnu", Cpu::X86_64, System::Linux),
        Self::new("aarch64-linux", "aarch64-unknown-linux-musl", Cpu::Aarch64, System::Linux),
        Self::new("riscv64-linux", "riscv64gc-unknown-linux-gnu", Cpu::Riscv64, System::Linux),
        Self::new("s390x-linux", "s390x-unknown-linux-gnu", Cpu::S390x, System::Linux),
        Self::new("x86_64-windows", "x86_64-pc-windows-msvc", Cpu::X86_64, System::Windows),
        Self::new("aarch64-macos", "aarch64-apple-darwin", Cpu::Aarch64, System::MacOs),
        Self::new("x86_64-macos", "x86_64-apple-darwin", Cpu::X86_64, System::MacOs),
        Self::WASI,
    ];

    /// The runtime calls WASI itself, and so needs only the bare target.
    pub(crate) const WASI: Self =
        Self::new("wasm32-wasi", "wasm32-unknown-unknown", Cpu::Wasm32, System::Wasi);

    const fn new(name: &'static str, rust_triple: &'static str, cpu: Cpu, system: System) -> Self {
        Self { name, rust_triple, cpu, system }
    }

    /// The machine that this code runs on.
    pub fn host() -> Self {
        Self::of_triple(&Triple::host()).expect("build.rs refuses any other host")
    }

    /// The target with this short name, or the one for the same machine as this Rust triple.
    pub fn named(name: &str) -> Option<Self> {
        let by_name = Self::ALL.into_iter().find(|target| target.name == name);
        by_name.or_else(|| Self::of_triple(&name.parse().ok()?))
    }

    fn of_triple(triple: &Triple) -> Option<Self> {
        use target_lexicon::Environment::{Gnu, GnuLlvm, Msvc, Musl, Unknown};

        let cpu = match triple.architecture {
            Architecture::X86_64 => Cpu::X86_64,
            Architecture::Aarch64(target_lexicon::Aarch64Architecture::Aarch64) => Cpu::Aarch64,
            Architecture::Riscv64(_) => Cpu::Riscv64,
            Architecture::S390x => Cpu::S390x,
            Architecture::Wasm32 => Cpu::Wasm32,
            _ => return None,
        };
        let system = match (triple.operating_system, triple.environment) {
            (OperatingSystem::Linux, Gnu | Musl | Unknown) => System::Linux,
            (OperatingSystem::Windows, Msvc | Gnu | GnuLlvm | Unknown) => System::Windows,
            (OperatingSystem::Darwin(_) | OperatingSystem::MacOSX(_), Unknown) => System::MacOs,
            (OperatingSystem::Wasi | OperatingSystem::WasiP1, Unknown) => System::Wasi,
            _ => return None,
        };
        Self::ALL.into_iter().find(|target| (target.cpu, target.system) == (cpu, system))
    }

    /// What `--target` calls it, such as `x86_64-linux`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The Rust target that the runtime is built for.
    pub(crate) fn rust_triple(self) -> &'static str {
        self.rust_triple
    }

    pub(crate) fn triple(self) -> Triple {
        self.rust_triple.parse().expect("the table holds valid triples")
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name)
    }
}
