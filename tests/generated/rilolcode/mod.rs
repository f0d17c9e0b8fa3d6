//! RiLOLCODE's arithmetic is checked against a model, and loops over data against an interpreter of
//! most of the language. Programs that use the rest are checked against themselves under other flags.

mod edges;
mod formulas;
mod interpreter;
mod model;
mod number;
pub mod program;
mod scenes;

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;

use crate::case::Language;
use crate::compiler::{compile, modes, seeds};
use crate::support::{MODES, Outcome, check_all};
use program::Program;

const FILE_NAME: &str = "generated.rilol";

/// The first two work on values of any type.
const COMPARISONS: [&str; 6] = [
    "IS EQUAL TO",
    "IS NOT EQUAL TO",
    "IS LESS THAN",
    "IS GREATER THAN",
    "IS LESS OR EQUAL TO",
    "IS GREATER OR EQUAL TO",
];

pub const FORMULAS: Language =
    Language { file_name: FILE_NAME, programs: 60, has_heap: true, generate: formulas::generate };

pub const SCENES: Language = Language { programs: 100, generate: scenes::generate, ..FORMULAS };

#[test]
fn arithmetic_agrees_with_the_model() {
    // Most of these end with an error on purpose, after all their other output.
    check_all(seeds(FORMULAS.programs), |seed| FORMULAS.check_seed(seed).map(drop));
}

#[test]
fn scenes_agree_with_the_interpreter() {
    SCENES.check();
}

#[test]
fn flags_do_not_change_what_a_program_does() {
    let seeds = seeds(200);
    let count = seeds.end - seeds.start;
    let finished = AtomicU64::new(0);
    check_all(seeds, |seed| {
        let outcome = check_modes(seed)?;
        finished.fetch_add(u64::from(outcome.status == Some(0)), Ordering::Relaxed);
        Ok(())
    });
    // Programs that all failed early would agree too.
    let finished = finished.into_inner();
    assert!(
        count < 50 || finished > count / 2,
        "only {finished} of {count} programs ran to their end"
    );
}

pub fn check_modes(seed: u64) -> Result<Outcome, String> {
    let program = program::generate(&mut Rng::with_seed(seed));
    common_outcome(&program).map_err(|fault| {
        format!("seed {seed}, input {:?}, {fault}\n{}", program.input, program.source)
    })
}

/// What the program does in every mode.
fn common_outcome(program: &Program) -> Result<Outcome, String> {
    let run = |flags: &[&str]| {
        let executable = compile(FILE_NAME, &program.source, flags)
            .map_err(|why| format!("{}: {why}", flags.join(" ")))?;
        Ok::<_, String>(executable.run(program.input.as_bytes()))
    };
    let plain = run(MODES[0])?;
    let ended_well = match plain.status {
        Some(0) => plain.stderr.is_empty(),
        Some(1) => plain.stderr.starts_with(FILE_NAME) && plain.stderr.contains(": error: "),
        _ => false,
    };
    if !ended_well {
        return Err(format!("{}: {plain:?}", MODES[0].join(" ")));
    }
    for flags in &modes()[1..] {
        let outcome = run(flags)?;
        if outcome != plain {
            return Err(format!("{}: {}", flags.join(" "), difference(&outcome, &plain)));
        }
    }
    Ok(plain)
}

/// Both outcomes, from the first line of output in which they differ.
pub fn difference(found: &Outcome, wanted: &Outcome) -> String {
    let lines = |outcome: &Outcome| -> Vec<Vec<u8>> {
        outcome.stdout.split_inclusive(|&byte| byte == b'\n').map(Vec::from).collect()
    };
    let shared = lines(found).iter().zip(lines(wanted)).take_while(|(a, b)| *a == b).count();
    let [found, wanted] = [found, wanted].map(|outcome| Outcome {
        stdout: lines(outcome).into_iter().skip(shared).take(3).flatten().collect(),
        ..outcome.clone()
    });
    format!("after {shared} equal lines\n{found:?}\nwanted: {wanted:?}")
}
