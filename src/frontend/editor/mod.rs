//! What a front end can tell an editor, in terms that fit every language.
//!
//! The cursor is an empty [`Span`].

mod index;
pub mod manual;
#[cfg(test)]
pub mod vscode;

pub use index::{Access, Class, Definition, DefinitionId, Index, Kind, Origin, Reference};

use std::collections::BTreeSet;

use crate::source::{FileId, Sources, Span};

/// A program as far as its front end could make it out.
///
/// Whatever follows from the [`Index`] alone is answered in [`crate::ide`].
pub trait Analysis {
    fn index(&self) -> &Index;

    /// Why `definition` cannot be given the new `name`, whatever the other names are.
    fn refuse_name(&self, definition: &Definition, name: &str) -> Option<String>;

    /// What there is to say about the text at the cursor, if that is more than a definition says.
    fn hover(&self, _sources: &Sources, _cursor: Span) -> Option<Hover> {
        None
    }

    fn completions(&self, _sources: &Sources, _cursor: Span) -> Option<Completions> {
        None
    }

    fn signature(&self, _sources: &Sources, _cursor: Span) -> Option<Signature> {
        None
    }

    /// Where control goes from the cursor, if the text does not show that.
    fn destination(&self, _sources: &Sources, _cursor: Span) -> Option<Span> {
        None
    }

    /// The hints for the `lines` of a file, which are counted from 1.
    fn hints(&self, _sources: &Sources, _file: FileId, _lines: [u32; 2]) -> Vec<InlayHint> {
        Vec::new()
    }
}

pub struct Hover {
    pub span: Span,
    pub markdown: String,
}

pub struct Completions {
    /// The unfinished word before the cursor.
    pub replaces: Span,
    /// The likeliest come first.
    pub items: Vec<Completion>,
}

pub struct Completion {
    pub label: String,
    /// The label without the words that are there already.
    pub text: String,
    pub class: Class,
    pub markdown: Option<String>,
}

impl Completion {
    pub fn keyword(word: &str, markdown: Option<String>) -> Self {
        Self { label: word.into(), text: word.into(), class: Class::Keyword, markdown }
    }

    pub fn of(definition: &Definition) -> Self {
        let Definition { name, kind, markdown, .. } = definition;
        let (label, text) = (name.clone(), name.clone());
        Self { label, text, class: Class::Name(*kind), markdown: markdown.clone() }
    }
}

impl Completions {
    /// The `items`, and then each of the definitions in `index` of this `kind` that has a name elsewhere
    /// than in the word that is replaced.
    pub fn with_names(
        replaces: Span,
        mut items: Vec<Completion>,
        index: &Index,
        kind: Kind,
    ) -> Self {
        let elsewhere = index.references.iter().filter(|it| !it.span.contains(replaces));
        let used = BTreeSet::from_iter(elsewhere.map(|it| it.definition));
        let definitions = used.into_iter().map(|id| &index.definitions[id]);
        items.extend(definitions.filter(|it| it.kind == kind).map(Completion::of));
        Self { replaces, items }
    }
}

/// The form of the call or the statement that is being written.
pub struct Signature {
    /// Its text in pieces. Every second one, from the second on, is a parameter.
    pub pieces: Vec<String>,
    /// The number, from 0, of the parameter at the cursor.
    pub active: Option<usize>,
    pub markdown: Option<String>,
}

/// A few words that an editor shows within a line.
pub struct InlayHint {
    pub place: Span,
    pub text: String,
    /// Where a click on it leads.
    pub target: Option<Span>,
}

/// `text` as a block of Markdown, cut off if it is long. Nothing in it can end the block.
pub fn code_block(language: &str, text: &str) -> String {
    const LONGEST: usize = 2000;
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    let dots = if shown.len() < text.len() { " ..." } else { "" };
    let longest_run = shown.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{shown}{dots}\n{fence}")
}
