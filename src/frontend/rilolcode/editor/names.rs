//! Turns the tree's variables, functions, classes and members into an index's definitions.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::phrases::member;
use crate::frontend::editor::{DefinitionId, Index, Kind, Origin, code_block};
use crate::frontend::rilolcode::parser::Notes;
use crate::frontend::rilolcode::resolver::Usage;
use crate::frontend::rilolcode::token::Token;
use crate::frontend::rilolcode::tree::{
    Attribute, Binding, Block, ClassId, Expr, ExprKind, FunctionId, Initial, Program,
    StatementKind, Type, VariableKind,
};
use crate::frontend::rilolcode::warnings::Kind as Value;
use crate::source::{Sources, Span};

#[derive(Default)]
pub struct Names {
    pub of_binding: FxHashMap<Binding, DefinitionId>,
    /// What is not a member, by name. An earlier one is hidden by a later one.
    pub by_name: FxHashMap<String, Vec<DefinitionId>>,
    /// The attributes and methods by name, with any built-in one first.
    pub members: FxHashMap<String, Vec<DefinitionId>>,
    /// What each holds, as far as its definition shows.
    pub values: SecondaryMap<DefinitionId, Value>,
    /// Where each variable of a block is visible.
    reaches: SecondaryMap<DefinitionId, Option<Span>>,
}

/// Why a member or a first parameter with this `name` is not like any other.
pub fn special_meaning(name: &str) -> Option<&'static str> {
    match name {
        "SELF" => Some("`SELF` is the name of a method's first parameter"),
        "__init__" => Some("`__init__` is the name of the method that runs for a new object"),
        _ => Value::all_members().any(|it| it == name).then_some("a built-in member has that name"),
    }
}

impl Names {
    pub fn new(
        program: &Program,
        notes: &Notes,
        usage: &Usage,
        sources: &Sources,
        index: &mut Index,
    ) -> Self {
        let mut builder = Builder { program, notes, usage, sources, index, names: Self::default() };
        builder.built_ins();
        program.classes.keys().for_each(|class| builder.class(class));
        program.functions.keys().for_each(|function| builder.function(function));
        builder.variables();
        builder.first_values(&program.body);
        program.functions.values().for_each(|function| builder.first_values(&function.body));
        for (id, class) in &program.classes {
            class.attributes.iter().for_each(|attribute| builder.attribute(id, attribute));
        }
        builder.names
    }

    /// What `name` would stand for at a `place` that the resolver has not seen.
    pub fn look_up(&self, name: &str, place: Span) -> Option<DefinitionId> {
        let is_visible = |&id: &_| self.reaches[id].is_none_or(|reach| reach.contains(place));
        let candidates = self.by_name.get(name)?.iter().copied().filter(is_visible);
        candidates.max_by_key(|&id| self.reaches[id])
    }

    pub fn is_local(&self, definition: DefinitionId) -> bool {
        self.reaches[definition].is_some()
    }

    /// The member that a value of this kind has by this `name`, if that is known.
    pub fn member_of(&self, owner: Value, name: &str, index: &Index) -> Option<DefinitionId> {
        let parent = match owner {
            Value::Object(class) => Some(self.of_binding[&Binding::Class(class)]),
            _ if owner.members().contains(&name) => None,
            _ => return None,
        };
        self.members.get(name)?.iter().copied().find(|&id| index.definitions[id].parent == parent)
    }
}

/// The function that a call of this value runs.
pub fn function_called(callee: Value, program: &Program) -> Option<FunctionId> {
    match callee {
        Value::Function(function) => Some(function),
        Value::Class(class) => program.classes[class].init,
        _ => None,
    }
}

struct Builder<'a> {
    program: &'a Program,
    notes: &'a Notes,
    usage: &'a Usage,
    sources: &'a Sources,
    index: &'a mut Index,
    names: Names,
}

impl Builder<'_> {
    /// Defines the name that stands at `span`.
    fn define(&mut self, span: Span, kind: Kind, parent: Option<Binding>) -> DefinitionId {
        let extent = self.notes.extents.get(&span).copied().unwrap_or(span);
        let id =
            self.index.define(self.sources.text(span), kind, Some(Origin { name: span, extent }));
        self.index.definitions[id].parent = parent.map(|parent| self.names.of_binding[&parent]);
        self.enter(id)
    }

    /// Makes a new definition known by its name.
    fn enter(&mut self, id: DefinitionId) -> DefinitionId {
        let definition = &mut self.index.definitions[id];
        let is_member = matches!(definition.kind, Kind::Attribute | Kind::Method);
        let table = if is_member { &mut self.names.members } else { &mut self.names.by_name };
        let namesakes = table.entry(definition.name.clone()).or_default();
        namesakes.push(id);
        // Which class a member is taken from shows only when the program runs.
        if is_member {
            definition.family = namesakes[0];
        }
        if is_member || definition.name == "SELF" {
            definition.pinned = special_meaning(&definition.name);
        }
        id
    }

    fn bind(&mut self, binding: Binding, id: DefinitionId, value: Value) {
        self.names.of_binding.insert(binding, id);
        self.names.values[id] = value;
    }

    fn built_ins(&mut self) {
        for (name, entry) in Value::all_members().filter_map(|it| Some((it, member(it)?))) {
            let kind = if entry.form.contains('(') { Kind::Method } else { Kind::Attribute };
            self.built_in(name, kind, entry.markdown.clone());
        }
        for &(_, item) in &self.program.library {
            let kind = if item.function().is_some() { Kind::Function } else { Kind::Constant };
            let markdown =
                format!("{}\n\n{}", code_block("rilolcode", &item.form()), item.meaning());
            let id = self.built_in(item.name(), kind, markdown);
            self.bind(Binding::Library(item), id, Value::of_item(item));
        }
    }

    fn built_in(&mut self, name: &str, kind: Kind, markdown: String) -> DefinitionId {
        let id = self.index.define(name, kind, None);
        self.index.definitions[id].markdown = Some(markdown);
        self.enter(id)
    }

    fn class(&mut self, class: ClassId) {
        let id = self.define(self.program.classes[class].span, Kind::Class, None);
        self.bind(Binding::Class(class), id, Value::Class(class));
    }

    fn function(&mut self, function: FunctionId) {
        let (span, class) =
            (self.program.functions[function].span, self.program.functions[function].class);
        let kind = if class.is_some() { Kind::Method } else { Kind::Function };
        let id = self.define(span, kind, class.map(Binding::Class));
        self.bind(Binding::Function(function), id, Value::Function(function));
    }

    fn variables(&mut self) {
        let parameters = self.program.functions.values().flat_map(|function| &function.parameters);
        let parameters = FxHashSet::from_iter(parameters.map(|parameter| parameter.variable));
        for (variable, it) in &self.program.variables {
            let kind = match it.kind {
                _ if parameters.contains(&variable) => Kind::Parameter,
                VariableKind::Plain => Kind::Variable,
                VariableKind::Constant | VariableKind::AssignOnce => Kind::Constant,
            };
            let id = self.define(it.span, kind, it.owner.map(Binding::Function));
            self.names.reaches[id] = self.notes.homes[variable].map(|body| it.span.to(body));
            let class = it.owner.and_then(|owner| self.program.functions[owner].class);
            let class = class.filter(|_| self.sources.text(it.span) == "SELF");
            self.bind(Binding::Variable(variable), id, class.map_or(Value::Unknown, Value::Object));
        }
    }

    fn attribute(&mut self, class: ClassId, attribute: &Attribute) {
        // Of one that `SET SELF.name` declares, the tree has the place of the whole statement.
        let tokens = &self.notes.tokens[&attribute.span.file];
        let first = tokens.partition_point(|token| token.span.start < attribute.span.start);
        let is_name = |token: &&Token| {
            *self.sources.text(token.span) == *self.program.symbols[attribute.name]
        };
        let Some(name) = tokens[first..].iter().find(is_name) else { return };
        let id = self.define(name.span, Kind::Attribute, Some(Binding::Class(class)));
        self.names.values[id] = self.first_value(&attribute.initial);
    }

    /// Notes what each variable in `block` holds, unless the program gives it another value.
    fn first_values(&mut self, block: &Block) {
        for statement in block {
            match &statement.kind {
                StatementKind::Define { variable, initial } => {
                    let uses = self.usage.variables[*variable];
                    if !uses.set && !uses.input {
                        let id = self.names.of_binding[&Binding::Variable(*variable)];
                        self.names.values[id] = self.first_value(initial);
                    }
                }
                StatementKind::If { arms, otherwise } => {
                    let bodies = arms.iter().map(|arm| &arm.body).chain(otherwise);
                    bodies.for_each(|body| self.first_values(body));
                }
                StatementKind::Switch { cases, default, .. } => {
                    let bodies = cases.iter().map(|case| &case.body).chain(default);
                    bodies.for_each(|body| self.first_values(body));
                }
                StatementKind::Loop { body, .. } => self.first_values(body),
                _ => {}
            }
        }
    }

    fn first_value(&self, initial: &Initial) -> Value {
        match initial {
            Initial::Nil => Value::Unknown,
            Initial::Value(value) | Initial::CopyOf(value) => self.value_of(value),
            Initial::OfType(Type::Class(name)) => {
                name.resolved.map_or(Value::Unknown, Value::Object)
            }
            Initial::OfType(built_in) => Value::of_type(*built_in),
        }
    }

    fn value_of(&self, expression: &Expr) -> Value {
        match &expression.kind {
            ExprKind::Literal(literal) if Value::of_literal(literal) != Value::Nil => {
                Value::of_literal(literal)
            }
            ExprKind::List(_) => Value::List,
            ExprKind::Tuple(_) => Value::Tuple,
            ExprKind::Dictionary(_) => Value::Dictionary,
            ExprKind::Link(_) => Value::String,
            ExprKind::Name(name) if let Some(binding) = name.resolved => {
                self.names.values[self.names.of_binding[&binding]]
            }
            ExprKind::Call { callee, .. } if let Value::Class(class) = self.value_of(callee) => {
                Value::Object(class)
            }
            _ => Value::Unknown,
        }
    }
}
