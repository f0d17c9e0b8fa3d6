//! Each target's executables: their structure, and their behaviour where they can be run.
//!
//! `tests/programs.rs` runs many more programs, on the one target that it is told to.

use std::path::Path;

use object::read::elf::{ElfFile64, ProgramHeader};
use object::read::macho::{MachHeader, MachOFile64};
use object::read::pe::PeFile64;
use object::{Architecture, Endianness, Object, ObjectSegment, SegmentFlags, elf, macho, pe};

use crate::sandbox::{EXAMPLES, Sandbox};
use crate::support::{programs_in, repository, sibling};

#[test]
fn x86_64_linux() {
    let runner = if cfg!(target_arch = "x86_64") { "env" } else { "qemu-x86_64" };
    check("x86_64-linux", runner, |bytes| check_elf(bytes, Architecture::X86_64));
}

/// This, and each `-cpu` below, is the least that the manual asks of a processor.
#[test]
fn x86_64_linux_with_only_sse2() {
    let runner = "qemu-x86_64 -cpu qemu64,-pni,-cx16,-lahf-lm";
    check("x86_64-linux", runner, |bytes| check_elf(bytes, Architecture::X86_64));
}

#[test]
fn aarch64_linux() {
    check("aarch64-linux", "qemu-aarch64 -cpu cortex-a53", |bytes| {
        check_elf(bytes, Architecture::Aarch64)
    });
}

#[test]
fn riscv64_linux() {
    check("riscv64-linux", "qemu-riscv64 -cpu sifive-u54", |bytes| {
        check_elf(bytes, Architecture::Riscv64)
    });
}

#[test]
fn s390x_linux() {
    check("s390x-linux", "qemu-s390x -cpu qemu,vxeh2=off,minste3=off", |bytes| {
        check_elf(bytes, Architecture::S390x)
    });
}

#[test]
fn x86_64_windows() {
    check("x86_64-windows", "wine", check_pe);
}

#[test]
fn aarch64_macos() {
    check("aarch64-macos", "qemu-aarch64 ./loader", |bytes| {
        check_mach_o(bytes, Architecture::Aarch64)
    });
}

#[test]
fn x86_64_macos() {
    let runner = if cfg!(target_arch = "x86_64") { "env ./loader" } else { "qemu-x86_64 ./loader" };
    check("x86_64-macos", runner, |bytes| check_mach_o(bytes, Architecture::X86_64));
}

fn check(target: &str, runner: &str, check_structure: fn(&[u8])) {
    let sandbox = Sandbox::new();
    if !sandbox.has_target(target) {
        return;
    }
    let compile = |source: &Path, output: &str| {
        sandbox.ok(&format!("esoc '{}' --target {target} -o {output}", source.display()));
        sandbox.read(output)
    };
    let runner = can_run(&sandbox, target, runner).then_some(runner);
    for example in EXAMPLES.map(|name| repository("examples").join(name)) {
        let executable = compile(&example, "one.exe");
        check_structure(&executable);
        assert!(executable == compile(&example, "other.exe"), "{example:?} is not reproducible");
        if let Some(runner) = runner {
            std::fs::write(sandbox.path("in"), sibling(&example, "in").unwrap_or_default())
                .unwrap();
            let outcome = sandbox.sh(&format!("{runner} ./one.exe < in"));
            assert_eq!(Some(&outcome.stdout), sibling(&example, "out").as_ref(), "{outcome:?}");
        }
    }
    match runner {
        Some(runner) => check_streams(&sandbox, target, runner),
        // Linking these shows that no part of the runtime needs a symbol that is missing.
        None => programs_in(&repository("tests/programs/rilolcode"))
            .iter()
            .for_each(|program| check_structure(&compile(program, "one.exe"))),
    }
}

/// Whether `runner` is installed. For macOS, this also builds the loader that it names.
fn can_run(sandbox: &Sandbox, target: &str, runner: &str) -> bool {
    if let Some(cpu) = target.strip_suffix("-macos") {
        let (compiler, source) =
            (format!("{cpu}-linux-gnu-gcc"), repository("tests/macos/loader.c"));
        if !sandbox.has(&compiler) {
            return false;
        }
        sandbox.ok(&format!("{compiler} -static '{}' -lm -o loader", source.display()));
    }
    sandbox.has(runner.split(' ').next().unwrap())
}

fn check_streams(sandbox: &Sandbox, target: &str, runner: &str) {
    // `cat.omg` takes 255 for the end of its input.
    let bytes = [&Vec::from_iter(0..255)[..], b"\r\n\n\r\x1A"].concat().repeat(1000);
    std::fs::write(sandbox.path("in"), bytes).unwrap();
    sandbox.ok(&format!(
        "esoc examples/cat.omg --target {target} -o cat.exe
        {runner} ./cat.exe < in > out; cmp in out
        cat in | {runner} ./cat.exe | cmp in -"
    ));
    sandbox.fails(&format!("{runner} ./cat.exe < in > /dev/full"), 1, "the disk is full");
    let cut_short = sandbox.sh(&format!("({runner} ./cat.exe < in; echo $? >&2) | head -c 1"));
    assert_eq!(cut_short.stderr, "0\n");
}

fn check_elf(bytes: &[u8], architecture: Architecture) {
    let file = ElfFile64::<Endianness>::parse(bytes).unwrap();
    assert_eq!(file.architecture(), architecture);
    let order = file.endian();
    let flags_of = |kind| {
        let segments = file.elf_program_headers().iter();
        Vec::from_iter(segments.filter(|it| it.p_type(order) == kind).map(|it| it.p_flags(order)))
    };
    assert!(flags_of(elf::PT_INTERP).is_empty() && flags_of(elf::PT_DYNAMIC).is_empty());
    assert_eq!(flags_of(elf::PT_GNU_STACK), [elf::PF_R | elf::PF_W]);
    assert_never_writable_and_executable(&file);
}

fn check_pe(bytes: &[u8]) {
    let file = PeFile64::parse(bytes).unwrap();
    assert_eq!(file.architecture(), Architecture::X86_64);
    assert!(file.imports().unwrap().iter().all(|import| import.library() == b"kernel32.dll"));
    assert_never_writable_and_executable(&file);
}

fn check_mach_o(bytes: &[u8], architecture: Architecture) {
    let file = MachOFile64::<Endianness>::parse(bytes).unwrap();
    let (header, order) = (file.macho_header(), file.endian());
    assert_eq!((file.architecture(), header.filetype(order)), (architecture, macho::MH_EXECUTE));
    let wanted = macho::MH_PIE | macho::MH_NOUNDEFS | macho::MH_TWOLEVEL;
    assert_eq!(header.flags(order) & (wanted | macho::MH_ALLOW_STACK_EXECUTION), wanted);

    let imports = file.imports().unwrap();
    assert!(imports.iter().any(|import| import.name() == b"_write"));
    assert!(imports.iter().all(|import| import.library() == b"/usr/lib/libSystem.B.dylib"));
    let commands = file.macho_load_commands().unwrap();
    let has = |kind| commands.into_iter().any(|command| command.unwrap().cmd() == kind);
    assert!(has(macho::LC_MAIN) && has(macho::LC_LOAD_DYLINKER) && has(macho::LC_BUILD_VERSION));
    assert_eq!(has(macho::LC_CODE_SIGNATURE), architecture == Architecture::Aarch64);
    assert_never_writable_and_executable(&file);
}

fn assert_never_writable_and_executable<'a>(file: &impl Object<'a>) {
    for segment in file.segments() {
        let (flags, both) = match segment.flags() {
            SegmentFlags::Elf { p_flags } => (p_flags, elf::PF_W | elf::PF_X),
            SegmentFlags::MachO { initprot, .. } => {
                (initprot, macho::VM_PROT_WRITE | macho::VM_PROT_EXECUTE)
            }
            SegmentFlags::Coff { characteristics } => {
                (characteristics, pe::IMAGE_SCN_MEM_WRITE | pe::IMAGE_SCN_MEM_EXECUTE)
            }
            other => panic!("{other:?}"),
        };
        assert_ne!(flags & both, both);
    }
}

#[test]
fn a_rust_triple_means_the_same_as_the_short_name() {
    let sandbox = Sandbox::new();
    let object = |target| sandbox.ok(&format!("esoc hello.omg --emit obj -o - --target {target}"));
    for (name, triple) in [
        ("x86_64-linux", "x86_64-unknown-linux-musl"),
        ("aarch64-linux", "aarch64-unknown-linux-gnu"),
        ("riscv64-linux", "riscv64gc-unknown-linux-musl"),
        ("s390x-linux", "s390x-unknown-linux-gnu"),
        ("x86_64-windows", "x86_64-pc-windows-gnu"),
        ("aarch64-macos", "aarch64-apple-darwin"),
    ] {
        assert_eq!(object(name), object(triple));
    }
    for other in ["aarch64-linux-android", "x86_64-unknown-linux-gnux32", "aarch64-apple-ios"] {
        sandbox.fails(&format!("esoc hello.omg --target {other}"), 2, "unknown target");
    }
}
