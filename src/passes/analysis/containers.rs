//! Sorts a program's containers into groups, by the sites that make them.
//!
//! Two sites are in one group if an instruction may work on a container from either, or copies one
//! into the other. So a group is an alias class, and all its members can hold their elements alike.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::infer::{Facts, FunctionFacts, Inferred, Kinds, Place, Site};
use crate::abi::tag;
use crate::ir::{Dynamic, Function, Group, Interval, Op, Program, Routine, Use, Value};

/// What the sequences of a group start with, from the least to the most demanding.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// Generated code or another of the group gives them their elements, which may take any form.
    #[default]
    Given,
    /// Zeros, which are no unboxed numbers.
    Zeros,
    /// The runtime fills them in with tagged words.
    Runtime,
}

#[derive(Clone, Default)]
pub struct GroupFacts {
    pub items: Facts,
    pub origin: Origin,
}

#[derive(Clone, Default)]
struct SiteFacts {
    /// A union-find forest, whose roots name the groups.
    parent: Option<Site>,
    /// The lengths that its containers are made with.
    lengths: Option<Interval>,
    is_resized: bool,
    /// Whether anything is stored in them once they are made.
    is_changed: bool,
    /// Whether they may be tuples that serve as keys.
    is_key: bool,
}

#[derive(Default)]
pub struct Containers {
    sites: SecondaryMap<Site, SiteFacts>,
    pub groups: SecondaryMap<Group, GroupFacts>,
}

/// Whether generated code may read the container that is the first argument itself.
fn is_read_inline(routine: Routine) -> bool {
    use Routine::*;
    matches!(routine, Element | ArrayElement | ItemAt | Length | StartWalk | WalkEnd | Truth)
}

impl Containers {
    pub fn of(program: &Program, inferred: &Inferred) -> Self {
        let mut this = Self::default();
        for (id, function) in &program.functions {
            for value in function.instructions() {
                this.note_use(function, &inferred.functions[id], value);
            }
        }
        for (site, &(id, maker)) in &inferred.makers {
            let (site, function) = (inferred.representative(site), &program.functions[id]);
            let (origin, lengths) = this.made_by(function, &inferred.functions[id], maker);
            let all = this.sites[site].lengths.map_or(lengths, |others| others.join(lengths));
            this.sites[site].lengths = Some(all);
            // The runtime may let it grow while it fills it in.
            this.sites[site].is_resized |= origin == Origin::Runtime;
            let is_packable = this.sites[site].is_key
                && lengths.is_within(Interval::new(1, tag::MOST_COUNTED as u64))
                && inferred.at(Place::Items(site)).may_be(Kinds::INTEGER);
            // Only a tuple with tagged elements is packed, since the runtime unpacks it as one.
            let (root, origin) =
                (this.root(site), if is_packable { Origin::Runtime } else { origin });
            let group = &mut this.groups[Group::new(root.index())];
            group.origin = group.origin.max(origin);
            // Only the kinds and ranges count, and the sites of all the items could be many.
            let items =
                Facts { sites: Default::default(), ..inferred.at(Place::Items(site)).clone() };
            group.items = group.items.join(items);
        }
        // From now on, each site's parent is its root.
        inferred.makers.keys().for_each(|site| _ = this.root(site));
        this
    }

    fn note_use(&mut self, function: &Function, known: &FunctionFacts, value: Value) {
        let Op::Runtime(routine) = function[value].op else { return };
        let args = || function[value].args.iter().map(|&arg| known.of(arg));
        for (index, (arg, &used)) in args().zip(routine.uses()).enumerate() {
            if Some(index) == routine.target() || index == 0 && is_read_inline(routine) {
                self.unite(arg.sites());
            }
            if matches!(used, Use::Key | Use::Sought)
                && known.of(function[value].args[0]).may_be(Kinds::DICTIONARY)
            {
                arg.only(Kinds::TUPLE).sites().for_each(|site| self.sites[site].is_key = true);
            }
            for site in arg.sites().filter(|_| Some(index) == routine.target()) {
                self.sites[site].is_changed = true;
                self.sites[site].is_resized |= used == Use::Resized;
            }
        }
        if known.of(value).may_be(Kinds::CONTAINER) && routine.makes_alike() {
            self.unite(args().chain([known.of(value)]).flat_map(Facts::sites));
        }
    }

    /// What the containers that `maker` makes start with, and how many elements.
    fn made_by(
        &self,
        function: &Function,
        known: &FunctionFacts,
        maker: Value,
    ) -> (Origin, Interval) {
        let args = &function[maker].args;
        let exactly = |count: usize| Interval::new(count as u64, count as u64);
        let (origin, lengths) = match function[maker].op {
            Op::Dynamic(Dynamic::NewSequence(_)) => (Origin::Given, exactly(args.len())),
            Op::Runtime(Routine::NewArray) => (Origin::Zeros, known.of(args[0]).range),
            Op::Runtime(Routine::Multiply)
                if let Some(count) = self.literal_length(function, known, args[0])
                    && known.of(args[1]).is(Kinds::INTEGER) =>
            {
                let times = known.of(args[1]).range;
                let times = Interval::new(times.low().max(0), times.high().max(0));
                (Origin::Given, exactly(count).product(times))
            }
            Op::Runtime(routine) if routine.makes_alike() => (Origin::Given, Interval::LENGTH),
            _ => (Origin::Runtime, Interval::LENGTH),
        };
        (origin, lengths.meet(Interval::LENGTH))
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

    fn root(&mut self, site: Site) -> Site {
        let path = Vec::from_iter(std::iter::successors(Some(site), |&it| self.sites[it].parent));
        let (&root, below) = path.split_last().expect("it starts with the site");
        below.iter().for_each(|&site| self.sites[site].parent = Some(root));
        root
    }

    fn unite(&mut self, mut sites: impl Iterator<Item = Site>) {
        let Some(first) = sites.next().map(|site| self.root(site)) else { return };
        for site in sites {
            let other = self.root(site);
            self.sites[other].parent = Some(first).filter(|&first| first != other);
        }
    }

    /// The group of the container that an instruction works on, unless that is never one.
    pub fn group(&self, container: &Facts) -> Option<Group> {
        let group_of = |&site: &Site| Group::new(self.sites[site].parent.unwrap_or(site).index());
        let mut groups = container.sites.listed()?.iter().map(group_of);
        let first = groups.next();
        assert!(groups.all(|other| Some(other) == first), "`is_read_inline` lacks a routine");
        first
    }

    /// Whether its length may change. A dictionary's always may.
    pub fn is_resized(&self, container: &Facts) -> bool {
        container.may_be(Kinds::DICTIONARY) || container.sites().any(|it| self.sites[it].is_resized)
    }

    pub fn is_changed(&self, container: &Facts) -> bool {
        container.sites().any(|site| self.sites[site].is_changed)
    }

    /// The lengths that a value may have, if it is a cell that has one.
    pub fn length(&self, container: &Facts) -> Interval {
        if self.is_resized(container) || container.may_be(Kinds::WITH_LENGTH - Kinds::SEQUENCE) {
            return Interval::LENGTH;
        }
        let lengths = container.sites().filter_map(|site| self.sites[site].lengths);
        lengths.fold(Interval::EMPTY, Interval::join)
    }
}
