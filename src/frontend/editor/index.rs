//! The tokens, names and blocks of a program's files.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::source::Span;

#[derive(Default)]
pub struct Index {
    /// What to colour, besides the references. None overlaps another, or a reference.
    pub tokens: Vec<(Span, Class)>,
    pub definitions: PrimaryMap<DefinitionId, Definition>,
    /// Each place that has the name of a definition, its own included. They are in order.
    pub references: Vec<Reference>,
    /// What can be folded. The line that a span starts on stays in view.
    pub blocks: Vec<Span>,
    /// Code that never runs.
    pub unreachable: Vec<Span>,
}

/// How a piece of text is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Operator,
    Type,
    /// A keyword that stands for a value.
    Literal,
    Number,
    String,
    Comment,
    Name(Kind),
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Constant,
    Parameter,
    Function,
    Class,
    Attribute,
    Method,
    Library,
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefinitionId(u32);
entity_impl!(DefinitionId);

pub struct Definition {
    pub name: String,
    pub kind: Kind,
    /// `None` for what is built in.
    pub origin: Option<Origin>,
    /// The function or class that it is a part of.
    pub parent: Option<DefinitionId>,
    /// The first of the definitions that must keep one name between them, like two classes'
    /// methods that one call may reach. Most are alone in their family.
    pub family: DefinitionId,
    /// Why it must keep its name.
    pub pinned: Option<&'static str>,
    /// What to say about it in the place of its line of the source.
    pub markdown: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Origin {
    pub name: Span,
    /// The whole definition, with any body.
    pub extent: Span,
}

#[derive(Clone, Copy)]
pub struct Reference {
    pub span: Span,
    pub definition: DefinitionId,
    /// If not, it may stand for any definition of that family.
    pub is_exact: bool,
    pub access: Access,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

impl Index {
    /// Adds a definition that is alone in its family.
    pub fn define(&mut self, name: &str, kind: Kind, origin: Option<Origin>) -> DefinitionId {
        let (name, family) = (name.into(), self.definitions.next_key());
        let definition =
            Definition { name, kind, origin, parent: None, family, pinned: None, markdown: None };
        self.definitions.push(definition)
    }

    pub fn refer(&mut self, span: Span, definition: DefinitionId, access: Access) {
        self.references.push(Reference { span, definition, is_exact: true, access });
    }

    /// For a language without declarations: the first assignment to a variable counts as its
    /// definition, or else its first use.
    pub fn define_by_first_write(&mut self) {
        let all = || self.references.iter().rev();
        for reference in all().chain(all().filter(|it| it.access == Access::Write)) {
            let origin = Origin { name: reference.span, extent: reference.span };
            self.definitions[reference.definition].origin = Some(origin);
        }
    }

    pub fn reference_at(&self, cursor: Span) -> Option<Reference> {
        let started = self.references.partition_point(|it| it.span.before() <= cursor.before());
        self.references[..started].last().copied().filter(|it| it.span.contains(cursor))
    }

    /// The references to `definition` and to the rest of its family.
    pub fn references_to(&self, definition: DefinitionId) -> impl Iterator<Item = Reference> {
        let family = self.definitions[definition].family;
        let references = self.references.iter().copied();
        references.filter(move |it| self.definitions[it.definition].family == family)
    }
}
