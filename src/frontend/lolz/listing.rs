//! The program as indented statements with its values decoded, for `--emit ast`.

use std::fmt::{self, Display, Formatter, Write};

use super::tree::{Operator, Program, Statement, StatementKind};
use crate::frontend::shared::Indent;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.list(&self.body, Indent::default(), f)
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
        let _ =
            write!(line, "{}", fmt::from_fn(|f| self.statement(statement, Indent::default(), f)));
        line.0
    }

    fn list(&self, body: &[Statement], indent: Indent, f: &mut Formatter) -> fmt::Result {
        for statement in body {
            write!(f, "{indent}")?;
            self.statement(statement, indent, f)?;
            writeln!(f)?;
        }
        Ok(())
    }

    fn statement(&self, statement: &Statement, indent: Indent, f: &mut Formatter) -> fmt::Result {
        match &statement.kind {
            StatementKind::Let(block, value) => {
                write!(f, "{} = ", self.variables[block.index()])?;
                self.statement(value, indent, f)
            }
            StatementKind::Operator(operator, left, right) => {
                self.operand(left, indent, f)?;
                write!(f, " {} ", symbol(*operator))?;
                self.operand(right, indent, f)
            }
            StatementKind::Print(value) => {
                f.write_str("print ")?;
                self.statement(value, indent, f)
            }
            StatementKind::ScanString => f.write_str("scan_string"),
            StatementKind::ScanInteger => f.write_str("scan_integer"),
            StatementKind::Variable(block) => f.write_str(&self.variables[block.index()]),
            StatementKind::Value(text) if is_plain_integer(text) => f.write_str(text),
            StatementKind::Value(text) => write!(f, "{text:?}"),
            StatementKind::Loop { condition, body } => {
                f.write_str("while ")?;
                self.statement(condition, indent, f)?;
                writeln!(f)?;
                self.list(body, indent.deeper(), f)?;
                write!(f, "{indent}end")
            }
        }
    }

    /// An operator's operand, in brackets unless it is a single word.
    fn operand(&self, operand: &Statement, indent: Indent, f: &mut Formatter) -> fmt::Result {
        match operand.kind {
            StatementKind::Let(..)
            | StatementKind::Operator(..)
            | StatementKind::Print(_)
            | StatementKind::Loop { .. } => {
                f.write_str("(")?;
                self.statement(operand, indent, f)?;
                f.write_str(")")
            }
            _ => self.statement(operand, indent, f),
        }
    }
}

fn is_plain_integer(text: &str) -> bool {
    text.parse::<i64>().is_ok_and(|integer| integer.to_string() == text)
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Power => "^",
        Operator::Equal => "==",
        Operator::Greater => ">",
        Operator::Smaller => "<",
    }
}
