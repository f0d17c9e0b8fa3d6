//! A generated program with what it must do, and the check that it does.

use std::sync::Mutex;
use std::time::Duration;

use fastrand::Rng;

use crate::compiler::{compile, modes, seeds};
use crate::support::{self, Executable, Outcome, check_all};

pub struct Case {
    pub source: String,
    pub flags: Vec<&'static str>,
    /// Running costs far less than compiling, so a program gets several inputs.
    pub runs: Vec<Run>,
}

pub struct Run {
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Normal,
    Error {
        line: usize,
    },
    /// The program came back to an earlier state, and printed nothing on the way.
    Never,
}

pub struct Language {
    pub file_name: &'static str,
    /// How many programs a thorough run tries, unless `ESOC_PROGRAMS` says.
    pub programs: u64,
    /// Whether to try `--collect-always` too.
    pub has_heap: bool,
    /// May give a case without runs, when the interpreter gave up on every input.
    pub generate: fn(&mut Rng) -> Case,
}

/// Waiting for an endless program is slow, so only one seed in this many does.
const ENDLESS_SAMPLE: u64 = 8;

/// A wrongly removed loop ends far sooner than this.
const AS_GOOD_AS_FOREVER: Duration = Duration::from_millis(60);

impl Language {
    /// Checks the usual seeds. Programs that all failed early would agree too, so many runs must
    /// reach their end.
    pub fn check(&self) {
        let endings = Mutex::new(Vec::new());
        check_all(seeds(self.programs), |seed| {
            let case = self.check_seed(seed)?;
            endings.lock().unwrap().extend(case.runs.iter().map(|run| run.ending));
            Ok(())
        });
        let endings = endings.into_inner().unwrap();
        let (runs, finished) =
            (endings.len(), endings.iter().filter(|&&e| e == Ending::Normal).count());
        println!("{finished} of {runs} runs reached their end");
        assert!(runs < 50 || finished > runs / 4);
    }

    pub fn check_seed(&self, seed: u64) -> Result<Case, String> {
        let case = self.case(seed);
        let is_needed = |mode: &&&[&str]| self.has_heap || !mode.contains(&"--collect-always");
        let mut messages = vec![None; case.runs.len()];
        for mode in modes().iter().filter(is_needed) {
            let flags = [mode, &case.flags[..]].concat();
            self.check_case(&case, &flags, &mut messages).map_err(|fault| {
                format!("seed {seed}, {}: {fault}\n{}", flags.join(" "), shown(&case.source))
            })?;
        }
        Ok(case)
    }

    fn case(&self, seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        loop {
            let mut case = (self.generate)(&mut rng);
            let mut waits = usize::from(seed.is_multiple_of(ENDLESS_SAMPLE));
            case.runs.retain(|run| run.ending != Ending::Never || std::mem::take(&mut waits) > 0);
            if !case.runs.is_empty() {
                return case;
            }
        }
    }

    /// The interpreters know only an error's line, so each run's message is kept in `messages`, and
    /// must be the same in every mode.
    fn check_case(
        &self,
        case: &Case,
        flags: &[&str],
        messages: &mut [Option<String>],
    ) -> Result<(), String> {
        let executable = compile(self.file_name, &case.source, flags)?;
        case.runs.iter().zip(messages).try_for_each(|(run, message)| {
            let outcome = run.on(&executable);
            let message = message.get_or_insert_with(|| outcome.stderr.clone());
            let is_same = *message == outcome.stderr || run.ending == Ending::Never;
            if is_same && run.allows(&outcome, self.file_name) {
                return Ok(());
            }
            let agreed = shared_lines(&outcome.stdout, &run.output);
            let (input, output) = (run.input.escape_ascii(), run.output[agreed..].escape_ascii());
            let found = Outcome { stdout: outcome.stdout[agreed..].into(), ..outcome };
            Err(format!(
                "input \"{input}\", after {agreed} equal bytes\n{found:?}\n\
                 wanted: \"{output}\", ending {:?}; the first mode said {message:?}",
                run.ending
            ))
        })
    }
}

/// How many bytes the lines take that both outputs start with.
fn shared_lines(a: &[u8], b: &[u8]) -> usize {
    let [a, b] = [a, b].map(|output| output.split_inclusive(|&byte| byte == b'\n'));
    a.zip(b).take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
}

impl Run {
    fn on(&self, executable: &Executable) -> Outcome {
        match self.ending {
            Ending::Never => {
                support::run(&mut executable.command(), &self.input, AS_GOOD_AS_FOREVER)
            }
            _ => executable.run(&self.input),
        }
    }

    fn allows(&self, outcome: &Outcome, file_name: &str) -> bool {
        let Outcome { status, timed_out, stdout, stderr } = outcome;
        match self.ending {
            Ending::Normal => *status == Some(0) && *stdout == self.output && stderr.is_empty(),
            Ending::Error { line } => {
                *status == Some(1)
                    && *stdout == self.output
                    && stderr.starts_with(&format!("{file_name}:{line}: error: "))
            }
            // Some of the output may still be in the program's buffer.
            Ending::Never => *timed_out && self.output.starts_with(stdout),
        }
    }
}

/// The source with its line numbers, and without its blank lines.
pub fn shown(source: &str) -> String {
    let lines = (1..).zip(source.lines()).filter(|(_, line)| !line.is_empty());
    lines.map(|(number, line)| format!("{number:5} {line}\n")).collect()
}

/// One of `choices`, each as likely as the next.
pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// True once in `times`.
pub fn one_in(rng: &mut Rng, times: u32) -> bool {
    rng.u32(..times) == 0
}
