//! Turns the readable form into a program.

use super::layout::{self, ControlFlow, Instruction, MOST_LINES, Node};
use super::readable;
use super::tree::{Program, Target};
use crate::diagnostic::Diagnostic;
use crate::frontend::Context;
use crate::source::FileId;

/// The text must not be used if an error was reported.
pub fn assemble(file: FileId, context: &mut Context) -> String {
    let program = readable::parse(file, context);
    if program.entry == Target::Halt {
        return "1\n".into();
    }
    layout::lay_out(&control_flow(&program), &spare_prefix(&program)).unwrap_or_else(|| {
        let message = format!("the program does not fit in the limit of {MOST_LINES} lines");
        context.diagnostics.report(Diagnostic::error(message));
        String::new()
    })
}

fn control_flow(program: &Program) -> ControlFlow {
    let forever = ControlFlow::ENTRY + program.instructions.len() as Node;
    let node = |target| match target {
        Target::Halt => ControlFlow::HALT,
        Target::Instruction(index) => ControlFlow::ENTRY + index as Node,
        Target::Forever => forever,
    };
    let mut instructions = vec![Instruction::default()];
    instructions.extend(program.instructions.iter().map(|instruction| Instruction {
        text: program.show(&instruction.action).to_string(),
        successors: [Some(node(instruction.next)), instruction.action.taken().map(node)],
    }));
    let idles = |instruction: &Instruction| instruction.successors.contains(&Some(forever));
    if program.entry == Target::Forever || instructions.iter().any(idles) {
        instructions.push(Instruction { text: String::new(), successors: [Some(forever), None] });
    }
    ControlFlow::new(instructions)
}

/// A prefix that makes a new name, whatever number follows it.
fn spare_prefix(program: &Program) -> String {
    let stems = program.variables.iter().map(|name| name.trim_end_matches(char::is_numeric));
    let stems = rustc_hash::FxHashSet::from_iter(stems);
    let mut prefix = String::from("pc");
    while stems.contains(prefix.as_str()) {
        prefix.push('_');
    }
    prefix
}
