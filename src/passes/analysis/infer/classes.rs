//! Questions about a program's classes.

use cranelift_entity::SecondaryMap;

use super::Place;
use super::facts::{Facts, SET_BITS, class_bit};
use crate::ir::{ClassId, Member, Tables, Test};

pub struct Classes {
    owners: SecondaryMap<Member, Owners>,
    /// How many classes share each bit of a set of classes.
    sharing: [usize; SET_BITS],
    /// An attribute that more classes have is megamorphic: it is looked up in a table, where others
    /// test for each class in turn.
    many: usize,
    /// The bits of the classes whose objects count as false.
    pub falsy: u128,
    /// The bits of the classes whose objects can equal other objects.
    pub bound_methods: u128,
}

/// A class that has some attribute, and the attribute's index in it.
pub type Owner = (ClassId, usize);

#[derive(Clone, Default)]
struct Owners {
    list: Vec<Owner>,
    bits: Bits,
}

/// Some classes, in terms of the bits of a set. One bit may stand for several classes.
#[derive(Clone, Copy, Default)]
pub struct Bits {
    /// The bits that stand for any of these classes.
    pub any: u128,
    /// The bits that stand for none but these classes.
    pub only: u128,
}

fn place_of_bit(class: ClassId) -> usize {
    class_bit(class).trailing_zeros() as usize
}

impl Classes {
    pub fn of(tables: &Tables) -> Self {
        let mut owners = SecondaryMap::<Member, Owners>::new();
        let (mut sharing, mut falsy, mut bound_methods) = ([0; SET_BITS], 0, 0);
        for (id, class) in &tables.classes {
            for (index, &member) in class.fields.iter().enumerate() {
                owners[member].list.push((id, index));
            }
            sharing[place_of_bit(id)] += 1;
            falsy |= if class.truthy { 0 } else { class_bit(id) };
            bound_methods |= if class.is_bound_method() { class_bit(id) } else { 0 };
        }
        for Owners { list, bits } in owners.values_mut() {
            *bits = Bits::of(list.iter().map(|&(class, _)| class), &sharing);
        }
        Self { owners, sharing, many: tables.sizes.many, falsy, bound_methods }
    }

    /// The classes that pass a test of objects.
    pub fn passing(&self, test: Test) -> Bits {
        match test {
            Test::Class(class) => Bits::of([class], &self.sharing),
            Test::HasField(member) => self.owners[member].bits,
            Test::Nil | Test::Unset | Test::Number(_) => Bits::default(),
        }
    }

    /// The owners of `member` that `object` may belong to, unless they are too many to go through.
    pub fn few_owners(&self, object: Facts, member: Member) -> Option<Vec<Owner>> {
        let owners = Vec::from_iter(self.possible_owners(object, member).take(self.many + 1));
        (owners.len() <= self.many).then_some(owners)
    }

    fn possible_owners(&self, object: Facts, member: Member) -> impl Iterator<Item = Owner> {
        self.owners[member].list.iter().copied().filter(move |&(class, _)| object.may_be_of(class))
    }

    /// Each megamorphic attribute, with its owners in order.
    pub fn megamorphic(&self) -> impl Iterator<Item = (Member, &[Owner])> {
        let megamorphic = self.owners.iter().filter(|&(member, _)| self.is_megamorphic(member));
        megamorphic.map(|(member, owners)| (member, &owners.list[..]))
    }

    fn is_megamorphic(&self, member: Member) -> bool {
        self.owners[member].list.len() > self.many
    }

    /// Where the facts about an attribute of `class` are kept.
    pub fn place(&self, class: ClassId, member: Member) -> Place {
        if self.is_megamorphic(member) {
            Place::MegamorphicField(member)
        } else {
            Place::Field(class, member)
        }
    }

    /// The same for each class that `object` may have.
    pub fn places(&self, object: Facts, member: Member) -> Vec<Place> {
        if self.is_megamorphic(member) {
            return vec![Place::MegamorphicField(member)];
        }
        self.possible_owners(object, member).map(|(class, _)| Place::Field(class, member)).collect()
    }
}

impl Bits {
    fn of(classes: impl IntoIterator<Item = ClassId>, sharing: &[usize; SET_BITS]) -> Self {
        let (mut bits, mut counts) = (Self::default(), [0; SET_BITS]);
        for class in classes {
            let place = place_of_bit(class);
            counts[place] += 1;
            bits.any |= class_bit(class);
            bits.only |= if counts[place] == sharing[place] { class_bit(class) } else { 0 };
        }
        bits
    }
}
