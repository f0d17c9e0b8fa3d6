//! Warnings about a program that has no errors. Each points at a near-certain bug.

mod calls;
mod flow;
mod kind;
mod operations;
mod sizes;
mod slips;

pub use self::kind::Kind;
use super::resolver::Usage;
use super::tree::Program;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

pub fn report(program: &Program, usage: &Usage, sources: &Sources, diagnostics: &mut Diagnostics) {
    flow::report_unreachable(program, diagnostics);
    operations::report_failing(program, usage, sources, diagnostics);
}
