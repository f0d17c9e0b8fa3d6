//! Allocation, and objects, whose attributes lie at fixed offsets.

use std::mem::offset_of;

use super::Expander;
use crate::abi::{CELL_SIZES, State, Window, size_class, tag};
use crate::ir::{Binary, ClassId, Comparison, Emit, Member, Op, Routine, Test, Type, Value};
use crate::passes::infer::{Kinds, Place};

/// Where an attribute is in an object, and how it is held there.
#[derive(Clone, Copy, PartialEq)]
struct Field {
    offset: i32,
    ty: Type,
}

impl Expander<'_> {
    /// The address of a new cell that is zero after its header.
    pub(super) fn allocate(&mut self, bytes: usize, header: u64) -> Value {
        let size = self.code.word(bytes as i64);
        let cell = match size_class(bytes).filter(|_| self.is_hot) {
            None => self.code.runtime(Routine::Allocate, &[size]),
            Some(class) => self.alternatives(
                Type::Word,
                |this, paths| {
                    let (state, run) = (
                        this.code.state(),
                        offset_of!(State, free_cells) + class * size_of::<Window>(),
                    );
                    let [cursor, limit] = [offset_of!(Window, cursor), offset_of!(Window, limit)]
                        .map(|field| (run + field) as i32);
                    let (cell, end) = (
                        this.code.load(Type::Word, state, cursor),
                        this.code.load(Type::Word, state, limit),
                    );
                    let has_room = this.code.compare(Comparison::Below, cell, end);
                    this.code.require(has_room, paths.slow);
                    let next = this.code.binary_with(Binary::Add, cell, CELL_SIZES[class] as i64);
                    this.code.store(state, cursor, next);
                    this.finish(paths, cell);
                },
                |this, paths| {
                    let cell = this.code.runtime(Routine::Allocate, &[size]);
                    this.finish(paths, cell);
                },
            ),
        };
        let header = self.code.word(header as i64);
        self.code.store(cell, 0, header);
        cell
    }

    fn field(&self, class: ClassId, index: usize) -> Field {
        let member = self.tables.classes[class].fields[index];
        Field {
            offset: 8 * (index as i32 + 1),
            ty: self.world.type_at(Place::Field(class, member), Type::Dyn),
        }
    }

    pub(super) fn new_object(&mut self, class: ClassId, initial: &[Value]) -> Value {
        let cell = self.allocate(8 * (initial.len() + 1), self.tables.header_of(class));
        for (index, &value) in initial
            .iter()
            .enumerate()
            .filter(|(_, value)| self.old[**value].op != Op::Constant(tag::UNSET as i64))
        {
            let field = self.field(class, index);
            let held = self.as_type(value, field.ty);
            self.code.store(cell, field.offset, held);
        }
        self.code.binary_with(Binary::Add, cell, tag::CELL as i64)
    }

    /// Whether `cell`, of the new function, is an object of one of the `classes`.
    fn is_of_any(&mut self, cell: Value, classes: &[ClassId]) -> Value {
        let (header, mut any) =
            (self.code.load_fixed(Type::Word, cell, 0), self.code.boolean(false));
        for &class in classes {
            let matches = self.code.compare_with(
                Comparison::Equal,
                header,
                self.tables.header_of(class) as i64,
            );
            any = self.code.binary(Binary::Or, any, matches);
        }
        any
    }

    pub(super) fn test(&mut self, value: Value, test: Test) -> Value {
        let facts = self.facts(value);
        if let Test::Nil | Test::Unset = test {
            let (kinds, wanted) =
                if test == Test::Nil { (Kinds::NIL, tag::NIL) } else { (Kinds::UNSET, tag::UNSET) };
            if !facts.may_be(kinds) {
                return self.code.boolean(false);
            }
            let word = self.tagged(value);
            return self.code.compare_with(Comparison::Equal, word, wanted as i64);
        }
        let passing = self.world.classes.passing(facts, test);
        if passing.is_empty() {
            return self.code.boolean(false);
        }
        let (not_a_cell, done) = (self.code.block(), self.code.block());
        let cell = self.require_any_cell(value, not_a_cell);
        let any_cell_passes = !self.may_be_other_cell(value, Kinds::OBJECT)
            && facts.classes & !self.world.classes.exactly(&passing) == 0;
        let passes =
            if any_cell_passes { self.code.boolean(true) } else { self.is_of_any(cell, &passing) };
        self.code.jump(done, &[passes]);
        self.code.enter(not_a_cell);
        let no = self.code.boolean(false);
        self.code.jump(done, &[no]);
        self.code.enter(done);
        self.code.param(done, Type::Bool)
    }

    /// Writes `access` once for each place that `member` has among the classes of `object`.
    fn for_each_field(
        &mut self,
        object: Value,
        member: Member,
        ty: Type,
        mut access: impl FnMut(&mut Self, Value, Field) -> Value,
    ) -> Value {
        let mut groups: Vec<(Field, Vec<ClassId>)> = Vec::new();
        for (class, index) in self.world.classes.owners(self.facts(object), member) {
            let field = self.field(class, index);
            match groups.iter_mut().find(|(same, _)| *same == field) {
                Some((_, classes)) => classes.push(class),
                None => groups.push((field, vec![class])),
            }
        }
        let word = self.tagged(object);
        let cell = self.code.binary_with(Binary::Add, word, -(tag::CELL as i64));
        if let [(only, _)] = groups[..] {
            return access(self, cell, only);
        }
        let fast = |this: &mut Self, paths| {
            for (index, (field, classes)) in groups.iter().enumerate() {
                this.attempt(paths, true, |this, next| {
                    if index + 1 < groups.len() {
                        let matches = this.is_of_any(cell, classes);
                        this.code.require(matches, next);
                    }
                    access(this, cell, *field)
                });
            }
        };
        self.alternatives(ty, fast, |_, _| {})
    }

    pub(super) fn get_field(&mut self, get: Value, member: Member) -> Value {
        self.for_each_field(
            self.args(get)[0],
            member,
            self.natural_type(get),
            |this, cell, field| this.code.load(field.ty, cell, field.offset),
        )
    }

    pub(super) fn set_field(&mut self, object: Value, member: Member, value: Value) -> Value {
        self.for_each_field(object, member, Type::Unit, |this, cell, field| {
            let held = this.as_type(value, field.ty);
            this.code.store(cell, field.offset, held);
            this.nothing()
        })
    }
}
