//! Finds every use of a name, in all the programs that share it, and renames it.
//!
//! No language's rules on scope are repeated here. A new name is tried out instead: it clashes if
//! the program then has a new error, if any name in it stands for something else than before, or if
//! the running program may reach the new name in a way that the text does not show.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::{Host, Position, Program, Range, View, Workspace};
use crate::diagnostic::{Diagnostic, Severity};
use crate::frontend::editor::{Definition, DefinitionId};
use crate::frontend::shared::Quoted;
use crate::source::{Edit, FileId, Span};

/// One place that has a name.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub range: Range,
    pub is_definition: bool,
    span: Span,
}

/// The places that have one name, by file and then by offset.
pub type Occurrences = BTreeMap<PathBuf, BTreeMap<u32, Occurrence>>;

/// A name, and the programs that have it.
struct Search {
    occurrences: Occurrences,
    /// Each with what the name stands for there.
    programs: Vec<(Rc<Program>, Vec<DefinitionId>)>,
}

impl View {
    /// The name at `position`, or why there is none to change.
    pub fn renamable(&self, position: Position) -> Result<Span, String> {
        let reference =
            self.reference_at(position).ok_or("there is no defined name here to rename")?;
        refuse_change(&self.program.index().definitions[reference.definition])?;
        Ok(reference.span)
    }
}

fn refuse_change(definition: &Definition) -> Result<(), String> {
    let reason =
        if definition.origin.is_none() { Some("it is built in") } else { definition.pinned };
    reason.map_or(Ok(()), |reason| {
        Err(format!("cannot rename {}: {reason}", Quoted(&definition.name)))
    })
}

impl<H: Host> Workspace<H> {
    pub fn references(&mut self, view: &View, position: Position) -> Occurrences {
        self.search(view, position).occurrences
    }

    /// The places in which to write the new `name`, or why that would not do.
    pub fn rename(
        &mut self,
        view: &View,
        position: Position,
        name: &str,
    ) -> Result<Occurrences, String> {
        let old = Quoted(view.program.sources.text(view.renamable(position)?));
        let refusal = |reason: String| format!("cannot rename {old} to {}: {reason}", Quoted(name));
        let Search { occurrences, programs } = self.search(view, position);
        for (program, ids) in &programs {
            for definition in ids.iter().map(|&id| &program.index().definitions[id]) {
                refuse_change(definition)?;
                if let Some(reason) = program.analysis.refuse_name(definition, name) {
                    return Err(refusal(reason));
                }
            }
            let drafts = drafts(program, &occurrences, name);
            let main = &program.sources[FileId(0)].path;
            let renamed = self.analyse(main, &drafts).map_err(|error| refusal(error.message))?;
            if let Some(reason) = difference(program, &renamed) {
                return Err(refusal(reason));
            }
        }
        Ok(occurrences)
    }

    /// Goes from each file that has the name to every program that has that file, until no more
    /// places turn up.
    fn search(&mut self, view: &View, position: Position) -> Search {
        let mut search = Search { occurrences: Occurrences::new(), programs: Vec::new() };
        let Some(reference) = view.reference_at(position) else { return search };
        search.add(&view.program, reference.definition);
        loop {
            let paths = Vec::from_iter(search.occurrences.keys().cloned());
            let mut has_grown = false;
            for program in Vec::from_iter(paths.iter().flat_map(|path| self.programs_with(path))) {
                for definition in search.meanings_in(&program) {
                    has_grown |= search.add(&program, definition);
                }
            }
            if !has_grown {
                return search;
            }
        }
    }
}

impl Search {
    /// The families that the places found so far stand for in `program`.
    fn meanings_in(&self, program: &Program) -> BTreeSet<DefinitionId> {
        let index = program.index();
        let files =
            self.occurrences.iter().filter_map(|(path, it)| Some((program.file_at(path)?, it)));
        let spans = files
            .flat_map(|(file, places)| places.values().map(move |it| Span { file, ..it.span }));
        spans
            .filter_map(|span| Some(index.definitions[index.reference_at(span)?.definition].family))
            .collect()
    }

    /// Adds the references to `definition`, unless they are there already.
    fn add(&mut self, program: &Rc<Program>, definition: DefinitionId) -> bool {
        let index = program.index();
        let family = index.definitions[definition].family;
        let known = self.programs.iter().position(|(known, _)| Rc::ptr_eq(known, program));
        let at = known.unwrap_or_else(|| {
            self.programs.push((Rc::clone(program), Vec::new()));
            self.programs.len() - 1
        });
        if self.programs[at].1.contains(&family) {
            return false;
        }
        self.programs[at].1.push(family);
        for reference in index.references_to(family) {
            let (span, origin) = (reference.span, index.definitions[reference.definition].origin);
            let is_definition = origin.is_some_and(|origin| origin.name == span);
            let occurrence = Occurrence { range: program.range(span), is_definition, span };
            self.occurrences
                .entry(program.path(span).into())
                .or_default()
                .insert(span.start, occurrence);
        }
        true
    }
}

/// The texts of those files of `program` that change.
fn drafts(program: &Program, occurrences: &Occurrences, name: &str) -> BTreeMap<PathBuf, String> {
    let drafts = occurrences.iter().filter_map(|(path, places)| {
        let source = &program.sources[program.file_at(path)?];
        let edits = Vec::from_iter(places.values().map(|place| Edit::new(place.span, name)));
        let shebang = if source.had_shebang { "#!" } else { "" };
        Some((path.clone(), format!("{shebang}{}", Edit::apply(&edits, &source.text))))
    });
    drafts.collect()
}

/// How the `new` program differs from the `old` in more than a name.
fn difference(old: &Program, new: &Program) -> Option<String> {
    let is_error = |it: &&Diagnostic| it.severity == Severity::Error;
    let [old_errors, new_errors] =
        [old, new].map(|program| Vec::from_iter(program.diagnostics.iter().filter(is_error)));
    if new_errors.len() > old_errors.len() {
        let is_new = |new: &&&Diagnostic| old_errors.iter().all(|old| old.message != new.message);
        return Some(format!(
            "then {}",
            new_errors.iter().find(is_new).or(new_errors.last())?.message
        ));
    }
    let [old_meanings, new_meanings] = [old, new].map(|program| {
        let index = program.index();
        index.references.iter().map(|reference| index.definitions[reference.definition].family)
    });
    if !old_meanings.eq(new_meanings) {
        return Some("that name is in use already".into());
    }
    let mut pairs = old.index().definitions.values().zip(new.index().definitions.values());
    pairs.find_map(|(old, new)| new.pinned.filter(|_| old.name != new.name)).map(String::from)
}
