//! Runs passes on the files of IR in `tests/passes`, and compares the results with snapshots.
//!
//! A file's first line names its passes, as in `// passes: ssa, clean_up`.

use std::fs;
use std::path::{Path, PathBuf};

use super::analysis::effects::Effects;
use super::analysis::infer;
use super::machine::loops;
use super::runner::on_program;
use super::{Settings, expand, machine, scalar, whole_program};
use crate::diagnostic::Diagnostics;
use crate::frontend::{Context, Dialect, LANGUAGES, Lowering};
use crate::ir::{Function, Program, Sizes, parse, verify};
use crate::source::{SourceFile, Sources};

fn run_pass(name: &str, program: &mut Program) {
    let on_each: fn(&mut Function, &Effects) = match name {
        "bytes" => |function, _| _ = loops::bytes::run(function),
        "clean_up" => |function, _| scalar::clean_up(function),
        "closed_form" => |function, _| _ = loops::closed_form::run(function),
        "compare_bits" => |function, _| machine::finite::compare_bits(function),
        "compare_for_overflow" => |function, _| machine::ranges::compare_for_overflow(function),
        "constants" => |function, _| scalar::constants::run(function),
        "correlate" => |function, _| _ = machine::correlate::run(function),
        "dead_code" => |function, _| scalar::dead_code::run(function),
        "finite" => |function, _| _ = machine::finite::run(function),
        "float_ranges" => |function, _| _ = machine::float_ranges::run(function),
        "hoist" => loops::hoist::run,
        "if_conversion" => |function, _| _ = machine::if_conversion::run(function),
        "inline_powers" => |function, _| _ = machine::inline_powers::run(function),
        "inline_streams" => |function, _| machine::inline_streams::run(function, true),
        "inline_tight_streams" => |function, _| machine::inline_streams::run(function, false),
        "loads" => machine::loads::run,
        "merge_guards" => |function, _| _ = machine::merge_guards::run(function),
        "narrow" => |function, _| whole_program::narrow::run(function),
        "predicate" => |function, _| _ = loops::predicate::run(function),
        "promote" => |function, effects| _ = loops::promote::run(function, effects),
        "ranges" => |function, _| machine::ranges::run(function),
        "remainders" => |function, _| machine::remainders::run(function),
        "rotate" => |function, _| _ = loops::rotate::run(function),
        "short_circuit" => |function, _| _ = machine::short_circuit::run(function),
        "simplify_cfg" => |function, _| scalar::simplify_cfg::run(function),
        "sink" => |function, _| loops::sink::run(function),
        "sink_guards" => |function, _| _ = loops::sink_guards::run(function),
        "speculate" => |function, _| machine::speculate::run(function),
        "ssa" => |function, _| scalar::ssa::run(function),
        "strength" => |function, _| machine::strength::run(function),
        "superblock" => |function, _| _ = loops::superblock::run(function),
        "thread_jumps" => |function, _| _ = machine::thread_jumps::run(function),
        "unroll" => |function, _| _ = loops::unroll::run(function),
        "value_numbering" => |function, _| scalar::value_numbering::run(function),
        "vectorise" => |function, _| loops::vectorise::run(function),
        _ => return on_program(program, name, |program| run_whole_program_pass(name, program)),
    };
    let effects = Effects::of(program);
    on_program(program, name, |program| {
        program.functions.values_mut().for_each(|function| on_each(function, &effects))
    });
}

fn run_whole_program_pass(name: &str, program: &mut Program) {
    match name {
        "expand" => expand::run(program, Some(&infer::run(program)), |_| {}),
        "inline" => whole_program::inline::run(program, |_| true),
        "localise" => whole_program::localise::run(program),
        "merge_output" => machine::merge_output::run(program),
        "prune" => whole_program::prune::run(program, &infer::run(program)),
        "resume" => machine::resume::run(program),
        "scalar_replacement" => _ = whole_program::scalar_replacement::run(program),
        "sink_allocations" => whole_program::sink_allocations::run(program),
        "specialise" => whole_program::specialise::run(program, &infer::run(program)),
        "unroll_fully" => _ = whole_program::unroll_fully::run(program, &infer::run(program)),
        "version_types" => _ = whole_program::version_types::run(program, &infer::run(program)),
        _ => panic!("there is no pass `{name}`"),
    }
}

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// With the values numbered in order, so that equal programs print alike.
fn printed(program: &mut Program) -> String {
    program.functions.values_mut().for_each(Function::compact);
    program.to_string()
}

#[test]
fn snapshots() {
    let folder = repository("tests/passes");
    for path in files_in(&folder).filter(|path| path.extension().unwrap() == "ir") {
        let text = fs::read_to_string(&path).unwrap();
        let mut program = parse::program(&text).unwrap_or_else(|error| panic!("{path:?}, {error}"));
        verify::program_after("parsing", &program);
        let passes = text.lines().next().unwrap().strip_prefix("// passes: ").unwrap();
        passes.split(", ").for_each(|name| run_pass(name, &mut program));
        insta::with_settings!(
            { snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(path.file_stem().unwrap().to_str(), printed(&mut program)) }
        );
    }
}

/// The IR of a program, if it is one that needs no flags and no other file.
fn lowered(path: &Path) -> Option<Program> {
    let extension = path.extension()?.to_str()?;
    let language = LANGUAGES.iter().find(|language| language.extensions.contains(&extension))?;
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = sources.add(SourceFile::decode("program", fs::read(path).unwrap()));
    let (dialect, load) = (Dialect { compat: false, eof: -1 }, &mut |_: &Path| Ok(None));
    let mut context =
        Context { sources: &mut sources, diagnostics: &mut diagnostics, dialect, load };
    let tree = (language.parse)(file, &mut context);
    let lowering =
        Lowering::new(&sources, dialect, crate::frontend::Marks::Statements, Sizes::default());
    (!diagnostics.has_errors()).then(|| tree.lower(lowering))
}

#[test]
fn printed_ir_reads_back() {
    let mut programs = 0;
    for path in files_in(&repository("examples")) {
        let Some(mut program) = lowered(&path) else { continue };
        let read_back = |program: &mut Program| {
            let text = printed(program);
            let mut copy =
                parse::program(&text).unwrap_or_else(|error| panic!("{path:?}, {error}"));
            assert_eq!(printed(&mut copy), text, "{path:?}");
            copy
        };
        let mut copy = read_back(&mut program);
        let settings = Settings {
            optimise: true,
            keep_calls: false,
            resume_loops: true,
            has_vectors: true,
            unroll_loops: true,
        };
        super::run(&mut copy, settings);
        read_back(&mut copy);
        programs += 1;
    }
    assert!(programs > 10);
}

#[test]
fn faulty_ir_is_refused_with_its_line() {
    for (body, error) in [
        ("x: Word = Plus 1, 2", "line 3: there is no operation `Plus`"),
        ("jump nowhere()", "line 3: there is no block `nowhere`"),
        ("@WriteByte x", "line 4: `x` is not defined"),
        ("x: Word = Add 1, 2 3", "line 3: unexpected `3`"),
    ] {
        let text = format!("fn0 \"f\" -> Unit {{\nstart():\n{body}\n}}");
        assert_eq!(parse::program(&text).err().as_deref(), Some(error));
    }
}
