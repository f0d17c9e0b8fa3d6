//! Objects, whose attributes lie at fixed offsets.

use super::Expander;
use super::conventions::{Directory, Field};
use super::representation::{Form, Held};
use crate::abi::layout::{CellKind, KIND_MASK};
use crate::abi::tag;
use crate::ir::{
    Access, AliasClass, Binary, ClassId, Comparison, Emit, Member, Op, Routine, StandsFor, Test,
    Type, Value,
};
use crate::passes::analysis::infer::{Facts, Kinds, Place};
use crate::passes::analysis::set::Set;

impl Expander<'_> {
    pub(super) fn new_object(&mut self, class: ClassId, initial: &[Value]) -> Value {
        let layout = &self.conventions.layouts[class];
        let mut stores = Vec::new();
        for (&value, field) in initial.iter().zip(&layout.fields) {
            if self.old[value].op != Op::Constant(tag::UNSET as i64) {
                stores.push((field.offset, self.in_form(value, field.form)));
            }
        }
        let cell = self.allocate(layout.bytes, self.tables.header_of(class), layout.references);
        for (offset, held) in stores {
            self.store(Access::at(AliasClass::Fixed, offset), &[cell], held);
        }
        self.cell_word(cell)
    }

    /// Whether `header`, of the new function, is that of one of the `classes`.
    fn is_of_any(&mut self, header: Value, classes: impl IntoIterator<Item = ClassId>) -> Value {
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
            Test::Unset => self.is_word(value, Kinds::UNSET, tag::UNSET),
            Test::Type(ty) => self.has_type(value, ty),
            Test::StandsFor(wanted) => self.test_object(value, test, |this, header| {
                let mask = KIND_MASK | StandsFor::Class.header_flags();
                this.has_bits(header, mask, CellKind::Object as u64 | wanted.header_flags())
            }),
            Test::Class(class) => {
                self.test_object(value, test, |this, header| this.is_of_any(header, [class]))
            }
            Test::HasField(member) => {
                self.test_object(value, test, |this, header| this.has_field(value, header, member))
            }
        }
    }

    /// Whether `value` is this `word`, which is of this `kind`.
    pub(super) fn is_word(&mut self, value: Value, kind: Kinds, word: u64) -> Value {
        if !self.facts(value).may_be(kind) {
            return self.code.boolean(false);
        }
        if let Held::NanBoxed(boxed) = self.held(value) {
            return self.holds_word(boxed, word);
        }
        let identity = self.identity(value);
        self.code.compare_with(Comparison::Equal, identity, word as i64)
    }

    /// Leaves to `test_header` only what the facts about `value` do not settle.
    fn test_object(
        &mut self,
        value: Value,
        test: Test,
        test_header: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Value {
        let (facts, classes) = (self.facts(value), &self.conventions.classes);
        let some_class_gives =
            |outcome| classes.tested(&facts.classes, test, outcome) != Set::Empty;
        let no = self.code.boolean(false);
        if !some_class_gives(true) {
            return no;
        }
        let (not_a_cell, done) = (self.code.block(), self.code.block());
        let word = self.require_any_cell(value, not_a_cell);
        let passes = if self.may_be_other_cell(value, Kinds::OBJECT) || some_class_gives(false) {
            let header = self.header_of_any(value, word);
            test_header(self, header)
        } else {
            self.code.boolean(true)
        };
        self.code.jump(done, &[passes]);
        self.code.enter(not_a_cell);
        self.code.jump(done, &[no]);
        self.code.enter(done);
        self.code.param(done, Type::Bool)
    }

    fn has_field(&mut self, object: Value, header: Value, member: Member) -> Value {
        if let Some(owners) = self.conventions.classes.few_owners(self.facts(object), member) {
            return self.is_of_any(header, owners.into_iter().map(|(class, _)| class));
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
        form: Form,
        mut access: impl FnMut(&mut Self, Value, Access, Form) -> Held,
    ) -> Held {
        let word = self.tagged(object);
        let Some(owners) = self.conventions.classes.few_owners(self.facts(object), member) else {
            let cell = self.cell(object, word, &Facts::of(Kinds::OBJECT));
            let offset = self.look_up(object, member);
            let address = self.code.add(cell, offset);
            let form = self.conventions.form_at(Place::MegamorphicField(member), Type::Dyn);
            // No other access could be matched with this address, so it must not be reused or moved.
            let result = access(self, address, Access::at(AliasClass::Shared, 0), form);
            self.code.emit(Op::Clobber(AliasClass::Field(member)), &[]);
            return result;
        };
        let mut groups: Vec<(Field, Vec<ClassId>)> = Vec::new();
        for (class, index) in owners {
            let field = self.conventions.layouts[class].fields[index];
            match groups.iter_mut().find(|(same, _)| *same == field) {
                Some((_, classes)) => classes.push(class),
                None => groups.push((field, vec![class])),
            }
        }
        let mut access = |this: &mut Self, (field, classes): &(Field, Vec<ClassId>)| {
            let known = Facts::of(Kinds::OBJECT).with_classes(classes.iter().copied().collect());
            let cell = this.cell(object, word, &known);
            access(this, cell, Access::at(AliasClass::Field(member), field.offset), field.form)
        };
        if let [only] = &groups[..] {
            return access(self, only);
        }
        let never = self.code.block();
        self.one_of(form, never, |this, paths| {
            for (index, group) in groups.iter().enumerate() {
                this.attempt(paths, true, |this, next| {
                    if index + 1 < groups.len() {
                        let header = this.header_of_any(object, word);
                        let matches = this.is_of_any(header, group.1.iter().copied());
                        this.code.require(matches, next);
                    }
                    access(this, group)
                });
            }
        })
    }

    pub(super) fn get_field(&mut self, get: Value, member: Member) -> Held {
        self.for_each_field(
            self.args(get)[0],
            member,
            self.natural_form(get),
            |this, cell, access, form| this.load(access, &[cell], form),
        )
    }

    pub(super) fn set_field(&mut self, object: Value, member: Member, value: Value) -> Held {
        self.for_each_field(object, member, Type::Unit.into(), |this, cell, access, form| {
            let held = this.in_form(value, form);
            this.store(access, &[cell], held);
            this.nothing()
        })
    }
}
