//! Everything around the compiler's core: the command line, files, targets and executables.
//!
//! These tests drive esoc through `sh`, and lean on Linux's tools and devices.

#![cfg(target_os = "linux")]

mod cache;
mod commands;
mod compile_faults;
mod docs;
mod executables;
mod files;
mod folders;
mod input;
mod limits;
mod linkers;
mod memory;
mod messages;
mod profile;
mod run_faults;
mod sandbox;
mod sources;
#[path = "../support/mod.rs"]
mod support;
mod targets;
mod terminal;
mod testing;
mod translate;
mod variables;
mod wasm;
mod windows;
