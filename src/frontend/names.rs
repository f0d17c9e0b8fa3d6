//! Tells a debugger the names and the scopes of a program's variables.

use crate::ir::{
    Builder, Emit, Home, Mark, NameId, NamedVariable, Op, Position, ShownAs, Tables, Type, Value,
};

/// Where a variable is known.
#[derive(Clone, Copy)]
pub enum Scope {
    Program,
    /// The innermost open block. Outside any, it is a parameter of its function.
    Block,
}

/// It exists only while variables are to be shown.
#[derive(Default)]
pub struct Names {
    /// Each open block's first line, and its variables so far.
    open: Vec<(Position, Vec<NameId>)>,
    /// The last line so far of the innermost block, in its file.
    last_line: u32,
}

impl Names {
    pub fn declare(
        &mut self,
        tables: &mut Tables,
        name: &str,
        shown_as: ShownAs,
        scope: Scope,
    ) -> NameId {
        let home = match scope {
            Scope::Program => Home::Global(tables.globals.push(if shown_as == ShownAs::Byte {
                Type::Byte
            } else {
                Type::Dyn
            })),
            // Closing its block corrects this.
            Scope::Block => Home::Parameter,
        };
        let id = tables.names.push(NamedVariable { name: name.into(), shown_as, home });
        if let (Scope::Block, Some((_, variables))) = (scope, self.open.last_mut()) {
            variables.push(id);
        }
        id
    }

    pub fn open_block(&mut self, start: Position) {
        self.open.push((start, Vec::new()));
        self.last_line = start.line;
    }

    pub fn note_statement(&mut self, at: Position) {
        if self.open.last().is_some_and(|(start, _)| start.file == at.file) {
            self.last_line = self.last_line.max(at.line);
        }
    }

    pub fn close_block(&mut self, tables: &mut Tables) {
        let (start, variables) = self.open.pop().expect("a block is open");
        for id in variables {
            let lines = start.line..=self.last_line;
            tables.names[id].home = Home::Block { file: start.file, lines };
        }
    }
}

/// Shows `value` as the variable's, from here on.
pub fn show(code: &mut Builder, name: NameId, value: Value) {
    code.emit(Op::Mark(Mark::Assigned(name)), &[value]);
}
