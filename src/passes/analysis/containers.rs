//! Sorts a program's containers into groups, by the sites that make them.
//!
//! Two sites are in one group if an instruction may work on a container from either, or copies one
//! into the other. So a group is an alias class, and all its members can hold their elements alike.

use cranelift_entity::EntityRef;

use super::infer::{Facts, FunctionFacts, Inferred, Kinds, Mixture, Range, SET_BITS, members};
use crate::abi::types::NumberType;
use crate::ir::{Dynamic, Function, Group, Op, Program, Routine, Value};

/// How the sequences of a group hold their elements.
#[derive(Clone, Copy, PartialEq)]
pub enum Elements {
    Tagged,
    /// Tagged words whose upper halves are 0, and are left out.
    Narrow,
    Unboxed(NumberType),
    NanBoxed,
    Mixed(Mixture),
}

pub struct Containers {
    /// For each site, all the sites of its group.
    groups: [u128; SET_BITS],
    /// For each site, the lengths that its containers are made with.
    lengths: [Range; SET_BITS],
    elements: [Elements; SET_BITS],
    /// The sites whose containers may grow or shrink.
    resized: u128,
    /// The sites whose containers the runtime makes from nothing, and so with tagged elements.
    tagged: u128,
    /// The sites of arrays, which start as zeros, and so cannot hold unboxed numbers.
    arrays: u128,
}

impl Containers {
    /// For a program that nothing is known about.
    pub const UNKNOWN: Self = Self {
        groups: [!0; SET_BITS],
        lengths: [Range::LENGTH; SET_BITS],
        elements: [Elements::Tagged; SET_BITS],
        resized: !0,
        tagged: !0,
        arrays: 0,
    };

    pub fn of(program: &Program, inferred: &Inferred) -> Self {
        let mut this = Self {
            groups: std::array::from_fn(|site| 1 << site),
            lengths: [Range::EMPTY; SET_BITS],
            resized: 0,
            tagged: 0,
            ..Self::UNKNOWN
        };
        for note in [Self::note_resizing, Self::record] {
            for (id, function) in &program.functions {
                for value in function.instructions() {
                    note(&mut this, function, &inferred.functions[id], value);
                }
            }
        }
        this.elements = this.groups.map(|sites| {
            let items = inferred.items(Facts { sites, ..Facts::ANYTHING });
            match items.unboxed_type() {
                _ if sites & this.tagged != 0 => Elements::Tagged,
                _ if items.is_narrow() => Elements::Narrow,
                _ if sites & this.arrays != 0 => Elements::Tagged,
                Some(ty) => Elements::Unboxed(ty),
                None if items.suits_nan_boxing() => Elements::NanBoxed,
                None => items.mixture().map_or(Elements::Tagged, Elements::Mixed),
            }
        });
        this
    }

    fn note_resizing(&mut self, function: &Function, known: &FunctionFacts, value: Value) {
        use Routine::{Append, Pop, SpreadPositional};
        if let Op::Runtime(Append | Pop | SpreadPositional) = function[value].op {
            self.resized |= known.of(function[value].args[0]).sites;
        }
    }

    /// The length of `value`, if it is a literal sequence that keeps the length it is written with.
    pub fn literal_length(
        &self,
        function: &Function,
        known: &FunctionFacts,
        value: Value,
    ) -> Option<usize> {
        let is_literal = matches!(function[value].op, Op::Dynamic(Dynamic::NewSequence(_)));
        (is_literal && !self.is_resized(known.of(value))).then(|| function[value].args.len())
    }

    fn record(&mut self, function: &Function, known: &FunctionFacts, value: Value) {
        use Routine::*;
        let (args, result) = (&function[value].args, known.of(value));
        let sites = |index: usize| known.of(args[index]).sites;
        let routine = match function[value].op {
            Op::Dynamic(Dynamic::NewSequence(_)) => {
                return self.make(result, Range::new(args.len() as u64, args.len() as u64));
            }
            Op::Runtime(routine) => routine,
            _ => return,
        };
        match routine {
            Element | ArrayElement | ItemAt | SetElement | SetArrayElement | Length | StartWalk
            | WalkEnd | Truth | Append | Pop | SpreadPositional => self.unite(sites(0)),
            NewArray => {
                self.arrays |= result.sites;
                self.make(result, known.of(args[0]).range);
            }
            Split | NewDictionary => {
                self.tagged |= result.sites;
                self.resized |= result.sites;
            }
            Add | Multiply | Cast | FurtherArguments if result.sites != 0 => {
                let sources = args.iter().filter(|&&arg| known.of(arg).may_be(Kinds::CONTAINER));
                self.unite(sources.fold(result.sites, |all, &arg| all | known.of(arg).sites));
                let length = match self.literal_length(function, known, args[0]) {
                    Some(count) if routine == Multiply && known.of(args[1]).is(Kinds::INTEGER) => {
                        let (count, times) = (count as u64, known.of(args[1]));
                        let times = Range::new(times.range.low().max(0), times.range.high().max(0));
                        Range::new(count, count).product(times)
                    }
                    _ => Range::LENGTH,
                };
                self.make(result, length);
            }
            _ => {}
        }
    }

    fn make(&mut self, container: Facts, length: Range) {
        for site in members(container.sites).map(usize::from) {
            self.lengths[site] = self.lengths[site].join(length.meet(Range::LENGTH));
        }
        if container.may_be(Kinds::DICTIONARY) {
            self.resized |= container.sites;
        }
    }

    fn unite(&mut self, sites: u128) {
        if members(sites).next().is_some_and(|site| sites & !self.groups[usize::from(site)] != 0) {
            let all = members(sites).fold(0, |all, site| all | self.groups[usize::from(site)]);
            members(all).for_each(|site| self.groups[usize::from(site)] = all);
        }
    }

    /// The group of an instruction's operand, unless that is never a container.
    pub fn group(&self, container: Facts) -> Option<Group> {
        let site = members(container.sites).next()?;
        Some(Group::new(self.groups[usize::from(site)].trailing_zeros() as usize))
    }

    /// The groups that have only arrays, each with the facts of its members.
    pub fn groups_of_arrays(&self) -> impl Iterator<Item = (Group, Facts)> {
        members(self.arrays).map(usize::from).filter_map(|site| {
            let sites = self.groups[site];
            let is_first = sites.trailing_zeros() as usize == site;
            (is_first && sites & !self.arrays == 0)
                .then(|| (Group::new(site), Facts { sites, ..Facts::of(Kinds::LIST) }))
        })
    }

    pub fn is_resized(&self, container: Facts) -> bool {
        container.sites & self.resized != 0
    }

    /// The lengths that a value may have, if it has one.
    pub fn length(&self, container: Facts) -> Range {
        if self.is_resized(container) || container.may_be(Kinds::WITH_LENGTH - Kinds::SEQUENCE) {
            return Range::LENGTH;
        }
        let lengths = members(container.sites).map(|site| self.lengths[usize::from(site)]);
        lengths.fold(Range::EMPTY, Range::join)
    }

    pub fn elements(&self, sequence: Facts) -> Elements {
        self.group(sequence).map_or(Elements::Tagged, |group| self.elements[group.index()])
    }
}
