//! Writes a program in the readable form: in running order, with labels, and with each instruction's
//! line in a comment.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashSet;

use super::literals::ESCAPES;
use super::tree::{Action, Expression, Place, Program, Target};

/// Where the comments start, unless an instruction is longer.
const COMMENT_COLUMN: usize = 28;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut labelled = self.labelled();
        if self.entry == Target::Forever {
            return writeln!(f, "forever:\n  goto forever");
        }
        for (index, instruction) in self.instructions.iter().enumerate() {
            if labelled.contains(&Target::Instruction(index)) {
                writeln!(f, "{}:", self.label(Target::Instruction(index)))?;
            }
            let text = match &instruction.action {
                Action::JumpIf { condition, taken } => {
                    format!("goto {} if {}", self.label(*taken), self.show(condition))
                }
                action => self.show(action).to_string(),
            };
            write!(f, "  {text:COMMENT_COLUMN$}  # line {}", instruction.line)?;
            if let Action::Print(Expression::Integer(integer)) = &instruction.action
                && let Ok(byte) = u8::try_from(integer)
            {
                write!(f, ": '{}'", byte.escape_ascii())?;
            }
            writeln!(f)?;
            if let Some(target) = self.goto_after(index) {
                writeln!(f, "  goto {}", self.label(target))?;
            }
        }
        if labelled.contains(&Target::Forever) {
            if let Some(Target::Halt) = self.instructions.last().map(|last| last.next) {
                labelled.insert(Target::Halt);
                writeln!(f, "  goto end")?;
            }
            writeln!(f, "forever:\n  goto forever")?;
        }
        if labelled.contains(&Target::Halt) {
            writeln!(f, "end:")?;
        }
        Ok(())
    }
}

impl Program {
    /// Where control goes after an instruction, unless that is the next row.
    fn goto_after(&self, index: usize) -> Option<Target> {
        let is_last = index + 1 == self.instructions.len();
        let below = if is_last { Target::Halt } else { Target::Instruction(index + 1) };
        Some(self.instructions[index].next).filter(|&next| next != below)
    }

    /// The targets that a `goto` names.
    fn labelled(&self) -> FxHashSet<Target> {
        let mut labelled = FxHashSet::default();
        for (index, instruction) in self.instructions.iter().enumerate() {
            labelled.extend(self.goto_after(index).into_iter().chain(instruction.action.taken()));
        }
        labelled
    }

    fn label(&self, target: Target) -> String {
        match target {
            Target::Instruction(index) => format!("line{}", self.instructions[index].line),
            Target::Halt => "end".into(),
            Target::Forever => "forever".into(),
        }
    }

    /// A part of this program as ZTOALC L writes it.
    pub fn show<'a, Part>(&'a self, part: &'a Part) -> Shown<'a, Part> {
        Shown(self, part)
    }
}

pub struct Shown<'a, Part>(&'a Program, &'a Part);

impl Display for Shown<'_, Action> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self(program, action) = self;
        let (place, operator, value) = match action {
            Action::Print(value) => return write!(f, "print {}", program.show(value)),
            Action::PrintText(text) => {
                let escaped = |character| match ESCAPES.iter().find(|it| it.1 == character) {
                    Some((letter, _)) if character != '\'' => format!("\\{letter}"),
                    _ => character.into(),
                };
                return write!(f, "print \"{}\"", String::from_iter(text.chars().map(escaped)));
            }
            Action::JumpIf { condition, .. } => {
                return write!(f, "jump if {}", program.show(condition));
            }
            Action::Assign(place, value) => (place, "=", value),
            Action::Add(place, value) => (place, "+=", value),
            Action::Subtract(place, value) => (place, "-=", value),
        };
        write!(f, "{} {operator} {}", program.show(place), program.show(value))
    }
}

impl Display for Shown<'_, Place> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self(program, place) = self;
        match place {
            Place::Variable(variable) => f.write_str(&program.variables[variable.index()]),
            Place::Element { array, index } => {
                write!(f, "{}[{}]", program.show(&**array), program.show(&**index))
            }
        }
    }
}

impl Display for Shown<'_, Expression> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self(program, expression) = self;
        match expression {
            Expression::Integer(integer) => write!(f, "{integer}"),
            Expression::Input => f.write_str("input"),
            Expression::NewArray(size) => write!(f, "[{}]", program.show(&**size)),
            Expression::Read(place) => program.show(place).fmt(f),
        }
    }
}
