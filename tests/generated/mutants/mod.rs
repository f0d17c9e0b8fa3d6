//! Real programs with a few random changes, each compared with itself in the other modes.
//!
//! The other generators write only the shapes that somebody thought of. These have the shapes of
//! `examples` and `tests/programs`, with the surprises that the optimiser must allow for.

mod mutation;
mod originals;
mod trial;
mod vocabulary;

use std::sync::Mutex;
use std::time::Duration;

use fastrand::Rng;

use crate::case::{one_in, shown};
use crate::compiler::{compile, modes, seeds};
use crate::rilolcode::difference;
use crate::support::{Outcome, PATIENCE, check_all, flags_under_test};
use originals::Original;

/// Collecting at every allocation takes quadratic time, so a sound program may be cut off there.
const PATIENCE_WITH_COLLECTOR: Duration = Duration::from_secs(3);

const MOST_SECOND_CHANCES: u32 = 4;

#[test]
fn mutants_do_the_same_in_every_mode() {
    let statuses = Mutex::new(Vec::new());
    check_all(seeds(160), |seed| {
        let outcome = check_seed(seed)?;
        statuses.lock().unwrap().push(outcome.and_then(|it| it.status));
        Ok(())
    });
    // Mutants that were all dropped, or all failed early, would agree too.
    let statuses = statuses.into_inner().unwrap();
    let (count, kept) = (statuses.len(), statuses.iter().flatten().count());
    let finished = statuses.iter().filter(|&&status| status == Some(0)).count();
    println!("of {count} mutants, {kept} were kept and {finished} reached their end");
    assert!(count < 30 || finished > count / 4);
}

/// What the seed's mutant does, unless it is dropped.
pub fn check_seed(seed: u64) -> Result<Option<Outcome>, String> {
    let rng = &mut Rng::with_seed(seed);
    let original = originals::pick(rng);
    // Most mutants fail somewhere, and one that reaches its end shows more.
    let mut second_chances = if one_in(rng, 4) { 0 } else { MOST_SECOND_CHANCES };
    loop {
        let source = original.mutant(rng);
        let report = |fault| {
            format!("seed {seed}, from {}, {fault}\n{}", original.path.display(), shown(&source))
        };
        let Some(plain) = trial::outcome(original, &source).map_err(report)? else {
            return Ok(None);
        };
        if plain.stderr.is_empty() || second_chances == 0 {
            compare_modes(original, &source, &plain).map_err(report)?;
            return Ok(Some(plain));
        }
        second_chances -= 1;
    }
}

fn compare_modes(original: &Original, source: &str, plain: &Outcome) -> Result<(), String> {
    // The trial was the first mode already, unless another target is under test.
    for mode in &modes()[usize::from(flags_under_test().is_empty())..] {
        let flags = original.flags_in(mode);
        let with_flags = |fault: String| format!("{}: {fault}", flags.join(" "));
        let executable = compile(original.name(), source, &flags).map_err(with_flags)?;
        let collects = mode.contains(&"--collect-always");
        let patience = if collects { PATIENCE_WITH_COLLECTOR } else { PATIENCE };
        let outcome = trial::run(&mut executable.command(), &original.input, patience);
        if outcome != *plain && !(collects && outcome.timed_out) {
            return Err(with_flags(difference(&outcome, plain)));
        }
    }
    Ok(())
}
