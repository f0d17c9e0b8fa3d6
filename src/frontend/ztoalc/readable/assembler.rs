//! Turns the readable form into a program.

use crate::diagnostic::Diagnostic;
use crate::frontend::Context;
use crate::frontend::ztoalc::layout::{self, ControlFlow, Instruction, MOST_LINES, Node};
use crate::frontend::ztoalc::tree::{Action, Program, Target};
use crate::source::FileId;

/// The text must not be used if an error was reported.
pub fn assemble(file: FileId, context: &mut Context) -> String {
    let program = super::parse(file, context);
    if program.entry == Target::Halt || context.diagnostics.has_errors() {
        return "1\n".into();
    }
    layout::lay_out(&control_flow(&program), &spare_prefix(&program)).unwrap_or_else(|| {
        let message = format!("the program does not fit in the limit of {MOST_LINES} lines");
        context.diagnostics.report(Diagnostic::error(message));
        String::new()
    })
}

fn control_flow(program: &Program) -> ControlFlow {
    let texts = Vec::from_iter(program.instructions.iter().map(|it| match &it.action {
        Action::PrintText(text) => text.bytes().map(|byte| format!("print {byte}")).collect(),
        action => vec![program.show(action).to_string()],
    }));
    let mut forever = ControlFlow::ENTRY;
    let starts = Vec::from_iter(texts.iter().map(|lines| {
        forever += lines.len() as Node;
        forever - lines.len() as Node
    }));
    let node = |target| match target {
        Target::Halt => ControlFlow::HALT,
        Target::Instruction(index) => starts[index],
        Target::Forever => forever,
    };
    let mut instructions = vec![Instruction::default()];
    for (instruction, lines) in program.instructions.iter().zip(texts) {
        let end = instructions.len() + lines.len();
        for text in lines {
            let below = instructions.len() + 1;
            let next = if below == end { node(instruction.next) } else { below as Node };
            let successors = [Some(next), instruction.action.taken().map(node)];
            instructions.push(Instruction { text, successors });
        }
    }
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
