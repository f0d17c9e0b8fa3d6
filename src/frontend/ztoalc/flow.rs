//! Follows the instruction pointer along every possible path, and builds the control-flow graph.
//!
//! Each line is visited once, so the work is linear in the lines that can be reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::line::{self, Error, Syntax};
use super::lines::{FIRST, Lines, Pointer};
use super::tree::{Action, Expression, Instruction, Program, Target};
use crate::diagnostic::{Diagnostic, Diagnostics, Hint, closest};
use crate::frontend::shared::{Quoted, stray_character, too_deep};
use crate::frontend::variables::Variables;

pub fn resolve(
    lines: Lines,
    start: Pointer,
    compat: bool,
    diagnostics: &mut Diagnostics,
) -> Program {
    let (flow, entry) = explore(lines, start, compat, diagnostics);
    let variables = flow.variables.names().map(String::from).collect();
    Program { variables, entry, instructions: flow.instructions }
}

/// The lines that the pointer can reach. This reports the same as [`resolve`].
pub fn reached(
    lines: Lines,
    start: Pointer,
    compat: bool,
    diagnostics: &mut Diagnostics,
) -> FxHashSet<Pointer> {
    explore(lines, start, compat, diagnostics).0.leads_to.into_keys().collect()
}

fn explore<'a>(
    lines: Lines<'a>,
    start: Pointer,
    compat: bool,
    diagnostics: &'a mut Diagnostics,
) -> (Flow<'a>, Target) {
    let mut flow = Flow {
        lines,
        compat,
        diagnostics,
        variables: Variables::default(),
        instructions: Vec::new(),
        leads_to: FxHashMap::from_iter([(FIRST, Target::Halt)]),
        loose_ends: Vec::new(),
        past_limit: false,
    };
    let entry = flow.follow(start);
    flow.tie_loose_ends();
    if !flow.diagnostics.has_errors() {
        warn_of_unset_variables(&flow.variables, flow.diagnostics);
        flow.warn_of_unreached_instructions();
    }
    (flow, entry)
}

/// An edge out of an instruction, whose target is not known yet.
struct LooseEnd {
    instruction: usize,
    pointer: Pointer,
    is_jump: bool,
}

struct Flow<'a> {
    lines: Lines<'a>,
    compat: bool,
    diagnostics: &'a mut Diagnostics,
    variables: Variables<&'a str>,
    instructions: Vec<Instruction>,
    /// For each line visited, where control goes from there once empty lines are skipped.
    leads_to: FxHashMap<Pointer, Target>,
    loose_ends: Vec<LooseEnd>,
    /// A line nests too deeply, so no further line is parsed.
    past_limit: bool,
}

impl Flow<'_> {
    fn tie_loose_ends(&mut self) {
        while let Some(LooseEnd { instruction, pointer, is_jump }) = self.loose_ends.pop() {
            let target = self.follow(if is_jump {
                self.lines.below(pointer)
            } else {
                self.lines.after(pointer)
            });
            match &mut self.instructions[instruction] {
                Instruction { action: Action::JumpIf { taken, .. }, .. } if is_jump => {
                    *taken = target;
                }
                Instruction { next, .. } => *next = target,
            }
        }
    }

    /// Goes from `pointer` through the lines that do nothing, to whatever comes after them.
    fn follow(&mut self, mut pointer: Pointer) -> Target {
        let mut path = Vec::new();
        let target = loop {
            if let Some(&known) = self.leads_to.get(&pointer) {
                break known;
            }
            // A provisional result. It stays if the path returns here without meeting an
            // instruction.
            self.leads_to.insert(pointer, Target::Forever);
            path.push(pointer);
            pointer = match self.action_at(pointer) {
                None => self.lines.after(pointer),
                Some(Action::JumpIf { condition: Expression::Integer(literal), .. }) => {
                    if literal.is_zero() {
                        self.lines.after(pointer)
                    } else {
                        self.lines.below(pointer)
                    }
                }
                Some(action) => break self.add(action, pointer),
            };
        };
        self.leads_to.extend(path.into_iter().map(|pointer| (pointer, target)));
        target
    }

    /// The instruction on a line. A faulty line is reported, and then counts as blank.
    fn action_at(&mut self, pointer: Pointer) -> Option<Action> {
        let (text, span) = self.lines.get(pointer);
        if text.is_empty() || self.past_limit || self.diagnostics.is_full() {
            return None;
        }
        let error =
            match line::parse(text, span, Syntax::published(self.compat), &mut self.variables) {
                Ok(action) => return Some(action),
                Err(Error::Syntax(error)) => {
                    stray_character(self.lines.source, span).unwrap_or(error)
                }
                Err(Error::NoInstruction { compat_hint }) => {
                    stray_character(self.lines.source, span)
                        .unwrap_or_else(|| line::no_instruction(text, span, compat_hint))
                }
                Err(Error::TooDeep(bracket)) => {
                    self.past_limit = true;
                    too_deep(bracket)
                }
            };
        self.diagnostics.report(error);
        None
    }

    fn add(&mut self, action: Action, pointer: Pointer) -> Target {
        let instruction = self.instructions.len();
        if matches!(action, Action::JumpIf { .. }) {
            self.loose_ends.push(LooseEnd { instruction, pointer, is_jump: true });
        }
        self.loose_ends.push(LooseEnd { instruction, pointer, is_jump: false });
        let (span, line) = (self.lines.get(pointer).1, self.lines.in_file(pointer));
        self.instructions.push(Instruction { action, next: Target::Halt, span, line });
        Target::Instruction(instruction)
    }

    /// Gives one warning for all unreachable instructions, since one misplaced line often cuts off
    /// many.
    fn warn_of_unreached_instructions(&mut self) {
        let mut unreached =
            self.lines.filled().map(|pointer| (pointer, self.lines.get(pointer))).filter(
                |(pointer, (text, _))| {
                    !text.is_empty()
                        && !self.leads_to.contains_key(pointer)
                        && line::is_instruction(text, Syntax::published(self.compat))
                },
            );
        let Some((_, (_, span))) = unreached.next() else { return };
        let label = match unreached.count() {
            0 => "the pointer never comes to this line".into(),
            more => format!("the pointer never comes to this instruction, nor to {more} more"),
        };
        self.diagnostics.report(
            Diagnostic::warning("unreachable code").label(span, label).hint(
                "lines run in Collatz order from the start; `--emit ast` lists those that do",
            ),
        );
    }
}

pub fn warn_of_unset_variables(variables: &Variables<&str>, diagnostics: &mut Diagnostics) {
    // Comparing every pair of names would take quadratic time.
    const MOST_COMPARED: usize = 50;
    for (count, read) in variables.unset_reads().enumerate() {
        let names = variables.assigned().take(MOST_COMPARED).chain(["input"]);
        let meant = (count < MOST_COMPARED).then(|| closest(read.name, names)).flatten();
        let hint = match meant {
            Some(name) => Hint::did_you_mean(read.span, name),
            None => "give it a value with `=`, on a line that runs earlier".into(),
        };
        diagnostics.report(
            Diagnostic::warning(format!("{} is never set", Quoted(read.name)))
                .label(read.span, "the program fails if it gets here")
                .hint(hint),
        );
    }
}
