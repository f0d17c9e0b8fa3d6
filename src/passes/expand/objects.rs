//! Objects, whose attributes lie at fixed offsets.

use rustc_hash::FxHashMap;

use super::Expander;
use crate::abi::layout::FieldEntry;
use crate::abi::tag;
use crate::ir::{
    Binary, ClassId, Comparison, Data, DataId, Emit, Member, Op, Routine, Tables, Test, Type, Value,
};
use crate::passes::analysis::infer::{Classes, Kinds, Place};

/// Where an attribute is in an object, and how it is held there.
#[derive(Clone, Copy, PartialEq)]
struct Field {
    offset: i32,
    ty: Type,
}

/// The offset of the attribute with this index, which the header precedes.
fn offset_of_field(index: usize) -> usize {
    8 * (index + 1)
}

/// Constant data that tells the runtime where each class has one attribute.
#[derive(Clone, Copy)]
pub struct Directory {
    data: DataId,
    length: usize,
}

/// A directory for each attribute that has too many owners to test one by one.
pub fn directories(classes: &Classes, tables: &mut Tables) -> FxHashMap<Member, Directory> {
    let entry = |&(class, index): &(ClassId, usize)| {
        FieldEntry { class: class.as_u32(), offset: offset_of_field(index) as u32 }.to_bytes()
    };
    let mut directories = FxHashMap::default();
    for (member, owners) in classes.megamorphic() {
        let bytes = Vec::from_iter(owners.iter().flat_map(entry));
        let length = bytes.len();
        directories.insert(member, Directory { data: tables.intern(Data::Bytes(bytes)), length });
    }
    directories
}

impl Expander<'_> {
    fn field(&self, class: ClassId, index: usize) -> Field {
        let place = self.conventions.classes.place(class, self.tables.classes[class].fields[index]);
        Field {
            offset: offset_of_field(index) as i32,
            ty: self.conventions.type_at(place, Type::Dyn),
        }
    }

    pub(super) fn new_object(&mut self, class: ClassId, initial: &[Value]) -> Value {
        let cell = self.allocate(offset_of_field(initial.len()), self.tables.header_of(class));
        for (index, &value) in initial.iter().enumerate() {
            if self.old[value].op != Op::Constant(tag::UNSET as i64) {
                let field = self.field(class, index);
                let held = self.as_type(value, field.ty);
                self.code.store(cell, field.offset, held);
            }
        }
        self.code.binary_with(Binary::Add, cell, tag::CELL as i64)
    }

    /// Whether `cell`, of the new function, is an object of one of the `classes`.
    fn is_of_any(&mut self, cell: Value, classes: impl IntoIterator<Item = ClassId>) -> Value {
        let header = self.code.load_fixed(Type::Word, cell, 0);
        let mut any = self.code.boolean(false);
        for class in classes {
            let wanted = self.tables.header_of(class) as i64;
            let matches = self.code.compare_with(Comparison::Equal, header, wanted);
            any = self.code.binary(Binary::Or, any, matches);
        }
        any
    }

    /// The offset of `member` in `object`, or 0 if it has none, by the member's directory.
    fn look_up(&mut self, object: Value, member: Member) -> Value {
        let Directory { data, length } = self.conventions.directories[&member];
        let word = self.tagged(object);
        let directory = self.code.function().floating(Op::Data(data), Type::Word);
        let length = self.code.word(length as i64);
        self.code.runtime(Routine::FindField, &[word, directory, length])
    }

    pub(super) fn test(&mut self, value: Value, test: Test) -> Value {
        match test {
            Test::Nil => self.is_word(value, Kinds::NIL, tag::NIL),
            Test::Unset => self.is_word(value, Kinds::UNSET, tag::UNSET),
            Test::Class(class) => {
                self.test_object(value, test, |this, cell| this.is_of_any(cell, [class]))
            }
            Test::HasField(member) => {
                self.test_object(value, test, |this, cell| this.has_field(value, cell, member))
            }
        }
    }

    /// Whether `value` is the one `word` that `kind` has.
    fn is_word(&mut self, value: Value, kind: Kinds, word: u64) -> Value {
        if !self.facts(value).may_be(kind) {
            return self.code.boolean(false);
        }
        let tagged = self.tagged(value);
        self.code.compare_with(Comparison::Equal, tagged, word as i64)
    }

    /// Leaves to `test_cell` only what the facts about `value` do not settle.
    fn test_object(
        &mut self,
        value: Value,
        test: Test,
        test_cell: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Value {
        let (classes, passing) =
            (self.facts(value).classes, self.conventions.classes.passing(test));
        let no = self.code.boolean(false);
        if classes & passing.any == 0 {
            return no;
        }
        let (not_a_cell, done) = (self.code.block(), self.code.block());
        let cell = self.require_any_cell(value, not_a_cell);
        let may_fail = self.may_be_other_cell(value, Kinds::OBJECT) || classes & !passing.only != 0;
        let passes = if may_fail { test_cell(self, cell) } else { self.code.boolean(true) };
        self.code.jump(done, &[passes]);
        self.code.enter(not_a_cell);
        self.code.jump(done, &[no]);
        self.code.enter(done);
        self.code.param(done, Type::Bool)
    }

    fn has_field(&mut self, object: Value, cell: Value, member: Member) -> Value {
        if let Some(owners) = self.conventions.classes.few_owners(self.facts(object), member) {
            return self.is_of_any(cell, owners.into_iter().map(|(class, _)| class));
        }
        let offset = self.look_up(object, member);
        let is_missing = self.code.compare_with(Comparison::Equal, offset, 0);
        self.code.not(is_missing)
    }

    /// Writes `access` once for each place that `member` has among the classes of `object`.
    fn for_each_field(
        &mut self,
        object: Value,
        member: Member,
        ty: Type,
        mut access: impl FnMut(&mut Self, Value, Field) -> Value,
    ) -> Value {
        let word = self.tagged(object);
        let cell = self.code.binary_with(Binary::Add, word, -(tag::CELL as i64));
        let Some(owners) = self.conventions.classes.few_owners(self.facts(object), member) else {
            let offset = self.look_up(object, member);
            let address = self.code.add(cell, offset);
            let ty = self.conventions.type_at(Place::MegamorphicField(member), Type::Dyn);
            return access(self, address, Field { offset: 0, ty });
        };

        let mut groups: Vec<(Field, Vec<ClassId>)> = Vec::new();
        for (class, index) in owners {
            let field = self.field(class, index);
            match groups.iter_mut().find(|(same, _)| *same == field) {
                Some((_, classes)) => classes.push(class),
                None => groups.push((field, vec![class])),
            }
        }
        if let [(only, _)] = groups[..] {
            return access(self, cell, only);
        }
        let fast = |this: &mut Self, paths| {
            for (index, (field, classes)) in groups.iter().enumerate() {
                this.attempt(paths, true, |this, next| {
                    if index + 1 < groups.len() {
                        let matches = this.is_of_any(cell, classes.iter().copied());
                        this.code.require(matches, next);
                    }
                    access(this, cell, *field)
                });
            }
        };
        self.alternatives(ty, fast, |_, _| {})
    }

    pub(super) fn get_field(&mut self, get: Value, member: Member) -> Value {
        let (object, ty) = (self.args(get)[0], self.natural_type(get));
        self.for_each_field(object, member, ty, |this, cell, field| {
            this.code.load(field.ty, cell, field.offset)
        })
    }

    pub(super) fn set_field(&mut self, object: Value, member: Member, value: Value) -> Value {
        self.for_each_field(object, member, Type::Unit, |this, cell, field| {
            let held = this.as_type(value, field.ty);
            this.code.store(cell, field.offset, held);
            this.nothing()
        })
    }
}
