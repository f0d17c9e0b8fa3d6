//! Finds the sites whose sequences are all made with one length, though it is not a constant.
//!
//! ```text
//! n = ...; loop { rows[i] = [0] * (n + 1) }
//! ```
//!
//! That length can be kept in a global. One check of a column's index then serves every row.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::containers::Containers;
use super::infer::{Facts, FunctionFacts, Inferred, Kinds, Site};
use crate::ir::flow::Flow;
use crate::ir::{
    Block, Dynamic, Function, Global, Homes, Op, Program, Role, Routine, Type, Value, loops,
};

/// How many operations may lie between a length and the values that it comes from.
const DEPTH: u32 = 3;

/// For each site, the global that has the length which its sequences are made with.
#[derive(Default)]
pub struct SharedLengths(SecondaryMap<Site, Option<Global>>);

impl SharedLengths {
    /// Adds the globals to the program. Whoever makes one of the sequences must set its global.
    pub fn declare(program: &mut Program, inferred: &Inferred, containers: &Containers) -> Self {
        let (mut this, mut globals, mut finders) =
            (Self::default(), FxHashMap::default(), FxHashMap::default());
        for (site, &(id, maker)) in &inferred.makers {
            let (function, known) = (&program.functions[id], &inferred.functions[id]);
            // Only in these is the code outside their loops sure to run once.
            if matches!(function.role, Role::Entry | Role::Piece { repeats: false }) {
                let finder = finders.entry(id).or_insert_with(|| {
                    let (homes, cycles) = (function.homes(), loops::cycles(&Flow::of(function)));
                    Finder { function, known, containers, homes, cycles }
                });
                this.0[site] = finder.length_of(maker).map(|formula| {
                    let new = || program.tables.globals.push(Type::Word);
                    // A piece may be called once for each way in, with other values each time.
                    let scope = (id != Program::ENTRY).then_some(site);
                    *globals.entry((scope, formula)).or_insert_with(new)
                });
            }
        }
        for site in inferred.makers.keys().filter(|&site| inferred.representative(site) != site) {
            this.0[inferred.representative(site)] = None;
        }
        this
    }

    pub fn of(&self, sequence: &Facts) -> Option<Global> {
        let globals = sequence.sites.listed()?.iter().map(|&site| self.0[site]);
        globals.reduce(|first, other| first.filter(|_| first == other))?
    }
}

/// How a length is computed from values that have their last definitions behind them.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Formula {
    Settled(Value),
    Operation(Routine, Box<[Formula; 2]>),
    /// A sequence of this length, repeated.
    Repeated(usize, Box<Formula>),
}

struct Finder<'a> {
    function: &'a Function,
    known: &'a FunctionFacts,
    containers: &'a Containers,
    homes: Homes,
    cycles: SecondaryMap<Block, Option<Block>>,
}

impl Finder<'_> {
    fn length_of(&self, maker: Value) -> Option<Formula> {
        let (count, times) = match (self.function[maker].op, &self.function[maker].args[..]) {
            (Op::Runtime(Routine::NewArray), &[size]) => (1, size),
            (Op::Runtime(Routine::Multiply), &[pattern, times])
                if self.known.of(maker).is(Kinds::SEQUENCE) =>
            {
                (self.containers.literal_length(self.function, self.known, pattern)?, times)
            }
            _ => return None,
        };
        let cycle = self.cycles[self.homes[maker]?];
        Some(Formula::Repeated(count, self.formula(times, cycle, DEPTH)?.into()))
    }

    /// The formula for `value`, where it is used on `cycle`.
    fn formula(&self, value: Value, cycle: Option<Block>, depth: u32) -> Option<Formula> {
        use Routine::{Add, AddInPlace, Multiply, Subtract, SubtractInPlace};
        let (op, args) = (self.function[value].op, &self.function[value].args);
        let is_settled =
            cycle.is_none() || self.homes[value].is_none_or(|home| self.cycles[home] != cycle);
        match op {
            Op::Dynamic(Dynamic::Pi { .. }) => self.formula(args[0], cycle, depth),
            _ if is_settled => Some(Formula::Settled(value)),
            Op::Runtime(routine @ (Add | AddInPlace | Subtract | SubtractInPlace | Multiply)) => {
                let operand =
                    |index: usize| self.formula(args[index], cycle, depth.checked_sub(1)?);
                Some(Formula::Operation(routine, [operand(0)?, operand(1)?].into()))
            }
            _ => None,
        }
    }
}
