//! The instructions in running order, with their line numbers and jumps, for `--emit ast`.

use std::fmt::{self, Display, Formatter};

use super::tree::{Action, Expression, Place, Program, Target};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let last_line = self.instructions.iter().map(|instruction| instruction.line).max();
        let Some(width) = last_line.map(|line| line.to_string().len()) else {
            return writeln!(f, "{}", self.target(self.entry));
        };
        for (index, instruction) in self.instructions.iter().enumerate() {
            write!(f, "{:width$}: ", instruction.line)?;
            self.action(&instruction.action, f)?;
            writeln!(f)?;
            if instruction.next != Target::Instruction(index + 1) {
                writeln!(f, "{:width$}  {}", "", self.target(instruction.next))?;
            }
        }
        Ok(())
    }
}

impl Program {
    fn target(&self, target: Target) -> String {
        match target {
            Target::Instruction(index) => format!("go to {}", self.instructions[index].line),
            Target::Halt => "halt".into(),
            Target::Forever => "loop forever".into(),
        }
    }

    fn action(&self, action: &Action, f: &mut Formatter) -> fmt::Result {
        let (place, operator, value) = match action {
            Action::Print(value) => {
                f.write_str("print ")?;
                self.expression(value, f)?;
                if let Expression::Integer(integer) = value
                    && let Ok(byte) = u8::try_from(integer)
                {
                    write!(f, "  # '{}'", byte.escape_ascii())?;
                }
                return Ok(());
            }
            Action::JumpIf { condition, taken } => {
                write!(f, "{} if ", self.target(*taken))?;
                return self.expression(condition, f);
            }
            Action::Assign(place, value) => (place, "=", value),
            Action::Add(place, value) => (place, "+=", value),
            Action::Subtract(place, value) => (place, "-=", value),
        };
        self.place(place, f)?;
        write!(f, " {operator} ")?;
        self.expression(value, f)
    }

    fn place(&self, place: &Place, f: &mut Formatter) -> fmt::Result {
        match place {
            Place::Variable(variable) => f.write_str(&self.variables[variable.index()]),
            Place::Element { array, index } => {
                self.expression(array, f)?;
                self.bracketed(index, f)
            }
        }
    }

    fn expression(&self, expression: &Expression, f: &mut Formatter) -> fmt::Result {
        match expression {
            Expression::Integer(integer) => write!(f, "{integer}"),
            Expression::Input => f.write_str("input"),
            Expression::NewArray(size) => self.bracketed(size, f),
            Expression::Read(place) => self.place(place, f),
        }
    }

    fn bracketed(&self, expression: &Expression, f: &mut Formatter) -> fmt::Result {
        f.write_str("[")?;
        self.expression(expression, f)?;
        f.write_str("]")
    }
}
