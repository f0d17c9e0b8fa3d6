//! The front ends. Each parses and checks one language, and lowers its tree to the IR.

pub mod editor;
mod layout;
mod lolz;
mod lowering;
mod names;
mod omgrofl;
mod rilolcode;
pub mod shared;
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

/// One of the languages that esoc compiles.
pub struct Language {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static [&'static str],
    pub(crate) size_limit: SizeLimit,
    /// Whether a text looks like this language, even if it has errors.
    pub(crate) recognises: fn(&str) -> bool,
    /// Whether a text looks like the readable form, which is not a program until it is assembled.
    pub(crate) recognises_readable: fn(&str) -> bool,
    /// The tree must not be used if this reports an error.
    pub(crate) parse: fn(FileId, &mut Context) -> Box<dyn Tree>,
    /// Turns the readable form, which [`Tree::listing`] writes, into a program's text. That must not
    /// be used if this reports an error.
    pub(crate) assemble: Option<fn(FileId, &mut Context) -> String>,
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

pub static LANGUAGES: [Language; 4] = [
    Language {
        name: "omgrofl",
        extensions: &["omg", "omgrofl"],
        size_limit: SizeLimit::AllBytes,
        recognises: omgrofl::recognises,
        recognises_readable: |_| false,
        parse: |file, context| Box::new(omgrofl::parse(file, context)),
        assemble: None,
        analyse: omgrofl::editor::analyse,
        format: omgrofl::format::format,
        requests: None,
    },
    Language {
        name: "lolz",
        extensions: &["lolz"],
        size_limit: SizeLimit::AllBytes,
        recognises: lolz::recognises,
        recognises_readable: lolz::recognises_readable,
        parse: |file, context| Box::new(lolz::parse(file, context)),
        assemble: Some(lolz::assemble),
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
        recognises_readable: ztoalc::recognises_readable,
        parse: |file, context| Box::new(ztoalc::parse(file, context)),
        assemble: Some(ztoalc::assemble),
        analyse: ztoalc::editor::analyse,
        format: ztoalc::format::format,
        requests: None,
    },
    Language {
        name: "rilolcode",
        extensions: &["rilol", "rilolcode"],
        size_limit: SizeLimit::AllBytes,
        recognises: rilolcode::recognises,
        recognises_readable: |_| false,
        parse: |file, context| Box::new(rilolcode::parse(file, context)),
        assemble: None,
        analyse: rilolcode::editor::analyse,
        format: rilolcode::format::format,
        requests: Some(rilolcode::requests),
    },
];
