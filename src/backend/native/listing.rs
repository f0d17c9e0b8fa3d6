//! Cranelift's listings, with names for its numbered symbols and with the lines of the source.

use std::fmt::Write;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::SourceLoc;
use cranelift_module::{
    DataId, FuncId, Module, ModuleDeclarations, ModuleReloc, ModuleRelocTarget,
};

use super::compile::{Compiled, Draft};
use super::locations::Locations;
use super::symbols::Symbols;
use crate::ir::Position;
use crate::source::Sources;

/// How Cranelift lists the instruction that marks the start of a line, and that takes no code.
const LINE_MARK: &str = "sequence_point";

/// How Cranelift lists a symbol, before its number.
const SYMBOL: &str = "userextname";

/// How Cranelift lists any call on AArch64. Only the call's relocation says what it calls.
const NAMELESS_CALL: &str = "bl 0";

pub struct Listing<'a> {
    pub sources: &'a Sources,
    pub text: String,
}

impl Listing<'_> {
    /// Adds functions as far as they were compiled.
    pub fn add(&mut self, functions: &[Compiled], symbols: &Symbols, locations: &Locations) {
        let declarations = symbols.module.declarations();
        for (draft, code) in functions {
            match code {
                Some(code) => self.add_code(draft, code, declarations, locations),
                None => self.add_draft(draft, declarations),
            }
        }
    }

    /// Adds a function in Cranelift's IR, after comments that name its symbols.
    fn add_draft(&mut self, draft: &Draft, declarations: &ModuleDeclarations) {
        let _ = writeln!(self.text, "; {}", name_of(&draft.symbol.into(), declarations));
        for (reference, used) in draft.function.params.user_named_funcs() {
            let name = name_of(&ModuleRelocTarget::user(used.namespace, used.index), declarations);
            let _ = writeln!(self.text, "; {reference} = {used} = {name}");
        }
        let _ = writeln!(self.text, "{}", draft.function);
    }

    /// Adds a function's machine instructions.
    fn add_code(
        &mut self,
        draft: &Draft,
        code: &CompiledCode,
        declarations: &ModuleDeclarations,
        locations: &Locations,
    ) {
        let used = draft.function.params.user_named_funcs().values();
        let names = Vec::from_iter(used.map(|used| {
            name_of(&ModuleRelocTarget::user(used.namespace, used.index), declarations)
        }));
        let calls = code.buffer.relocs().iter().filter(|raw| raw.kind == Reloc::Arm64Call);
        let mut callees = calls.map(|raw| {
            let relocation = ModuleReloc::from_mach_reloc(raw, &draft.function, draft.symbol);
            name_of(&relocation.name, declarations)
        });
        let _ = writeln!(self.text, "{}:", name_of(&draft.symbol.into(), declarations));
        let (mut current, mut shown) = (Position::NOWHERE, Position::NOWHERE);
        for line in code.vcode.iter().flat_map(|listing| listing.lines()) {
            if let Some(number) = tag_in(line) {
                current = locations[SourceLoc::new(number)].at;
                continue;
            } else if line.trim() == LINE_MARK {
                continue;
            }
            let is_label = !line.starts_with(' ');
            if !is_label && current != shown && !current.is_built_in() {
                self.add_source_line(current);
                shown = current;
            }
            let _ = match (line.trim() == NAMELESS_CALL).then(|| callees.next()).flatten() {
                Some(callee) => writeln!(self.text, "  bl {callee}"),
                None => writeln!(self.text, "{}", with_names(line, &names)),
            };
        }
        self.text.push('\n');
    }

    fn add_source_line(&mut self, at: Position) {
        const LONGEST_SHOWN: usize = 120;
        let file = &self.sources.files()[at.file as usize];
        let mut source = file.text[file.line_range(at.line)].trim().chars();
        let place = format!("{}:{}: ", file.name, at.line);
        let shown = place.chars().chain(source.by_ref().take(LONGEST_SHOWN));
        self.text += "  ; ";
        self.text.extend(shown.map(|it| if it.is_control() { ' ' } else { it }));
        self.text += if source.next().is_some() { "...\n" } else { "\n" };
    }
}

/// The number that a line's mark carries, if this is the comment in which Cranelift lists that.
fn tag_in(line: &str) -> Option<u32> {
    line.trim().strip_prefix("; ^-- debug @ Pre: [User(")?.strip_suffix(")]")?.parse().ok()
}

fn name_of(symbol: &ModuleRelocTarget, declarations: &ModuleDeclarations) -> String {
    if ModuleDeclarations::is_function(symbol) {
        let id = FuncId::from_name(symbol);
        declarations.get_function_decl(id).linkage_name(id).into()
    } else {
        let id = DataId::from_name(symbol);
        declarations.get_data_decl(id).linkage_name(id).into()
    }
}

/// `line` with a name for each `userextname1`, which some targets write as `User(userextname1)`.
fn with_names(line: &str, names: &[String]) -> String {
    let Some((before, rest)) = line.split_once(SYMBOL) else { return line.into() };
    let after = rest.trim_start_matches(|next: char| next.is_ascii_digit());
    let number = rest[..rest.len() - after.len()].parse::<usize>();
    let Some(name) = number.ok().and_then(|number| names.get(number)) else { return line.into() };
    let unwrapped = before.strip_suffix("User(").zip(after.strip_prefix(')'));
    let (before, after) = unwrapped.unwrap_or((before, after));
    format!("{before}{name}{}", with_names(after, names))
}
