//! The front ends. Each parses and checks one language, and lowers its tree to the IR.

pub mod editor;
mod layout;
mod lolz;
mod lowering;
mod names;
mod omgrofl;
pub mod probes;
mod rilolcode;
pub mod shared;
mod stepping;
mod variables;
mod ztoalc;

use std::fmt;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostics;
use crate::ir;
use crate::source::{Edit, FileId, SizeLimit, SourceFile, Sources, Span};
pub use lowering::{Lowering, Marks};

/// The choices that change what a program means.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// Follow the existing interpreter where it departs from the published text.
    pub compat: bool,
    /// What reading a byte gives at the end of input.
    pub eof: i32,
}

/// What a front end works with while it parses.
pub struct Context<'a> {
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
    pub dialect: Dialect,
    /// Reads and decodes a further file, unless the program has it already.
    pub load: &'a mut dyn FnMut(&Path) -> std::io::Result<Option<SourceFile>>,
}

/// A program that a front end has parsed, and found no error in.
pub trait Tree: Send {
    /// The program in a readable form, for `--emit ast`.
    fn listing(&self, sources: &Sources) -> String;

    fn lower(&self, lowering: Lowering) -> ir::Program;
}

/// Finds the place and the path of each request in a file for another file.
type Requests = fn(FileId, &Sources) -> Vec<(Span, PathBuf)>;

/// Turns a readable form into a program in a published language.
#[derive(Clone, Copy)]
pub struct Assembler {
    /// That language's name.
    pub target: &'static str,
    /// The text must not be used if this reports an error.
    pub assemble: fn(FileId, &mut Context) -> String,
}

/// One of the languages that esoc compiles, or the readable form of one.
pub struct Language {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static [&'static str],
    pub(crate) size_limit: SizeLimit,
    /// Whether a text looks like this language, even if it has errors.
    pub(crate) recognises: fn(&str) -> bool,
    /// The tree must not be used if this reports an error.
    pub(crate) parse: fn(FileId, &mut Context) -> Box<dyn Tree>,
    /// Only for a readable form, which is what its language's [`Tree::listing`] writes.
    pub(crate) assembler: Option<Assembler>,
    /// Reports the same as `parse`, and gives what it could make out in spite of any errors.
    pub(crate) analyse: fn(FileId, &mut Context) -> Box<dyn editor::Analysis>,
    /// The edits, in order, that lay a file out. They must not be used if this reports an error.
    pub(crate) format: fn(FileId, &mut Context) -> Vec<Edit>,
    /// Only for a language whose programs can have several files.
    pub(crate) requests: Option<Requests>,
}

impl Language {
    /// The language with this [name](Self::name), in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        LANGUAGES.iter().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// What `--lang` calls it, such as `omgrofl`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn by_extension(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?;
        LANGUAGES.iter().find(|language| {
            language.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        })
    }

    /// The readable form that it has, or is.
    pub(crate) fn readable_form(&self) -> Option<&'static Self> {
        let is_own =
            |it: &&Self| it.assembler.is_some() && it.published().name == self.published().name;
        LANGUAGES.iter().find(is_own)
    }

    /// Itself, or the language whose readable form it is.
    pub(crate) fn published(&self) -> &'static Self {
        let name = self.assembler.map_or(self.name, |assembler| assembler.target);
        Self::named(name).expect("it has a row")
    }

    /// The limit on a file in `language`, or the most generous one while that is unknown.
    pub(crate) fn size_limit_of(language: Option<&Self>) -> SizeLimit {
        language.map_or(SizeLimit::WithoutLineEnds, |language| language.size_limit)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

pub static LANGUAGES: [Language; 6] = [
    Language {
        name: "omgrofl",
        extensions: &["omg", "omgrofl"],
        size_limit: SizeLimit::AllBytes,
        recognises: omgrofl::recognises,
        parse: |file, context| Box::new(omgrofl::parse(file, context)),
        assembler: None,
        analyse: omgrofl::editor::analyse,
        format: omgrofl::format::format,
        requests: None,
    },
    Language {
        name: "lolz",
        extensions: &["lolz"],
        size_limit: SizeLimit::AllBytes,
        recognises: lolz::recognises,
        parse: |file, context| Box::new(lolz::parse(file, context)),
        assembler: None,
        analyse: lolz::editor::analyse,
        // The layout is often a picture or prose.
        format: |_, _| Vec::new(),
        requests: None,
    },
    Language {
        name: "ztoalc",
        extensions: &["ztoalc"],
        size_limit: SizeLimit::WithoutLineEnds,
        recognises: ztoalc::recognises,
        parse: |file, context| Box::new(ztoalc::parse(file, context)),
        assembler: None,
        analyse: ztoalc::editor::analyse,
        format: ztoalc::format::format,
        requests: None,
    },
    Language {
        name: "rilolcode",
        extensions: &["rilol", "rilolcode"],
        size_limit: SizeLimit::AllBytes,
        recognises: rilolcode::recognises,
        parse: |file, context| Box::new(rilolcode::parse(file, context)),
        assembler: None,
        analyse: rilolcode::editor::analyse,
        format: rilolcode::format::format,
        requests: Some(rilolcode::requests),
    },
    Language {
        name: "lolz-readable",
        extensions: &["lolzasm"],
        size_limit: SizeLimit::AllBytes,
        recognises: lolz::readable::recognises,
        parse: |file, context| Box::new(lolz::readable::parse(file, context)),
        assembler: Some(Assembler { target: "lolz", assemble: lolz::readable::assemble }),
        analyse: lolz::readable::editor::analyse,
        format: lolz::readable::format::format,
        requests: None,
    },
    Language {
        name: "ztoalc-readable",
        extensions: &["ztoalcasm"],
        size_limit: SizeLimit::AllBytes,
        recognises: ztoalc::readable::recognises,
        parse: |file, context| Box::new(ztoalc::readable::parse(file, context)),
        assembler: Some(Assembler { target: "ztoalc", assemble: ztoalc::readable::assemble }),
        analyse: ztoalc::readable::editor::analyse,
        format: ztoalc::readable::format::format,
        requests: None,
    },
];
