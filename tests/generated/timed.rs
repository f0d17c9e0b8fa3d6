//! Runs all the generators in turn, for a given time.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::compiler::{seeds, setting};
use crate::support::check_all;
use crate::{lolz, omgrofl, rilolcode, ztoalc};

type Check = fn(u64) -> Result<(), String>;

/// With the name that picks each one's own test, to repeat a failure.
const CHECKS: &[(&str, Check)] = &[
    ("omgrofl", |seed| omgrofl::PROGRAMS.check_seed(seed).map(drop)),
    ("lolz", |seed| lolz::PROGRAMS.check_seed(seed).map(drop)),
    ("ztoalc::executables", |seed| ztoalc::PROGRAMS.check_seed(seed).map(drop)),
    ("array_loops", |seed| ztoalc::ARRAY_LOOPS.check_seed(seed).map(drop)),
    ("arithmetic", |seed| rilolcode::FORMULAS.check_seed(seed).map(drop)),
    ("scenes", |seed| rilolcode::SCENES.check_seed(seed).map(drop)),
    ("flags_do_not", |seed| rilolcode::check_modes(seed).map(drop)),
    #[cfg(target_os = "linux")]
    ("mutants", |seed| crate::mutants::check_seed(seed).map(drop)),
];

#[test]
#[ignore = "takes ESOC_MINUTES minutes"]
fn every_generator_in_turn() {
    let deadline = Instant::now() + Duration::from_secs(60 * setting("ESOC_MINUTES").unwrap_or(1));
    let first = seeds(0).start;
    let checked = AtomicU64::new(0);
    check_all((first..).take_while(|_| Instant::now() < deadline), |seed| {
        checked.fetch_add(1, Ordering::Relaxed);
        CHECKS
            .iter()
            .try_for_each(|(name, check)| check(seed).map_err(|why| format!("{name}: {why}")))
    });
    println!("{} programs from each generator, from seed {first}", checked.into_inner());
}
