//! The program in plain words, for `--emit ast`. `lol` is shown as `v1`, `lool` as `v2` and so on.

use std::fmt::{self, Display, Formatter};

use super::tree::{
    Comparison, Condition, Header, Operand, Program, Statement, StatementKind, Variable,
};
use crate::frontend::shared::Indent;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.list(&self.body, Indent::default(), f)
    }
}

impl Program {
    fn list(&self, body: &[Statement], indent: Indent, f: &mut Formatter) -> fmt::Result {
        for statement in body {
            write!(f, "{indent}")?;
            match statement.kind {
                StatementKind::Assign(target, value) => {
                    writeln!(f, "{} = {}", self.name(target), self.operand(value))
                }
                StatementKind::Increment(target) => writeln!(f, "{} += 1", self.name(target)),
                StatementKind::Decrement(target) => writeln!(f, "{} -= 1", self.name(target)),
                StatementKind::Read(target) => writeln!(f, "{} = read", self.name(target)),
                StatementKind::Pop(target) => writeln!(f, "{} = pop", self.name(target)),
                StatementKind::Dequeue(target) => writeln!(f, "{} = dequeue", self.name(target)),
                StatementKind::Write(Operand::Number(byte)) => {
                    writeln!(f, "write {byte}  # '{}'", byte.escape_ascii())
                }
                StatementKind::Write(value) => writeln!(f, "write {}", self.operand(value)),
                StatementKind::Push(value) => writeln!(f, "push {}", self.operand(value)),
                StatementKind::Sleep(time) => writeln!(f, "sleep {} ms", self.operand(time)),
                StatementKind::Exit => writeln!(f, "exit"),
                StatementKind::Break => writeln!(f, "break"),
                StatementKind::Block(ref block) => {
                    self.header(block.header, f)?;
                    self.list(&block.body, indent.deeper(), f)?;
                    writeln!(f, "{indent}end")
                }
            }?;
        }
        Ok(())
    }

    fn header(&self, header: Header, f: &mut Formatter) -> fmt::Result {
        match header {
            Header::If(Condition { left, comparison, right }) => {
                let symbol = match comparison {
                    Comparison::Equal => "==",
                    Comparison::NotEqual => "!=",
                    Comparison::Greater => ">",
                    Comparison::AtMost => "<=",
                };
                writeln!(f, "if {} {symbol} {}", self.operand(left), self.operand(right))
            }
            Header::Loop => writeln!(f, "loop"),
            Header::For { counter, from, to } => {
                let (from, to) = (self.operand(from), self.operand(to));
                writeln!(f, "for {} from {from} to {to}", self.name(counter))
            }
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Variable(variable) => self.name(variable),
            Operand::Number(number) => number.to_string(),
        }
    }

    fn name(&self, variable: Variable) -> String {
        format!("v{}", self.variables[variable.index()].len() - "ll".len())
    }
}
