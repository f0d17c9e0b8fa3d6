//! The places where facts meet between functions: parameters, results, globals and the heap.

use std::collections::BTreeSet;

use super::{Facts, Kinds, Site, Solver, WIDENING_DELAY};
use crate::ir::{ClassId, Data, DataId, FunctionId, Global, Interval, Member, Op, Value};
use crate::passes::analysis::set::Set;

/// Where widening stops, other than at infinity.
const THRESHOLDS: [i64; 7] = [-1 << 49, -0x7fff_ffff, -1 << 8, 0, 1 << 8, 0x7fff_ffff, 1 << 49];

/// More sites than this that meet in one value are merged for good, so that sets stay short.
const MOST_SITES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Parameter(FunctionId, usize),
    Result(FunctionId, usize),
    Global(Global),
    Field(ClassId, Member),
    /// An attribute in all its classes at once.
    MegamorphicField(Member),
    /// The elements of a site's lists and tuples, and the values of its dictionaries.
    Items(Site),
    /// Those of them that were put under this constant.
    ItemsAt(Site, Subscript),
    /// The rest of them, which may be under any.
    ItemsAnywhere(Site),
    Keys(Site),
}

/// A constant index or key. Two different ones never give the same element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subscript {
    Natural(u64),
    Text(DataId),
}

#[derive(Default)]
pub struct Summary {
    pub facts: Facts,
    changes: u8,
    readers: BTreeSet<FunctionId>,
}

impl Solver<'_> {
    /// Joins `more` into `facts`, and says whether that changed them.
    pub(super) fn join_into(&mut self, facts: &mut Facts, more: &Facts, widen: bool) -> bool {
        let mut joined = facts.join(more);
        if widen {
            let is_word = joined.range.is_within(Interval::UNSIGNED) && !joined.range.is_small();
            let most = if is_word { Interval::UNSIGNED } else { Interval::ALL };
            joined.range = joined.range.widened_from(facts.range, &THRESHOLDS).meet(most);
        }
        if joined.sites != facts.sites {
            joined.sites = self.inferred.representatives(&joined);
            if let Some([first, others @ ..]) = joined.sites.listed()
                && others.len() >= MOST_SITES
            {
                others.iter().for_each(|&other| self.inferred.merged_into[other] = Some(*first));
                self.newly_merged.extend(others);
                joined.sites = Set::One(*first);
            }
        }
        let changed = joined != *facts;
        *facts = joined;
        changed
    }

    /// Hands what was stored in a site that has been merged to the one that now stands for it.
    pub(super) fn finish_merging(&mut self, site: Site) {
        let container = Facts { sites: Set::One(site), ..Facts::of(Kinds::CONTAINER) };
        let [items, keys, _] =
            [Place::Items, Place::Keys, Place::ItemsAnywhere].map(|place| self.retire(place(site)));
        self.write_items(&container, None, &items);
        self.write_all(&container, Place::Keys, &keys);
    }

    /// The places that an access to `member` of `object` may use.
    pub(super) fn fields(&mut self, object: &Facts, member: Member) -> Vec<Place> {
        if self.inferred.classes.note_access(object, member) {
            for (class, _) in self.inferred.classes.owners(member).to_vec() {
                let facts = self.retire(Place::Field(class, member));
                self.write(Place::MegamorphicField(member), &facts);
            }
        }
        self.inferred.classes.places(object, member)
    }

    /// Takes the facts of a place that is no longer used. Its readers must look elsewhere.
    fn retire(&mut self, place: Place) -> Facts {
        let summary = self.inferred.places.remove(&place).unwrap_or_default();
        summary.readers.into_iter().for_each(|reader| self.enqueue(reader));
        summary.facts
    }

    pub(super) fn read(&mut self, place: Place) -> Facts {
        let summary = self.inferred.places.entry(place).or_default();
        summary.readers.insert(self.current);
        summary.facts.clone()
    }

    pub(super) fn write(&mut self, place: Place, more: &Facts) {
        let mut summary = self.inferred.places.remove(&place).unwrap_or_default();
        if self.join_into(&mut summary.facts, more, summary.changes > WIDENING_DELAY) {
            summary.changes = summary.changes.saturating_add(1);
            // Each reader adds itself to the list again when it is next visited.
            std::mem::take(&mut summary.readers).into_iter().for_each(|it| self.enqueue(it));
        }
        self.inferred.places.insert(place, summary);
    }

    pub(super) fn read_all(&mut self, container: &Facts, place: impl Fn(Site) -> Place) -> Facts {
        let read = |site| self.read(place(self.inferred.representative(site)));
        Facts::join_all(container.sites().map(read))
    }

    pub(super) fn write_all(
        &mut self,
        container: &Facts,
        place: impl Fn(Site) -> Place,
        more: &Facts,
    ) {
        for site in container.sites() {
            self.write(place(self.inferred.representative(site)), more);
        }
    }

    /// The constant that `key` is, as an index or a key.
    pub(super) fn subscript(&self, key: Value) -> Option<Subscript> {
        match self.program.functions[self.current][key].op {
            Op::Constant(word @ 0..) if word & 1 == 0 => Some(Subscript::Natural(word as u64 / 2)),
            Op::Data(id) if let Data::Text(_) = self.program.tables.data(id) => {
                Some(Subscript::Text(id))
            }
            _ => None,
        }
    }

    pub(super) fn read_items(&mut self, container: &Facts, subscript: Option<Subscript>) -> Facts {
        let Some(subscript) = subscript else { return self.read_all(container, Place::Items) };
        self.read_all(container, |site| Place::ItemsAt(site, subscript))
            .join(self.read_all(container, Place::ItemsAnywhere))
    }

    pub(super) fn write_items(
        &mut self,
        container: &Facts,
        subscript: Option<Subscript>,
        more: &Facts,
    ) {
        let place =
            |site| subscript.map_or(Place::ItemsAnywhere(site), |it| Place::ItemsAt(site, it));
        self.write_all(container, place, more);
        self.write_all(container, Place::Items, more);
    }

    /// A container that the instruction `maker` makes.
    pub(super) fn made(&mut self, maker: Value, kinds: Kinds, items: &Facts) -> Facts {
        if kinds == Kinds::NONE {
            return Facts::NOTHING;
        }
        let maker = (self.current, maker);
        let site = *self.sites.entry(maker).or_insert_with(|| self.inferred.makers.push(maker));
        let container = Facts { sites: Set::One(site), ..Facts::of(kinds) };
        self.write_items(&container, None, items);
        container
    }
}
