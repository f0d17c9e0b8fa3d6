//! The largest module that engines load.
//!
//! WebAssembly itself has no such limits. These are those of its JavaScript interface, which Wasmtime
//! has adopted too, and V8's own on a `br_table`. That of 1,000 results is out of the IR's reach.

use std::fmt;

use crate::ir::{Function, Position, Program};

/// A function's further parameters are [passed in memory](super::calls).
pub const MOST_PARAMETERS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Locals,
    BodyBytes,
    BranchTargets,
    /// There are no more types than functions, and their limit is the same.
    Functions,
    ModuleBytes,
    /// How many bytes the host lets the memory have.
    Memory(u32),
}

impl Limit {
    fn most(self) -> usize {
        match self {
            Self::Locals => 50_000,
            Self::BodyBytes => 7_654_321,
            Self::BranchTargets => 65_520,
            Self::Functions => 1_000_000,
            Self::ModuleBytes => 1 << 30,
            Self::Memory(bytes) => bytes as usize,
        }
    }

    pub fn check(self, needed: usize) -> Result<(), Excess> {
        let at = Position::NOWHERE;
        if needed <= self.most() { Ok(()) } else { Err(Excess { limit: self, needed, at }) }
    }
}

/// A program needs more than a limit allows.
#[derive(Debug)]
pub struct Excess {
    limit: Limit,
    needed: usize,
    /// Nowhere, for a limit on the whole module.
    pub at: Position,
}

impl Excess {
    /// Blames a function's definition. The main function has only its lines, and glue has only the
    /// functions that it stands for.
    pub fn in_function(self, function: &Function, program: &Program) -> Self {
        let lines = function.instructions().map(|value| function[value].at);
        let callees = function.callees().map(|callee| &program.functions[callee]);
        let widest = callees.max_by_key(|callee| callee.params().len()).map(|callee| callee.at);
        let at = [function.at].into_iter().chain(lines).chain(widest).find(|at| at.line > 0);
        Self { at: at.unwrap_or(self.at), ..self }
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (whole, units) = match self.limit {
            Limit::Locals => ("a function", "parameters and locals"),
            Limit::BodyBytes => ("a function", "bytes of code"),
            Limit::BranchTargets => ("a function", "ways into one loop"),
            Limit::Functions => ("the program", "functions"),
            Limit::ModuleBytes => ("the program", "bytes of code and data"),
            Limit::Memory(_) => ("the program", "bytes of memory to start"),
        };
        let (needed, most) = (self.needed, self.limit.most());
        write!(out, "{whole} needs {needed} {units}, which is past WebAssembly's limit of {most}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_the_most_that_is_allowed() {
        assert!(Limit::BodyBytes.check(7_654_321).is_ok());
        assert_eq!(
            Limit::BodyBytes.check(7_654_322).unwrap_err().to_string(),
            "a function needs 7654322 bytes of code, which is past WebAssembly's limit of 7654321"
        );
    }
}
