//! Drives the `esoc` binary, and the programs that it makes, as a user would.
//!
//! | Variable | Effect |
//! |---|---|
//! | `ESOC_TEST_TARGET` | the `--target` of every compile |
//! | `ESOC_TEST_RUNNER` | the emulator, with any arguments, that runs each compiled program |
//! | `ESOC_TEST_FLAGS` | more flags for every compile |
//! | `ESOC_THOROUGH` | if `1`, tests that would take a sample try everything |

#![allow(dead_code, reason = "each test binary uses a part of this module")]

mod options;
mod process;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;
use std::{env, fs, io, thread};

#[allow(unused_imports, reason = "only some test binaries call the library")]
pub use options::options_for;
#[allow(unused_imports, reason = "only some test binaries bound the output")]
pub use process::{Outcome, run, run_keeping};
use tempfile::TempDir;

/// Long enough for an emulator on a busy machine, so only a hang gets this far.
pub const PATIENCE: Duration = Duration::from_secs(300);

/// The ways to compile a program that must not change what it does.
pub const MODES: [&[&str]; 4] =
    [&["-O0"], &["-O2"], &["-O2", "--tiny-pieces"], &["-O2", "--collect-always", "--check-facts"]];

/// Windows needs the extension, and no other system minds it.
const EXECUTABLE_NAME: &str = "program.exe";

/// The compiler under test, with no arguments yet.
pub fn esoc() -> Command {
    Command::new(env!("CARGO_BIN_EXE_esoc"))
}

/// The compiler, in the folder of `source` and given its bare name, so that messages hold no path.
pub fn esoc_on(subcommand: Option<&str>, source: &Path) -> Command {
    let mut command = esoc();
    command.current_dir(source.parent().unwrap()).args(subcommand).arg(source.file_name().unwrap());
    command
}

/// A compiled program, which is deleted when this is dropped.
pub struct Executable {
    pub path: PathBuf,
    /// What the compiler said.
    pub warnings: String,
    _folder: TempDir,
}

/// Compiles the file at the absolute path `source` for the target under test.
pub fn compile(source: &Path, flags: &[&str]) -> Result<Executable, Outcome> {
    compile_into(TempDir::new().unwrap(), source, flags)
}

/// Compiles `text` as a file called `name`.
pub fn compile_text(
    name: &str,
    text: impl AsRef<[u8]>,
    flags: &[&str],
) -> Result<Executable, Outcome> {
    let folder = TempDir::new().unwrap();
    let source = folder.path().join(name);
    fs::write(&source, text).unwrap();
    compile_into(folder, &source, flags)
}

fn compile_into(folder: TempDir, source: &Path, flags: &[&str]) -> Result<Executable, Outcome> {
    let path = folder.path().join(EXECUTABLE_NAME);
    let mut command = esoc_on(None, source);
    command.arg("-o").arg(&path).args(flags).args(flags_under_test());
    match run(&mut command, b"", PATIENCE) {
        Outcome { status: Some(0), stderr, .. } => {
            Ok(Executable { path, warnings: stderr, _folder: folder })
        }
        failure => Err(failure),
    }
}

/// The flags that every compile gets.
pub fn flags_under_test() -> Vec<String> {
    let target = words_of("ESOC_TEST_TARGET").into_iter().map(|name| format!("--target={name}"));
    words_of("ESOC_TEST_FLAGS").into_iter().chain(target).collect()
}

impl Executable {
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join(EXECUTABLE_NAME);
        let mut options = fs::File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o700);
        options.write(true).create_new(true).open(&path).unwrap().write_all(bytes).unwrap();
        Self { path, warnings: String::new(), _folder: folder }
    }

    /// The command that starts the program, under the emulator if there is one.
    pub fn command(&self) -> Command {
        let runner = words_of("ESOC_TEST_RUNNER");
        let Some((emulator, arguments)) = runner.split_first() else {
            return Command::new(&self.path);
        };
        let mut command = Command::new(emulator);
        command.args(arguments).arg(&self.path);
        command
    }

    pub fn run(&self, input: &[u8]) -> Outcome {
        run(&mut self.command(), input, PATIENCE)
    }
}

/// Whether to take the time for the long runs, as CI does.
pub fn is_thorough() -> bool {
    env::var("ESOC_THOROUGH").is_ok_and(|value| value == "1")
}

fn words_of(variable: &str) -> Vec<String> {
    env::var(variable).unwrap_or_default().split_whitespace().map(String::from).collect()
}

/// A path within the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The programs in `folder` itself, sorted by name. A readable form counts unless it stands assembled too.
pub fn programs_in(folder: &Path) -> Vec<PathBuf> {
    const EXTENSIONS: [&str; 6] = ["omg", "lolz", "ztoalc", "rilol", "lolzasm", "ztoalcasm"];
    let is_assembled = |path: &PathBuf| {
        path.to_string_lossy().strip_suffix("asm").is_some_and(|it| Path::new(it).exists())
    };
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut programs: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| EXTENSIONS.iter().any(|&known| path.extension() == Some(known.as_ref())))
        .filter(|path| !is_assembled(path))
        .collect();
    programs.sort();
    programs
}

/// The contents of the file beside `program` that differs only in its extension, if there is one.
pub fn sibling(program: &Path, extension: &str) -> Option<Vec<u8>> {
    let path = program.with_extension(extension);
    path.exists().then(|| fs::read(path).unwrap())
}

/// The flags in the `.flags` file beside `program`.
pub fn flags_for(program: &Path) -> Vec<String> {
    let text = String::from_utf8(sibling(program, "flags").unwrap_or_default()).unwrap();
    text.split_whitespace().map(String::from).collect()
}

/// Checks the cases on every core, and fails with the first few complaints.
pub fn check_all<Case>(
    cases: impl IntoIterator<Item = Case, IntoIter: Send>,
    check: impl Fn(Case) -> Result<(), String> + Sync,
) {
    const MOST_COMPLAINTS: usize = 10;
    let cases = Mutex::new(cases.into_iter());
    let complaints = Mutex::new(Vec::new());
    let next = || {
        let go_on = complaints.lock().unwrap().len() < MOST_COMPLAINTS;
        go_on.then(|| cases.lock().unwrap().next()).flatten()
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            let work = || {
                while let Some(case) = next() {
                    if let Err(complaint) = check(case) {
                        complaints.lock().unwrap().push(complaint);
                    }
                }
            };
            scope.spawn(work);
        }
    });
    let complaints = complaints.into_inner().unwrap();
    assert!(complaints.is_empty(), "{}", complaints.join("\n\n"));
}

/// Says that a test cannot run for lack of `tool`. In CI, which installs every tool, it fails.
pub fn skip_without(tool: &str) {
    assert!(!env::var("CI").is_ok_and(|ci| ci == "true"), "{tool} is missing");
    let test = thread::current().name().unwrap_or("a test").to_owned();
    // `eprintln!` would be captured, and shown only if the test failed.
    writeln!(io::stderr().lock(), "skipped {test}: {tool} is missing").unwrap();
}
