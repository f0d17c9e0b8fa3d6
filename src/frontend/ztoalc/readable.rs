//! Parses the readable form: instructions in running order, with labels and `goto` for the jumps.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::flow::warn_of_unset_variables;
use super::line::{self, Error};
use super::tree::{Action, Expression, Instruction, Program, Target};
use crate::diagnostic::{Diagnostic, Diagnostics, Hint, closest};
use crate::frontend::Context;
use crate::frontend::shared::{Quoted, stray_character, too_deep};
use crate::frontend::variables::Variables;
use crate::source::{FileId, SourceFile, Span};

/// The program must not be used if an error was reported.
pub fn parse(file: FileId, context: &mut Context) -> Program {
    let source = &context.sources[file];
    let mut parser = Parser {
        compat: context.dialect.compat,
        variables: Variables::default(),
        labels: FxHashMap::default(),
        rows: Vec::new(),
    };
    for number in source.filled_lines() {
        let range = source.line_range(number);
        let line = Text { text: &source.text[range.clone()], span: Span::new(file, range) };
        let code = line.split_at(line.text.find('#').unwrap_or(line.text.len())).0;
        match parser.row(code) {
            Ok(()) => {}
            Err(Error::Syntax(mut error)) => {
                if error.hint.as_deref() == Some(line::TRAILING_TEXT) {
                    error = error.hint("a line holds one instruction; a comment starts with `#`");
                }
                context.diagnostics.report(stray_character(source, code.span).unwrap_or(error));
            }
            Err(Error::NoInstruction { compat_hint }) => {
                let stray = stray_character(source, code.span);
                context
                    .diagnostics
                    .report(stray.unwrap_or_else(|| no_instruction(code, compat_hint)));
            }
            Err(Error::TooDeep(bracket)) => {
                context.diagnostics.report(too_deep(bracket));
                return Program::default();
            }
        }
        if context.diagnostics.is_full() {
            return Program::default();
        }
    }
    parser.check_gotos(context.diagnostics);
    if context.diagnostics.has_errors() {
        return Program::default();
    }
    warn_of_unset_variables(&parser.variables, context.diagnostics);
    parser.into_program(source, context.diagnostics)
}

/// A piece of the source.
#[derive(Clone, Copy)]
struct Text<'a> {
    text: &'a str,
    span: Span,
}

impl Text<'_> {
    /// The parts before and after `offset`, each without the blanks around it.
    fn split_at(self, offset: usize) -> (Self, Self) {
        let part = |from: usize, text: &'_ str| {
            let start = from + text.len() - text.trim_start().len();
            let (end, base) = (start + text.trim().len(), self.span.start as usize);
            let span = Span::new(self.span.file, base + start..base + end);
            Self { text: &self.text[start..end], span }
        };
        (part(0, &self.text[..offset]), part(offset, &self.text[offset..]))
    }

    fn split_first_word(self) -> (Self, Self) {
        self.split_at(self.text.find(char::is_whitespace).unwrap_or(self.text.len()))
    }

    /// The error for this text, which should have been `what`.
    fn expected(self, what: &str) -> Diagnostic {
        let word = self.split_first_word().0;
        line::expected(what, word.text, word.span)
    }
}

struct Row<'a> {
    /// A `goto` that is always taken has none, and nor has one that never is.
    action: Option<Action>,
    /// The label after `goto`.
    goal: Option<Text<'a>>,
    falls_through: bool,
    span: Span,
}

struct Parser<'a> {
    compat: bool,
    variables: Variables<&'a str>,
    /// Each label's row, and its own place.
    labels: FxHashMap<&'a str, (usize, Span)>,
    rows: Vec<Row<'a>>,
}

impl<'a> Parser<'a> {
    /// row = label ":" | "goto" label ("if" expression)? | instruction
    fn row(&mut self, code: Text<'a>) -> Result<(), Error> {
        let (first, rest) = code.split_first_word();
        let names_a_variable = rest.text.starts_with(['=', '+', '-', '['])
            && line::parse(code.text, code.span, self.compat, &mut Variables::default()).is_ok();
        let row = match code.text.strip_suffix(':') {
            _ if code.text.is_empty() => return Ok(()),
            Some(name) => return Ok(self.label(code.split_at(name.len()).0, code.span)?),
            None if first.text == "goto" && !names_a_variable => self.goto(rest, code.span)?,
            None => {
                let action = Some(self.instruction(code)?);
                Row { action, goal: None, falls_through: true, span: code.span }
            }
        };
        self.rows.push(row);
        Ok(())
    }

    fn label(&mut self, name: Text<'a>, span: Span) -> Result<(), Diagnostic> {
        if name.text.is_empty() || name.text.contains(char::is_whitespace) {
            return Err(Diagnostic::error("a label is one word and a colon")
                .label(span, "this is taken for a label, because it ends with `:`")
                .hint("write it as in `next_row:`, on a line of its own"));
        }
        match self.labels.entry(name.text) {
            Entry::Vacant(entry) => _ = entry.insert((self.rows.len(), name.span)),
            Entry::Occupied(entry) => {
                return Err(Diagnostic::error(format!(
                    "there are two labels {}",
                    Quoted(name.text)
                ))
                .label(name.span, "this is the second")
                .label(entry.get().1, "this is the first")
                .hint("give one of them another name"));
            }
        }
        Ok(())
    }

    fn goto(&mut self, operands: Text<'a>, span: Span) -> Result<Row<'a>, Error> {
        const HINT: &str = "write `goto LABEL` or `goto LABEL if EXPRESSION`";
        let (goal, rest) = operands.split_first_word();
        let (keyword, condition) = rest.split_at(line::leading_word(rest.text).len());
        let (action, falls_through) = match keyword.text {
            _ if goal.text.is_empty() => return Err(goal.expected("a label").hint(HINT).into()),
            _ if rest.text.is_empty() => (None, false),
            "if" => match line::condition(condition.text, condition.span, &mut self.variables)? {
                Expression::Integer(literal) => (None, literal.is_zero()),
                condition => (Some(Action::JumpIf { condition, taken: Target::Halt }), true),
            },
            _ => return Err(rest.expected("`if` or the end of the line").hint(HINT).into()),
        };
        Ok(Row { action, goal: Some(goal), falls_through, span })
    }

    fn instruction(&mut self, code: Text<'a>) -> Result<Action, Error> {
        let first = code.split_first_word().0;
        let parsed = line::parse(code.text, code.span, self.compat, &mut self.variables);
        let is_jump = match parsed {
            Ok(ref action) => action.taken().is_some(),
            Err(Error::Syntax(_)) if first.text.ends_with(':') => {
                return Err(Error::NoInstruction { compat_hint: None });
            }
            Err(_) => first.text == "jump" && !code.text.contains('='),
        };
        if !is_jump {
            return parsed;
        }
        Err(Diagnostic::error("the readable form has no `jump`")
            .label(first.span, "where this leads would depend on the layout")
            .hint("write `goto LABEL if EXPRESSION`, and `LABEL:` where it should lead")
            .into())
    }

    fn check_gotos(&self, diagnostics: &mut Diagnostics) {
        let goals = self.rows.iter().filter_map(|row| row.goal);
        for goal in goals.filter(|goal| !self.labels.contains_key(goal.text)) {
            if diagnostics.is_full() {
                return;
            }
            let hint = match closest(goal.text, self.labels.keys().copied()) {
                Some(name) => format!("did you mean {}?", Quoted(name)),
                None => "mark the place with this name and `:`, on a line of its own".into(),
            };
            diagnostics.report(
                Diagnostic::error(format!("unknown label {}", Quoted(goal.text)))
                    .label(goal.span, "no line has this label")
                    .hint(hint),
            );
        }
    }

    /// Keeps the instructions that can run, in depth-first order, with the `goto`s between them gone.
    fn into_program(mut self, source: &SourceFile, diagnostics: &mut Diagnostics) -> Program {
        let mut walk = Walk { leads_to: vec![None; self.rows.len()], order: Vec::new() };
        let mut unvisited = vec![0];
        while let Some(row) = unvisited.pop() {
            let known = walk.order.len();
            walk.follow(row, &self);
            if let Some(&new) = walk.order.get(known) {
                unvisited.extend(self.goal_of(new).into_iter().chain([new + 1]));
            }
        }
        if let Some(row) = walk.leads_to.iter().position(Option::is_none) {
            diagnostics.report(
                Diagnostic::warning("unreachable code")
                    .label(self.rows[row].span, "this never runs, so it is left out")
                    .hint("a `goto` before it always leads elsewhere, and none leads here"),
            );
        }
        let target = |row: usize| walk.leads_to.get(row).copied().flatten().unwrap_or(Target::Halt);
        let mut instructions = Vec::new();
        for &row in &walk.order {
            let mut action = self.rows[row].action.take().expect("the walk found an instruction");
            if let (Action::JumpIf { taken, .. }, Some(goal)) = (&mut action, self.goal_of(row)) {
                *taken = target(goal);
            }
            let (span, next) = (self.rows[row].span, target(row + 1));
            instructions.push(Instruction { action, next, span, line: source.line_of(span.start) });
        }
        let variables = self.variables.names().map(String::from).collect();
        Program { variables, entry: target(0), instructions }
    }

    fn goal_of(&self, row: usize) -> Option<usize> {
        self.rows[row].goal.map(|goal| self.labels[goal.text].0)
    }
}

fn no_instruction(code: Text, compat_hint: Option<Hint>) -> Diagnostic {
    let first = code.split_first_word().0.text;
    let hint = match closest(first, ["print", "goto"]) {
        _ if let Some(hint) = compat_hint => hint,
        _ if first.ends_with(':') => "a label stands on a line of its own".into(),
        Some(keyword) => format!("did you mean `{keyword}`?").into(),
        None if code.text.bytes().all(|byte| byte.is_ascii_digit()) => {
            "the readable form has no start; is this file laid out already?".into()
        }
        None => "a label ends with `:`, and a comment starts with `#`".into(),
    };
    Diagnostic::error("this line is no instruction")
        .label(code.span, "expected `print`, `goto`, an assignment or a label")
        .hint(hint)
}

struct Walk {
    /// By row, once it has been reached: the first instruction that runs from there on.
    leads_to: Vec<Option<Target>>,
    /// The row of each instruction found.
    order: Vec<usize>,
}

impl Walk {
    /// Goes from `row` through the rows that only pass control on, to whatever comes after them.
    fn follow(&mut self, mut row: usize, parser: &Parser) {
        let mut path = Vec::new();
        let target = loop {
            match self.leads_to.get_mut(row) {
                None => break Target::Halt,
                Some(Some(known)) => break *known,
                // This stays if the path returns here without meeting an instruction.
                Some(unknown) => *unknown = Some(Target::Forever),
            }
            path.push(row);
            if parser.rows[row].action.is_some() {
                self.order.push(row);
                break Target::Instruction(self.order.len() - 1);
            }
            row =
                parser.goal_of(row).filter(|_| !parser.rows[row].falls_through).unwrap_or(row + 1);
        };
        path.into_iter().for_each(|row| self.leads_to[row] = Some(target));
    }
}
