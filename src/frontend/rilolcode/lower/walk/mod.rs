//! Goes through the syntax tree in the order of evaluation.
//!
//! `functions` uses `statements`, which uses `targets` and `expressions`. Files call each other only
//! where the grammar is recursive: `statements` and `loops`, and `expressions` with `conditions`
//! and `calls`.

mod calls;
mod conditions;
mod expressions;
mod functions;
mod loops;
mod objects;
mod statements;
mod targets;
