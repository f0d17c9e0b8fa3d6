//! The forms that all functions must agree on: of parameters, results, globals and attributes.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dictionaries::declare_caches;
use super::outliers::declare_flags;
use super::representation::Form;
use crate::abi::References;
use crate::abi::elements::Elements;
use crate::abi::layout::{CellKind, FieldEntry, POINTER_FREE};
use crate::abi::types::NumberType;
use crate::ir::{
    Access, AliasClass, ClassId, Data, DataId, Dynamic, Element, FunctionId, Global, Group, Member,
    Op, Program, Tables, Type, Value,
};
use crate::passes::analysis::containers::{Containers, GroupFacts, Origin};
use crate::passes::analysis::infer::{Classes, Facts, Inferred, Place};
use crate::passes::analysis::shared_lengths::SharedLengths;

pub struct Conventions<'a> {
    pub inferred: Option<&'a Inferred>,
    pub classes: Classes,
    pub containers: Containers,
    pub sequences: SecondaryMap<Group, SequenceLayout>,
    pub shared_lengths: SharedLengths,
    /// For each literal that serves as a key, the global that has the position of its last entry.
    pub key_caches: FxHashMap<DataId, Global>,
    /// A wide string, whose cell is read in place of a short string's.
    pub stand_in_string: DataId,
    pub signatures: PrimaryMap<FunctionId, Signature>,
    pub globals: PrimaryMap<Global, Form>,
    pub layouts: PrimaryMap<ClassId, Layout>,
    /// One for each attribute that has too many owners to test one by one.
    pub directories: FxHashMap<Member, Directory>,
}

pub struct Signature {
    pub params: Vec<Form>,
    pub results: Vec<Form>,
}

impl Signature {
    pub fn result_types(&self) -> Vec<Type> {
        self.results.iter().flat_map(|form| form.parts()).collect()
    }
}

/// How the sequences of a group hold their elements.
#[derive(Clone, Copy)]
pub struct SequenceLayout {
    pub elements: Elements,
    /// That of an element once it is loaded.
    pub form: Form,
    /// Whether an element may keep a cell alive.
    pub may_refer: bool,
}

impl Default for SequenceLayout {
    fn default() -> Self {
        Self { elements: Elements::Tagged, form: Form::TAGGED, may_refer: true }
    }
}

impl SequenceLayout {
    fn of(GroupFacts { items, origin }: &GroupFacts) -> Self {
        let form =
            if *origin == Origin::Given { Form::stored(Type::Dyn, items) } else { Form::TAGGED };
        let elements = match form {
            Form::Plain(_) if *origin != Origin::Runtime && items.fits_half_word() => {
                Elements::HalfWords
            }
            Form::Plain(_) => Elements::Tagged,
            Form::Unboxed(ty) => Elements::Unboxed(ty),
            Form::NanBoxed => Elements::Unboxed(NumberType::Float),
            Form::Mixed(_) => Elements::Mixed,
            Form::Unsigned => Elements::Unsigned,
        };
        Self { elements, form, may_refer: form.may_refer(items) }
    }

    pub fn header(self, kind: CellKind) -> u64 {
        self.elements.header(kind) | if self.may_refer { 0 } else { POINTER_FREE }
    }

    /// An access to an element, where the first is at `offset`.
    pub fn access(self, class: AliasClass, offset: i32) -> Access {
        let element = match self.elements {
            Elements::HalfWords => Element::HalfWord,
            whole => Element::Words((whole.bytes() / size_of::<u64>()) as u8),
        };
        Access { element: Some(element), ..Access::at(class, offset) }
    }
}

/// The cell of an object.
pub struct Layout {
    pub fields: Vec<Field>,
    pub bytes: usize,
    pub references: References,
}

/// Where an attribute is in an object, and how it is held there.
#[derive(Clone, Copy, PartialEq)]
pub struct Field {
    pub offset: i32,
    pub form: Form,
}

/// Constant data that tells the runtime where each class has one attribute.
#[derive(Clone, Copy)]
pub struct Directory {
    pub data: DataId,
    pub length: usize,
}

impl<'a> Conventions<'a> {
    /// Also gives the globals their machine types.
    pub fn new(program: &mut Program, inferred: Option<&'a Inferred>) -> Self {
        let containers =
            inferred.map_or_else(Containers::default, |inferred| Containers::of(program, inferred));
        let shared_lengths = inferred.map_or_else(SharedLengths::default, |inferred| {
            SharedLengths::declare(program, inferred, &containers)
        });
        declare_flags(program, &containers);
        let mut this = Self {
            inferred,
            classes: inferred
                .map_or_else(|| Classes::unknown(&program.tables), |it| it.classes.clone()),
            sequences: containers
                .groups
                .iter()
                .map(|(group, facts)| (group, SequenceLayout::of(facts)))
                .collect(),
            containers,
            shared_lengths,
            key_caches: inferred.map_or_else(FxHashMap::default, |_| declare_caches(program)),
            stand_in_string: program.tables.intern(Data::Text('\u{100}'.into())),
            signatures: PrimaryMap::new(),
            globals: PrimaryMap::new(),
            layouts: PrimaryMap::new(),
            directories: FxHashMap::default(),
        };
        for (id, function) in &program.functions {
            let param = |(index, &param): (usize, &Value)| {
                this.form_at(Place::Parameter(id, index), function[param].ty)
            };
            let result = |(index, &ty)| this.form_at(Place::Result(id, index), ty);
            let signature = Signature {
                params: function.params().iter().enumerate().map(param).collect(),
                results: function.results.iter().enumerate().map(result).collect(),
            };
            this.signatures.push(signature);
        }
        for (global, ty) in &mut program.tables.globals {
            // A global is one word.
            let best = this.form_at(Place::Global(global), *ty);
            let form = if best.parts().len() == 1 { best } else { Form::TAGGED };
            *ty = form.parts().next().unwrap_or(*ty);
            this.globals.push(form);
        }
        let assigned = this.assigned_fields(program);
        this.lay_out_classes(&mut program.tables, &assigned);
        this
    }

    pub fn facts_at(&self, place: Place) -> &'a Facts {
        self.inferred.map_or(Facts::ANYTHING, |inferred| inferred.at(place))
    }

    pub fn form_at(&self, place: Place, ty: Type) -> Form {
        match place {
            Place::Parameter(..) | Place::Result(..) => Form::of(ty, self.facts_at(place)),
            _ => Form::stored(ty, self.facts_at(place)),
        }
    }

    /// The attributes that may be set after their objects are made.
    fn assigned_fields(&self, program: &Program) -> FxHashSet<Place> {
        let mut assigned = FxHashSet::default();
        for (id, function) in &program.functions {
            for value in function.instructions() {
                if let Op::Dynamic(Dynamic::SetField(member)) = function[value].op {
                    let object = self.inferred.map_or(Facts::ANYTHING, |inferred| {
                        inferred.functions[id].of(function[value].args[0])
                    });
                    assigned.extend(self.classes.places(object, member));
                }
            }
        }
        assigned
    }

    fn lay_out_classes(&mut self, tables: &mut Tables, assigned: &FxHashSet<Place>) {
        const HEADER: usize = 8;
        for (id, class) in &tables.classes {
            let mut layout =
                Layout { fields: Vec::new(), bytes: HEADER, references: References::None };
            for &member in &class.fields {
                let place = self.classes.place(id, member);
                let form = self.form_at(place, Type::Dyn);
                layout.references = layout.references.max(match assigned.contains(&place) {
                    _ if !form.may_refer(self.facts_at(place)) => References::None,
                    true => References::Changing,
                    false => References::Fixed,
                });
                layout.fields.push(Field { offset: layout.bytes as i32, form });
                layout.bytes += form.bytes();
            }
            self.layouts.push(layout);
        }
        let entry = |&(class, index): &(ClassId, usize)| {
            let offset = self.layouts[class].fields[index].offset as u32;
            FieldEntry { class: class.as_u32(), offset }.to_bytes()
        };
        for member in self.classes.megamorphic() {
            let bytes = Vec::from_iter(self.classes.owners(member).iter().flat_map(entry));
            let length = bytes.len();
            let data = tables.intern(Data::Bytes(bytes));
            self.directories.insert(member, Directory { data, length });
        }
    }
}
