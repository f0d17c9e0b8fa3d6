//! Parses the readable form, and resolves its labels.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::rows::{self, Kind, Text};
use crate::diagnostic::{Diagnostic, Diagnostics, Hint, closest};
use crate::frontend::Context;
use crate::frontend::shared::{Quoted, stray_character, too_deep, undecodable};
use crate::frontend::variables::Variables;
use crate::frontend::ztoalc::flow::warn_of_unset_variables;
use crate::frontend::ztoalc::layout::MOST_INSTRUCTIONS;
use crate::frontend::ztoalc::line::{self, Error, Syntax};
use crate::frontend::ztoalc::tree::{Action, Expression, Instruction, Program, Target};
use crate::source::{FileId, SourceFile, Span};

/// The program must not be used if an error was reported.
pub fn parse(file: FileId, context: &mut Context) -> Program {
    let source = &context.sources[file];
    let mut parser = Parser {
        syntax: super::syntax(context),
        variables: Variables::default(),
        labels: FxHashMap::default(),
        rows: Vec::new(),
    };
    for rows::Row { kind, code, .. } in rows::of(source, file, parser.syntax) {
        match parser.row(kind, code) {
            Ok(()) if code.text.contains('"') => undecodable(source, code.span)
                .into_iter()
                .for_each(|it| context.diagnostics.report(it)),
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
    let program = parser.into_program(source, context.diagnostics);
    check_size(&program, context.diagnostics);
    program
}

/// Refuses what no layout could hold, whether or not one is wanted.
fn check_size(program: &Program, diagnostics: &mut Diagnostics) {
    let mut count = 0;
    let first_too_many = program.instructions.iter().find(|instruction| {
        count += if let Action::PrintText(text) = &instruction.action { text.len() } else { 1 };
        count > MOST_INSTRUCTIONS
    });
    if let Some(instruction) = first_too_many {
        let message = format!("the program has more than {MOST_INSTRUCTIONS} instructions");
        diagnostics.report(
            Diagnostic::error(message).label(instruction.span, "each byte of a text counts as one"),
        );
    }
}

struct Row<'a> {
    /// A `goto` that is always taken has none, and nor has a row that does nothing.
    action: Option<Action>,
    /// The label after `goto`.
    goal: Option<Text<'a>>,
    falls_through: bool,
    /// Whether it goes there if its condition is 0.
    is_unless: bool,
    span: Span,
}

struct Parser<'a> {
    syntax: Syntax,
    variables: Variables<&'a str>,
    /// Each label's row, and its own place.
    labels: FxHashMap<&'a str, (usize, Span)>,
    rows: Vec<Row<'a>>,
}

impl<'a> Parser<'a> {
    fn row(&mut self, kind: Kind<'a>, code: Text<'a>) -> Result<(), Error> {
        let plain = Row {
            action: None,
            goal: None,
            falls_through: true,
            is_unless: false,
            span: code.span,
        };
        let row = match kind {
            Kind::Empty => return Ok(()),
            Kind::Label(name) => return Ok(self.label(name, code.span)?),
            Kind::Goto { goal, keyword, condition, .. } => {
                self.goto(Row { goal: Some(goal), ..plain }, goal, keyword, condition)?
            }
            Kind::Instruction => match self.instruction(code)? {
                Action::PrintText(text) if text.is_empty() => plain,
                action => Row { action: Some(action), ..plain },
            },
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

    fn goto(
        &mut self,
        row: Row<'a>,
        goal: Text<'a>,
        keyword: Text<'a>,
        condition: Text<'a>,
    ) -> Result<Row<'a>, Error> {
        const HINT: &str =
            "write `goto LABEL`, alone or with `if EXPRESSION` or `unless EXPRESSION`";
        let is_unless = match keyword.text {
            _ if goal.text.is_empty() => return Err(goal.expected("a label").hint(HINT).into()),
            "" if condition.text.is_empty() => return Ok(Row { falls_through: false, ..row }),
            "if" => false,
            "unless" => true,
            other => {
                let found = if other.is_empty() { condition } else { keyword };
                return Err(found
                    .expected("`if`, `unless` or the end of the line")
                    .hint(HINT)
                    .into());
            }
        };
        Ok(match line::condition(condition.text, condition.span, &mut self.variables).1? {
            Expression::Integer(literal) => {
                Row { falls_through: literal.is_zero() != is_unless, ..row }
            }
            condition => Row {
                action: Some(Action::JumpIf { condition, taken: Target::Halt }),
                is_unless,
                ..row
            },
        })
    }

    fn instruction(&mut self, code: Text<'a>) -> Result<Action, Error> {
        let first = code.split_first_word().0;
        let parsed = line::parse(code.text, code.span, self.syntax, &mut self.variables);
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
            let (span, mut next) = (self.rows[row].span, target(row + 1));
            if let (Action::JumpIf { taken, .. }, Some(goal)) = (&mut action, self.goal_of(row)) {
                *taken = target(goal);
                if self.rows[row].is_unless {
                    std::mem::swap(taken, &mut next);
                }
            }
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
