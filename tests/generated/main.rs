//! Generates programs from seeds, and compares their executables with an interpreter that shares no
//! code with the compiler, or with each other.
//!
//! `ESOC_SEED` is the first seed and `ESOC_PROGRAMS` the count, so one failure is repeated by
//! `ESOC_SEED=123 ESOC_PROGRAMS=1 cargo test --test generated omgrofl`. To run for a given time:
//! `ESOC_MINUTES=20 cargo test --test generated timed -- --ignored --nocapture`.

mod case;
mod compiler;
mod formatting;
mod grammar;
mod lolz;
#[cfg(target_os = "linux")]
mod mutants;
mod omgrofl;
mod readable;
mod rilolcode;
mod round_trip;
#[path = "../support/mod.rs"]
mod support;
mod timed;
mod ztoalc;
