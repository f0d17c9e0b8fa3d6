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
use super::infer::{Facts, FunctionFacts, Inferred, Kinds, SET_BITS, members};
use crate::ir::flow::Flow;
use crate::ir::{
    Block, Dynamic, Function, Global, Homes, Op, Program, Routine, Type, Value, loops,
};

/// How many operations may lie between a length and the values that it comes from.
const DEPTH: u32 = 3;

/// For each site, the global that has the length which its sequences are made with.
pub struct SharedLengths([Option<Global>; SET_BITS]);

impl SharedLengths {
    pub const NONE: Self = Self([None; SET_BITS]);

    /// Adds the globals to the program. Whoever makes one of the sequences must set its global.
    pub fn declare(program: &mut Program, inferred: &Inferred, containers: &Containers) -> Self {
        let mut globals = FxHashMap::default();
        Self(formulas(program, inferred, containers).map(|formula| {
            let global = globals.entry(formula?);
            Some(*global.or_insert_with(|| program.tables.globals.push(Type::Word)))
        }))
    }

    pub fn of(&self, sequence: Facts) -> Option<Global> {
        let globals = members(sequence.sites).map(|site| self.0[usize::from(site)]);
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

fn formulas(
    program: &Program,
    inferred: &Inferred,
    containers: &Containers,
) -> [Option<Formula>; SET_BITS] {
    // Only the entry function is sure to run once.
    let function = &program.functions[Program::ENTRY];
    let (known, flow) = (&inferred.functions[Program::ENTRY], Flow::of(function));
    let finder = Finder {
        function,
        known,
        containers,
        homes: function.homes(),
        cycles: loops::cycles(&flow),
    };
    std::array::from_fn(|site| match inferred.only_maker(site) {
        Some((Program::ENTRY, maker)) => finder.length_of(maker),
        _ => None,
    })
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
            Op::Dynamic(Dynamic::Narrow { .. }) => self.formula(args[0], cycle, depth),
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
