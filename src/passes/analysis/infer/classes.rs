//! Questions about a program's classes.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Place;
use super::facts::{Facts, MOST_CLASSES};
use crate::ir::{ClassId, Member, StandsFor, Tables, Test};
use crate::passes::analysis::set::Set;

/// A class that has some attribute, and the attribute's index in it.
pub type Owner = (ClassId, usize);

#[derive(Clone, Default)]
pub struct Classes {
    /// In order.
    owners: SecondaryMap<Member, Vec<Owner>>,
    stand_for: SecondaryMap<ClassId, Option<StandsFor>>,
    /// How many classes an access to an attribute may test for in turn.
    many: usize,
    /// The attributes that some access may find in more. Those look them up in a table, so all their
    /// owners hold them alike.
    megamorphic: EntitySet<Member>,
}

impl Classes {
    pub fn of(tables: &Tables) -> Self {
        let mut owners = SecondaryMap::<Member, Vec<Owner>>::new();
        for (id, class) in &tables.classes {
            for (index, &member) in class.fields.iter().enumerate() {
                owners[member].push((id, index));
            }
        }
        let stand_for = tables.classes.iter().map(|(id, class)| (id, class.stands_for)).collect();
        Self { owners, stand_for, many: tables.sizes.many, megamorphic: EntitySet::new() }
    }

    /// The same without inference, so that any access may meet any class.
    pub fn unknown(tables: &Tables) -> Self {
        let mut this = Self::of(tables);
        for member in this.owners.keys() {
            this.note_access(Facts::ANYTHING, member);
        }
        this
    }

    /// Says whether an access to `member` of `object` has just made it megamorphic.
    pub fn note_access(&mut self, object: &Facts, member: Member) -> bool {
        !self.megamorphic.contains(member)
            && self.few_owners(object, member).is_none()
            && self.megamorphic.insert(member)
    }

    /// Those of the `classes` on which a `test` of objects may have this `outcome`.
    pub fn tested(&self, classes: &Set<ClassId>, test: Test, outcome: bool) -> Set<ClassId> {
        let passes = |class: ClassId| match test {
            Test::Class(wanted) => class == wanted,
            Test::HasField(member) => self.owner(class, member).is_some(),
            Test::StandsFor(wanted) => self.stand_for[class] == Some(wanted),
            Test::Unset | Test::Type(_) => false,
        };
        match (classes.listed(), test, outcome) {
            (Some(listed), ..) => {
                listed.iter().copied().filter(|&it| passes(it) == outcome).collect()
            }
            (None, Test::Class(class), true) => Set::One(class),
            (None, Test::HasField(member), true) if self.owners[member].len() <= MOST_CLASSES => {
                self.owners[member].iter().map(|&(class, _)| class).collect()
            }
            (None, ..) => Set::All,
        }
    }

    fn owner(&self, class: ClassId, member: Member) -> Option<Owner> {
        let owners = &self.owners[member];
        Some(owners[owners.binary_search_by_key(&class, |&(class, _)| class).ok()?])
    }

    /// The owners of `member` that `object` may belong to, unless they are too many to go through.
    pub fn few_owners(&self, object: &Facts, member: Member) -> Option<Vec<Owner>> {
        let owners: Vec<_> = match object.classes.listed() {
            Some(listed) => listed.iter().filter_map(|&class| self.owner(class, member)).collect(),
            None => self.owners[member].iter().copied().take(self.many + 1).collect(),
        };
        (owners.len() <= self.many).then_some(owners)
    }

    pub fn owners(&self, member: Member) -> &[Owner] {
        &self.owners[member]
    }

    pub fn megamorphic(&self) -> impl Iterator<Item = Member> {
        self.megamorphic.iter()
    }

    /// Where the facts about an attribute of `class` are kept.
    pub fn place(&self, class: ClassId, member: Member) -> Place {
        match self.megamorphic.contains(member) {
            true => Place::MegamorphicField(member),
            false => Place::Field(class, member),
        }
    }

    /// The same for each class that `object` may have.
    pub fn places(&self, object: &Facts, member: Member) -> Vec<Place> {
        match self.few_owners(object, member) {
            Some(owners) => {
                owners.into_iter().map(|(class, _)| self.place(class, member)).collect()
            }
            None => vec![Place::MegamorphicField(member)],
        }
    }
}
