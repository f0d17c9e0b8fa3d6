//! Between a program and its readable form, for the languages that people cannot write unaided.

use std::path::Path;

use super::{Diagnostic, Found, NoFiles, identify, parse, with_sources};
use crate::diagnostic::{self as internal, Diagnostics};
use crate::frontend::{Context, Language};
use crate::options::Options;
use crate::source::{SizeLimit, Sources};

/// Turns the readable form in `source` into a program in the language of `options`, which must be
/// LOLZ or ZTOALC L. `name` is what messages call the file.
///
/// ```
/// let mut options = esoc::Options::default();
/// options.language = esoc::Language::named("lolz");
/// let assembled = esoc::assemble("seven.txt", "(print 7)", &options);
/// assert_eq!(assembled.text(), Some("lozozloololllzz\n"));
///
/// let mistaken = esoc::assemble("seven.txt", "(prnit 7)", &options);
/// assert_eq!(mistaken.text(), None);
/// assert_eq!(mistaken.diagnostics()[0].hint(), Some("did you mean `print`?"));
/// ```
pub fn assemble(
    name: impl AsRef<Path>,
    source: impl Into<Vec<u8>>,
    options: &Options,
) -> Translated {
    let (name, bytes) = (name.as_ref(), source.into());
    Translated::by(|sources| {
        let language = options.language.ok_or_else(|| {
            internal::Diagnostic::error("the language to assemble is not given").hint(WHICH)
        })?;
        let assemble = language.assemble.ok_or_else(|| has_no_readable_form(language))?;
        let file = sources.add(identify::decode(name, bytes, SizeLimit::AllBytes)?);
        let mut diagnostics = Diagnostics::default();
        let (dialect, load) = (options.dialect(), &mut |_: &Path| Ok(None));
        let text =
            assemble(file, &mut Context { sources, diagnostics: &mut diagnostics, dialect, load });
        language.size_limit.check(text.as_bytes()).map_err(|limit| {
            internal::Diagnostic::error(format!("cannot use the assembled program: {limit}"))
        })?;
        Ok(((!diagnostics.has_errors()).then_some(text), diagnostics.into_list()))
    })
}

/// Turns a program in LOLZ or ZTOALC L into its readable form. The arguments are as for
/// [`check`](crate::check).
///
/// ```
/// let readable = esoc::disassemble("seven.lolz", "lozozloololllzz", &Default::default());
/// assert_eq!(readable.text(), Some("(print 7)\n"));
/// ```
pub fn disassemble(
    name: impl AsRef<Path>,
    source: impl Into<Vec<u8>>,
    options: &Options,
) -> Translated {
    let (name, bytes) = (name.as_ref(), source.into());
    Translated::by(|sources| {
        let (source, language) = identify::program(name, bytes, options.language)?;
        language.assemble.ok_or_else(|| has_no_readable_form(language))?;
        let (tree, diagnostics) = parse(name, source, language, options, &mut NoFiles, sources)?;
        Ok((tree.map(|tree| tree.listing(sources)), diagnostics))
    })
}

const WHICH: &str = "only `lolz` and `ztoalc` are assembled and disassembled";

fn has_no_readable_form(language: &Language) -> internal::Diagnostic {
    let message = format!("`{}` is written by hand, and has no other form", language.name);
    internal::Diagnostic::error(message).hint(WHICH)
}

/// What [`assemble`] or [`disassemble`] gives: the errors and warnings, and the text unless there
/// are errors.
#[derive(Clone, Debug)]
pub struct Translated {
    text: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

impl Translated {
    /// The program in its other form, unless it has errors.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// The errors and warnings, as [`Checked::diagnostics`](crate::Checked::diagnostics) has them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn by(translate: impl FnOnce(&mut Sources) -> Found<String> + Send) -> Self {
        let (text, diagnostics, _) = with_sources(translate);
        Self { text, diagnostics }
    }
}
