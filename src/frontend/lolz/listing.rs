//! Writes a program in the readable form: a bracketed list for each statement.

use std::fmt::{self, Display, Formatter, Write};

use super::tree::{Operator, Program, Statement, StatementKind};
use crate::frontend::shared::Indent;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.body.iter().try_for_each(|it| writeln!(f, "{}", self.show(it, Indent::default())))
    }
}

impl Program {
    /// A statement's first line.
    pub fn summary(&self, statement: &Statement) -> String {
        /// A writer that fails at the first line end, so that a loop's body is never formatted.
        struct FirstLine(String);
        impl Write for FirstLine {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0 += text;
                if text.ends_with('\n') { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let mut line = FirstLine(String::new());
        let _ = write!(line, "{}", self.show(statement, Indent::default()));
        line.0
    }

    fn show(&self, statement: &Statement, indent: Indent) -> impl Display {
        fmt::from_fn(move |f| self.statement(statement, indent, f))
    }

    fn statement(&self, statement: &Statement, indent: Indent, f: &mut Formatter) -> fmt::Result {
        let show = |operand| self.show(operand, indent);
        match &statement.kind {
            StatementKind::Let(block, value) => {
                write!(f, "(set {} {})", self.variables[block.index()], show(value))
            }
            StatementKind::Operator(operator, left, right) => {
                write!(f, "({} {} {})", operator.symbol(), show(left), show(right))
            }
            StatementKind::Print(value) => write!(f, "(print {})", show(value)),
            StatementKind::ScanString => f.write_str("(scan)"),
            StatementKind::ScanInteger => f.write_str("(scan-int)"),
            StatementKind::Variable(block) => f.write_str(&self.variables[block.index()]),
            StatementKind::Value(text) if is_number(text) => f.write_str(text),
            StatementKind::Value(text) => write!(f, "\"{}\"", text.replace('\n', "\\n")),
            StatementKind::Loop { condition, body } => {
                write!(f, "(while {}", show(condition))?;
                for statement in body {
                    writeln!(f)?;
                    write!(f, "{}{}", indent.deeper(), self.show(statement, indent.deeper()))?;
                }
                f.write_str(")")
            }
        }
    }
}

/// Whether `text` is a value that needs no quotes.
pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
            Self::Equal => "=",
            Self::Greater => ">",
            Self::Smaller => "<",
        }
    }
}
