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
        // The first so many parts share the line, and each of the others has its own.
        let (head, on_the_line) = match &statement.kind {
            StatementKind::Variable(block) => return f.write_str(&self.variables[block.index()]),
            StatementKind::Value(text) if is_number(text) => return f.write_str(text),
            StatementKind::Value(text) => return write!(f, "\"{}\"", text.replace('\n', "\\n")),
            StatementKind::Let(..) => ("set", usize::MAX),
            StatementKind::Operator(operator, ..) => (operator.symbol(), usize::MAX),
            StatementKind::Remainder(..) => ("%", usize::MAX),
            StatementKind::Print(_) => ("print", usize::MAX),
            StatementKind::ScanString => ("scan", 0),
            StatementKind::ScanInteger => ("scan-int", 0),
            StatementKind::Loop { .. } => ("while", 1),
            StatementKind::If { .. } => ("if", 1),
            StatementKind::Do(_) => ("do", 0),
        };
        write!(f, "({head}")?;
        if let StatementKind::Let(block, _) = statement.kind {
            write!(f, " {}", self.variables[block.index()])?;
        }
        for (index, part) in statement.parts().enumerate() {
            if index < on_the_line {
                write!(f, " {}", self.show(part, indent))?;
            } else {
                writeln!(f)?;
                write!(f, "{}{}", indent.deeper(), self.show(part, indent.deeper()))?;
            }
        }
        f.write_str(")")
    }
}

/// Whether `text` is a value that needs no quotes.
pub fn is_number(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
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
