//! Checks that the passes together optimise whole programs as they should, and leave near misses
//! alone. Single passes have their tests in `tests/passes`. Whether the results are right is for
//! `tests/programs.rs` and `tests/generated` to say.

mod containers;
mod counting_loops;
mod libraries;
mod optimised;
mod scalars;
mod size;
mod sources;
mod unrelated_code;
mod vectors;
