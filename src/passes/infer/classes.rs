//! Questions about a program's classes.

use cranelift_entity::SecondaryMap;

use super::facts::{Facts, SET_BITS, class_bit};
use crate::ir::{ClassId, Member, Tables, Test};

pub struct Classes {
    /// The classes that have each attribute, and its index in each.
    owners: SecondaryMap<Member, Vec<(ClassId, usize)>>,
    /// How many classes share each bit of a set of classes.
    sharing: [usize; SET_BITS],
    /// The bits of the classes whose objects count as false.
    pub falsy: u128,
    /// The bits of the classes whose objects can equal other objects.
    pub bound_methods: u128,
}

impl Classes {
    pub fn of(tables: &Tables) -> Self {
        let mut this =
            Self { owners: SecondaryMap::new(), sharing: [0; _], falsy: 0, bound_methods: 0 };
        for (id, class) in &tables.classes {
            class
                .fields
                .iter()
                .enumerate()
                .for_each(|(index, &member)| this.owners[member].push((id, index)));
            this.sharing[class_bit(id).trailing_zeros() as usize] += 1;
            this.bound_methods |= if class.is_bound_method() { class_bit(id) } else { 0 };
            this.falsy |= if class.truthy { 0 } else { class_bit(id) };
        }
        this
    }

    /// The classes that `object` may have and that have `member`, with its index in each.
    pub fn owners(&self, object: Facts, member: Member) -> impl Iterator<Item = (ClassId, usize)> {
        self.owners[member].iter().copied().filter(move |&(class, _)| object.may_be_of(class))
    }

    /// The classes that pass a test of objects and that `object` may have.
    pub fn passing(&self, object: Facts, test: Test) -> Vec<ClassId> {
        match test {
            Test::Class(class) => object.may_be_of(class).then_some(class).into_iter().collect(),
            Test::HasField(member) => self.owners(object, member).map(|(class, _)| class).collect(),
            Test::Nil | Test::Unset => Vec::new(),
        }
    }

    /// The bits that stand for none but these classes.
    pub fn exactly(&self, classes: &[ClassId]) -> u128 {
        let mut counts = [0; SET_BITS];
        classes.iter().fold(0, |set, &class| {
            let bit = class_bit(class).trailing_zeros() as usize;
            counts[bit] += 1;
            set | u128::from(counts[bit] == self.sharing[bit]) << bit
        })
    }
}
