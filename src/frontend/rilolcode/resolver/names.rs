//! The names that are visible at each point, and the errors about them.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Resolver;
use crate::diagnostic::{Diagnostic, Hint, closest};
use crate::frontend::rilolcode::library;
use crate::frontend::rilolcode::spelling::{TYPES, rewording, translation, upper_case_hint};
use crate::frontend::rilolcode::tree::{Binding, ClassId, Symbol, VariableId, VariableKind};
use crate::frontend::shared::Quoted;
use crate::source::Span;

#[derive(Clone, Copy)]
struct Entry {
    binding: Binding,
    /// How many blocks were open when it was made.
    depth: usize,
}

pub struct Names {
    current: SecondaryMap<Symbol, Option<Entry>>,
    /// For each open block, the entries that its own names hide.
    hidden: Vec<Vec<(Symbol, Option<Entry>)>>,
    /// Names not to report as undefined: those already reported, and those lost to syntax errors.
    excused: FxHashSet<Symbol>,
}

impl Names {
    pub fn new(excused: FxHashSet<Symbol>) -> Self {
        Self { current: SecondaryMap::new(), hidden: Vec::new(), excused }
    }

    pub fn enter_block(&mut self) {
        self.hidden.push(Vec::new());
    }

    pub fn leave_block(&mut self) {
        for (name, entry) in self.hidden.pop().into_iter().flatten().rev() {
            self.current[name] = entry;
        }
    }

    pub fn is_bound(&self, name: Symbol) -> bool {
        self.current[name].is_some()
    }

    /// Gives what `name` already meant in this same block, if anything.
    fn bind(&mut self, name: Symbol, binding: Binding) -> Option<Binding> {
        let depth = self.hidden.len();
        let old = self.current[name].replace(Entry { binding, depth });
        if let Some(hidden) = self.hidden.last_mut() {
            hidden.push((name, old));
        }
        old.filter(|old| old.depth == depth).map(|old| old.binding)
    }
}

impl Resolver<'_> {
    fn quoted(&self, name: Symbol) -> Quoted<'_> {
        Quoted(&self.program.symbols[name])
    }

    pub(super) fn bind_definitions(&mut self) {
        let definitions: Vec<_> = self.program.definitions().collect();
        for (name, binding) in definitions.into_iter().rev() {
            self.bind(name, binding);
        }
    }

    pub(super) fn define(&mut self, id: VariableId) {
        let variable = &mut self.program.variables[id];
        variable.previous = self.scope.latest.replace(id);
        let name = variable.name;
        self.bind(name, Binding::Variable(id));
    }

    fn bind(&mut self, name: Symbol, binding: Binding) {
        let rival = self.names.bind(name, binding);
        let places = rival.and_then(|rival| self.place_of(rival)).zip(self.place_of(binding));
        if let Some(places) = places {
            let hint = match rival {
                Some(Binding::Variable(_)) => "choose another name; `SET` changes a variable",
                _ => "functions, classes and top-level variables share one set of names",
            };
            let error = self.defined_twice(name, places.into(), "block");
            self.report_in_scope(error.hint(hint));
        }
    }

    pub(super) fn defined_twice(&self, name: Symbol, places: [Span; 2], home: &str) -> Diagnostic {
        Diagnostic::error(format!("{} is defined twice in one {home}", self.quoted(name)))
            .label(places[0].max(places[1]), "defined again here")
            .label(places[0].min(places[1]), "first defined here")
    }

    /// Where the program defines it. A library's item has no such place, and so can be hidden.
    fn place_of(&self, binding: Binding) -> Option<Span> {
        match binding {
            Binding::Variable(id) => Some(self.program.variables[id].span),
            Binding::Function(id) => Some(self.program.functions[id].span),
            Binding::Class(id) => Some(self.program.classes[id].span),
            Binding::Library(_) => None,
        }
    }

    pub(super) fn value_named(&mut self, name: Symbol, span: Span) -> Option<Binding> {
        let binding = self.look_up(name, span, Self::undefined_name)?;
        if let Binding::Variable(id) = binding {
            self.usage.variables[id].first_read.get_or_insert(span);
        }
        Some(binding)
    }

    pub(super) fn assignable(&mut self, name: Symbol, span: Span) -> Option<VariableId> {
        match self.look_up(name, span, Self::undefined_name)? {
            Binding::Variable(id) if self.program.variables[id].kind != VariableKind::Constant => {
                Some(id)
            }
            other => {
                self.wrong_kind(format!("cannot assign to {}", self.quoted(name)), span, other)
            }
        }
    }

    pub(super) fn class_named(&mut self, name: Symbol, span: Span) -> Option<ClassId> {
        match self.look_up(name, span, Self::unknown_type)? {
            Binding::Class(id) => Some(id),
            other => self.wrong_kind(format!("{} is not a type", self.quoted(name)), span, other),
        }
    }

    fn wrong_kind<T>(&mut self, message: String, span: Span, found: Binding) -> Option<T> {
        let kind = match found {
            Binding::Variable(id) if self.program.variables[id].kind == VariableKind::Plain => {
                "a variable"
            }
            Binding::Variable(_) => "a constant",
            Binding::Function(_) => "a function",
            Binding::Class(_) => "a class",
            Binding::Library(_) => "a built-in name",
        };
        let mut error = Diagnostic::error(message).label(span, format!("this is {kind}"));
        if let Some(place) = self.place_of(found) {
            error = error.label(place, "defined here");
        }
        self.report_in_scope(error);
        None
    }

    fn look_up(
        &mut self,
        name: Symbol,
        span: Span,
        explain: fn(&Self, Symbol, Span) -> Diagnostic,
    ) -> Option<Binding> {
        let entry = self.names.current[name];
        // Finding a hint searches all names, so it is done only for errors that will be shown.
        if entry.is_none() && self.names.excused.insert(name) && !self.diagnostics.is_full() {
            let error = explain(self, name, span);
            self.diagnostics.report(error);
        }
        entry.map(|entry| entry.binding).inspect(|&it| self.usage.bindings.push((span, it)))
    }

    fn visible_names(&self, wanted: fn(Binding) -> bool) -> impl Iterator<Item = &str> {
        let entries = self.names.current.iter();
        let entries = entries.filter(move |(_, entry)| entry.is_some_and(|it| wanted(it.binding)));
        entries.map(|(name, _)| &*self.program.symbols[name])
    }

    fn undefined_name(&self, name: Symbol, span: Span) -> Diagnostic {
        let word = &*self.program.symbols[name];
        let error = Diagnostic::error(format!("{} is not defined", Quoted(word)))
            .label(span, "no such name is visible here");
        if let Some(hint) = self.member_hint(name, span) {
            return error.hint(hint);
        }
        if let Some(place) = self.namesake(name, span) {
            let label =
                if place > span { "defined only later" } else { "this one is out of reach" };
            let hint = "a name lives from the end of its `DEFINE` to the end of its block";
            return error.label(place, label).hint(hint);
        }
        let similar = closest(word, self.visible_names(|_| true));
        let differs_in_case = similar.filter(|similar| similar.eq_ignore_ascii_case(word));
        let suggest = |meant| Hint::fix(format!("did you mean {}?", Quoted(meant)), span, meant);
        // Many a library's name, such as `count`, is likelier a variable unless it is called.
        let may_be_built_in =
            self.callee == Some(span) || word == word.to_uppercase() || word == "pi";
        let hint = differs_in_case
            .map(suggest)
            .or_else(|| may_be_built_in.then(|| self.library_hint(word, span))?)
            .or_else(|| upper_case_hint(word, span).filter(|_| word.len() > 1))
            .or_else(|| translation(word).map(|it| rewording(format!("write `{it}`"), span, it)))
            .or_else(|| similar.or(closest(word, ["TRUE", "FALSE", "NIL"])).map(suggest))
            .unwrap_or_else(|| "define it first, with `DEFINE`".into());
        error.hint(hint)
    }

    /// The fix adds the `USE` at the end of the `START` line, unless `word` itself needs mending.
    fn library_hint(&self, word: &str, span: Span) -> Option<Hint> {
        let (library, item) = library::offer(word)?;
        let (name, library) = (item.name(), library.name());
        if self.program.library.iter().any(|&(_, used)| used == item) {
            return Some(Hint::did_you_mean(span, name));
        }
        let mut advice = format!("`{name}` is in a built-in library: add `USE {library}`");
        if let Some(phrase) = translation(word).filter(|_| matches!(name, "MIN" | "MAX")) {
            advice += &format!("; for just two values, write `{phrase}`");
        }
        Some(match self.program.first_line_end {
            _ if name != word => Hint::fix(advice, span, name),
            Some(start) => Hint::fix(advice, start, format!("\nUSE {library}")),
            None => advice.into(),
        })
    }

    /// The nearest variable of this name in the same function.
    fn namesake(&self, name: Symbol, near: Span) -> Option<Span> {
        let variables = self.program.variables.values();
        variables
            .filter(|variable| variable.name == name && variable.owner == self.function)
            .map(|variable| variable.span)
            .min_by_key(|place| (place.file != near.file, place.start.abs_diff(near.start)))
    }

    fn member_hint(&self, name: Symbol, span: Span) -> Option<Hint> {
        let class = self.program.functions[self.function?].class?;
        let is_member = self.program.members(class).any(|member| member == name);
        let member = format!("SELF.{}", self.program.symbols[name]);
        is_member.then(|| Hint::fix(format!("for the member, write `{member}`"), span, member))
    }

    fn unknown_type(&self, name: Symbol, span: Span) -> Diagnostic {
        let word = &*self.program.symbols[name];
        let mut types: Vec<_> = self.visible_names(|it| matches!(it, Binding::Class(_))).collect();
        for (words, _) in TYPES.iter() {
            types.push(words[words.len() - 1].text());
        }
        let meant = translation(word).or_else(|| closest(word, types));
        let error = Diagnostic::error(format!("unknown type {}", Quoted(word)))
            .label(span, "neither a built-in type nor a class");
        error.maybe_hint(meant.map(|it| rewording(format!("did you mean `{it}`?"), span, it)))
    }
}
