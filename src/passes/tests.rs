//! Runs passes on the files of IR in `tests/passes`, and compares the results with snapshots.
//!
//! A file's first line names its passes, as in `// passes: hoist, clean-up`. They are those of the
//! schedule, or the parts of `clean-up`.

use std::fs;
use std::path::{Path, PathBuf};

use super::runner::{self, Step, Work};
use super::schedule::SCHEDULE;
use super::{Settings, Trace, scalar};
use crate::diagnostic::Diagnostics;
use crate::frontend::{Context, Dialect, LANGUAGES, Lowering};
use crate::ir::{Function, Program, Sizes, parse};
use crate::source::{SourceFile, Sources};

const PARTS_OF_CLEAN_UP: &[Step] = &[
    Step::Needed("constants", Work::Function(scalar::constants::run)),
    Step::Needed("value-numbering", Work::Function(scalar::value_numbering::run)),
];

fn step(name: &str) -> Step {
    let mut passes = [SCHEDULE, PARTS_OF_CLEAN_UP].into_iter().flat_map(runner::passes);
    let (_, step) = passes.find(|&(other, _)| other == name).expect(name);
    Step::All(std::slice::from_ref(step))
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
        let passes = text.lines().next().unwrap().strip_prefix("// passes: ").unwrap();
        let steps = Vec::from_iter(passes.split(", ").map(step));
        runner::run_steps(&mut program, &steps, Settings::default(), &Trace::default());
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
            is_for_engine: true,
            has_vectors: true,
            ..Settings::default()
        };
        super::run(&mut copy, settings, &Trace::default());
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
