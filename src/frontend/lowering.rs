//! What the front ends share when they lower their trees to the IR.

use std::collections::BTreeMap;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::Dialect;
use super::names::{Names, Scope};
use super::probes::{Observer, Probes, Subject};
use super::stepping;
use crate::abi::tag;
use crate::abi::types::BuiltinType;
use crate::ir::{
    Block, Builder, Data, Emit, Function, Global, Mark, NameId, Op, Position, Program, Role,
    Routine, ShownAs, Sizes, Tables, Type, Value,
};
use crate::source::{Sources, Span};

/// What a global holds when the program starts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Initial {
    Unset,
    Integer(IBig),
    /// The text of a float beyond binary64.
    Float(String),
    /// What a routine without parameters yields.
    MadeBy(Routine),
}

/// What to mark in the code, for a debugger or a drawing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marks {
    None,
    Statements,
    StatementsAndVariables,
}

pub struct Lowering<'a> {
    sources: &'a Sources,
    pub dialect: Dialect,
    /// Whether to mark each statement, for a drawing of the control flow.
    marks: bool,
    names: Option<Names>,
    probes: Option<(&'a Observer, &'a mut Probes)>,
    /// While a function that comes with the language is written, the position of all its code.
    built_in: Option<Position>,
    pub program: Program,
    initial: BTreeMap<Global, Initial>,
    singletons: FxHashMap<Initial, Global>,
}

impl<'a> Lowering<'a> {
    pub fn new(sources: &'a Sources, dialect: Dialect, marks: Marks, sizes: Sizes) -> Self {
        let mut program = Program::default();
        program.tables.sizes = sizes;
        program.tables.files = sources.files().iter().map(|file| file.name.clone()).collect();
        program.functions.push(Function::new("main", Role::Entry, Position::NOWHERE, Type::Unit));
        Self {
            sources,
            dialect,
            marks: marks != Marks::None,
            names: (marks == Marks::StatementsAndVariables).then(Names::default),
            probes: None,
            built_in: None,
            program,
            initial: BTreeMap::new(),
            singletons: FxHashMap::default(),
        }
    }

    /// Puts a probe before each statement and function, and lists them in `probes`.
    pub fn observed_by(self, observer: &'a Observer, probes: &'a mut Probes) -> Self {
        Self { probes: Some((observer, probes)), ..self }
    }

    pub fn tables(&mut self) -> &mut Tables {
        &mut self.program.tables
    }

    /// Begins the function where the program starts.
    pub fn entry(&self) -> Builder {
        Builder::new(self.program.functions[Program::ENTRY].without_code())
    }

    /// Ends the entry function, and puts the initialisation of globals at its start.
    pub fn finish(mut self, mut entry: Builder) -> Program {
        entry.leave(None);
        let mut code = Builder::new(entry.finish());
        let first = code.current();
        let rest = std::mem::take(&mut code.function()[first]);
        let mut copies = None;
        match self.probes.take() {
            Some((Observer::Counters(path), probes)) if !probes.all.is_empty() => {
                let args = [self.text(&mut code, path), code.word(probes.all.len() as i64)];
                code.runtime(Routine::StartCounting, &args);
            }
            Some((Observer::Page, _)) => copies = Some(stepping::start(&mut code, self.tables())),
            _ => {}
        }
        for (global, initial) in std::mem::take(&mut self.initial) {
            let value = self.make(&mut code, &initial);
            code.emit(Op::StoreGlobal(global), &[value]);
        }
        rest.body.into_iter().for_each(|value| code.append(value));
        code.exit(rest.exit);
        self.program.functions[Program::ENTRY] = code.finish();
        copies.into_iter().for_each(|copies| stepping::add_hooks(&mut self.program, copies));
        self.program
    }

    pub fn source_text(&self, span: Span) -> &'a str {
        self.sources.text(span)
    }

    /// Starts a function whose spans are not in the program's sources. No debugger or drawing shows it.
    pub fn start_built_in(&mut self, code: &mut Builder) {
        code.at = code.function().at;
        self.built_in = Some(code.at);
    }

    pub fn end_built_in(&mut self) {
        self.built_in = None;
    }

    pub fn position(&self, span: Span) -> Position {
        if let Some(at) = self.built_in {
            return at;
        }
        let line = self.sources[span.file].line_of(span.start);
        Position { file: span.file.0, line, inlined: None }
    }

    /// Starts a statement. Run-time errors in the code that follows will name its line.
    pub fn statement(&mut self, code: &mut Builder, span: Span) {
        let sources = self.sources;
        self.statement_shown_as(code, span, || sources.text(span));
    }

    /// Like [`Self::statement`], but a drawing of the control flow shows `text` for it.
    pub fn statement_shown_as<Text: AsRef<str>>(
        &mut self,
        code: &mut Builder,
        span: Span,
        text: impl FnOnce() -> Text,
    ) {
        code.at = self.position(span);
        if !self.shows_all_code() {
            return;
        }
        let shown = on_one_line(text().as_ref());
        if self.marks {
            self.names.iter_mut().for_each(|names| names.note_statement(code.at));
            let text = self.tables().intern(Data::Text(shown.clone()));
            code.emit(Op::Mark(Mark::Statement(text)), &[]);
        }
        if let Some((_, probes)) = &mut self.probes {
            probes.place(code, span, Subject::Statement(shown));
        }
    }

    /// Adds to what the page shows at the statement that has just been started.
    pub fn note(&mut self, name: &'static str, text: impl FnOnce() -> String) {
        if let Some((Observer::Page, probes)) = &mut self.probes
            && let Some(probe) = probes.all.last_mut()
        {
            probe.notes.push((name, text()));
        }
    }

    /// Starts the body of a function, whose name is at `span`.
    pub fn function(&mut self, code: &mut Builder, span: Span) {
        if let (Some((_, probes)), None) = (&mut self.probes, self.built_in) {
            let subject = Subject::Function(code.function().name.clone());
            probes.place(code, span, subject);
        }
    }

    /// Branches: falls through if `condition` equals `wanted`, and else jumps to `otherwise`.
    pub fn decide(&self, code: &mut Builder, condition: Value, wanted: bool, otherwise: Block) {
        let (stays, leaves) = (code.block(), code.block());
        let [if_true, if_false] = if wanted { [stays, leaves] } else { [leaves, stays] };
        code.branch(condition, if_true, if_false);
        self.go_on_from(code, [stays, leaves], wanted, otherwise);
    }

    /// The second half of [`Self::decide`], for a caller that has already branched to the blocks
    /// `stays` and `leaves`.
    pub fn go_on_from(
        &self,
        code: &mut Builder,
        [stays, leaves]: [Block; 2],
        wanted: bool,
        otherwise: Block,
    ) {
        let enter = |code: &mut Builder, block, outcome| {
            code.enter(block);
            if self.leaves_marks() {
                code.emit(Op::Mark(Mark::Outcome(outcome)), &[]);
            }
        };
        enter(code, leaves, !wanted);
        code.jump(otherwise, &[]);
        enter(code, stays, wanted);
    }

    pub fn shows_variables(&self) -> bool {
        self.names.is_some() && self.built_in.is_none()
    }

    /// Tells a debugger of a variable, if it is to show them.
    pub fn name_variable(&mut self, name: &str, shown_as: ShownAs, scope: Scope) -> Option<NameId> {
        Some(self.names.as_mut()?.declare(&mut self.program.tables, name, shown_as, scope))
    }

    /// Does that for each variable of a language with one scope.
    pub fn name_variables(&mut self, names: &[String], shown_as: ShownAs) -> Vec<Option<NameId>> {
        names.iter().map(|name| self.name_variable(name, shown_as, Scope::Program)).collect()
    }

    /// Opens a block that starts at `span`. The variables named until it closes are known only in it.
    pub fn open_block(&mut self, span: Span) {
        if self.shows_variables() {
            let start = self.position(span);
            self.names.iter_mut().for_each(|names| names.open_block(start));
        }
    }

    pub fn close_block(&mut self) {
        if self.shows_variables() {
            self.names.iter_mut().for_each(|names| names.close_block(&mut self.program.tables));
        }
    }

    /// Whether even what never runs is wanted, for a drawing, a debugger or a profile.
    pub fn shows_all_code(&self) -> bool {
        (self.marks || self.probes.is_some()) && self.built_in.is_none()
    }

    fn leaves_marks(&self) -> bool {
        self.marks && self.built_in.is_none()
    }

    pub fn data(&mut self, code: &mut Builder, data: Data) -> Value {
        let ty = if let Data::Bytes(_) = data { Type::Word } else { Type::Dyn };
        code.function().floating(Op::Data(self.tables().intern(data)), ty)
    }

    pub fn text(&mut self, code: &mut Builder, text: &str) -> Value {
        self.data(code, Data::Text(text.to_owned()))
    }

    /// The text of `value`, if it is a constant string.
    pub fn text_of(&self, code: &mut Builder, value: Value) -> Option<&str> {
        let Op::Data(id) = code.function()[value].op else { return None };
        if let Data::Text(text) = self.program.tables.data(id) { Some(text) } else { None }
    }

    pub fn integer(&mut self, code: &mut Builder, integer: &IBig) -> Value {
        match i64::try_from(integer) {
            Ok(small @ tag::SMALL_MIN..=tag::SMALL_MAX) => code.tagged(tag::small(small)),
            _ => self.singleton(code, Initial::Integer(integer.clone())),
        }
    }

    /// A value that is made once, when the program starts.
    pub fn singleton(&mut self, code: &mut Builder, initial: Initial) -> Value {
        let global = *self
            .singletons
            .entry(initial.clone())
            .or_insert_with(|| self.program.tables.globals.push(Type::Dyn));
        self.initialise(global, initial);
        code.emit_typed(Op::LoadGlobal(global), &[], Type::Dyn)
    }

    pub fn initialise(&mut self, global: Global, initial: Initial) {
        self.initial.insert(global, initial);
    }

    fn make(&mut self, code: &mut Builder, initial: &Initial) -> Value {
        match initial {
            Initial::Unset => code.tagged(tag::UNSET),
            Initial::MadeBy(routine) => code.runtime(*routine, &[]),
            Initial::Integer(integer) => {
                let digits = self.text(code, &format!("{integer:x}"));
                code.runtime(Routine::ParseInteger, &[digits])
            }
            Initial::Float(text) => {
                let args = [self.text(code, text), code.word(BuiltinType::FLOAT.code())];
                code.runtime(Routine::Cast, &args)
            }
        }
    }

    /// Writes constant text to the output.
    pub fn write(&mut self, code: &mut Builder, text: &str) {
        if !text.is_empty() {
            let args = [self.data(code, Data::Bytes(text.into())), code.word(text.len() as i64)];
            code.runtime(Routine::WriteBytes, &args);
        }
    }

    /// The next byte of input as a word, or the dialect's value for the end of input.
    pub fn read_byte(&self, code: &mut Builder) -> Value {
        let at_end = code.word(self.dialect.eof.into());
        code.runtime(Routine::ReadByte, &[at_end])
    }

    /// A run-time error.
    pub fn fail(&mut self, code: &mut Builder, message: &str) {
        let message = self.text(code, message);
        code.diverge(Routine::Fail, &[message]);
    }

    /// A run-time error, with a description of `culprit` in place of the template's `{}`.
    pub fn fail_about(&mut self, code: &mut Builder, template: &str, culprit: Value) {
        let template = self.text(code, template);
        code.diverge(Routine::FailAbout, &[template, culprit]);
    }

    pub fn fail_if(&mut self, code: &mut Builder, condition: Value, message: &str) {
        let (failure, rest) = (code.cold_block(), code.block());
        code.branch(condition, failure, rest);
        code.enter(failure);
        self.fail(code, message);
        code.enter(rest);
    }
}

fn on_one_line(text: &str) -> String {
    const LONGEST: usize = 100;
    let words = text.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let mut shown: String = words.take(LONGEST + 2).collect();
    match shown.char_indices().nth(LONGEST + 1) {
        Some((cut, _)) => shown.replace_range(cut.., "..."),
        None => _ = shown.pop(),
    }
    shown
}
