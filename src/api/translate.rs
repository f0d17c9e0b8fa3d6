//! Between a program and its readable form, for the languages that people cannot write unaided.

use std::path::Path;

use super::{Diagnostic, Found, NoFiles, identify, parse, with_sources};
use crate::diagnostic::{self as internal, Diagnostics};
use crate::frontend::{Context, Language};
use crate::options::Options;
use crate::source::{SizeLimit, Sources};

/// Turns the readable form in `source` into a program in LOLZ or ZTOALC L. Unless `options` say
/// which, the name's extension or the text does. `name` is what messages call the file.
///
/// ```
/// let options = esoc::Options::default();
/// let assembled = esoc::assemble("seven.lolzasm", "(print 7)", &options);
/// assert_eq!(assembled.text(), Some("lozozloololllzz\n"));
///
/// let mistaken = esoc::assemble("seven.lolzasm", "(prnit 7)", &options);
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
        let source = identify::decode(name, bytes, SizeLimit::AllBytes)?;
        let by_extension = || Language::by_extension(name).filter(|it| it.assembler.is_some());
        let known = options.language.or_else(by_extension);
        let language =
            known.or_else(|| identify::readable_form(&source.text)).ok_or_else(|| {
                internal::Diagnostic::error(format!(
                    "cannot tell which readable form `{}` is in",
                    source.name
                ))
                .hint("pass `--lang lolz` or `--lang ztoalc`")
            })?;
        let assembler = language.readable_form().and_then(|it| it.assembler);
        let assemble = assembler.ok_or_else(|| has_no_readable_form(language))?.assemble;
        let file = sources.add(source);
        let mut diagnostics = Diagnostics::default();
        let (dialect, load) = (options.dialect(), &mut |_: &Path| Ok(None));
        let text =
            assemble(file, &mut Context { sources, diagnostics: &mut diagnostics, dialect, load });
        language.published().size_limit.check(text.as_bytes()).map_err(|limit| {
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
        language.readable_form().ok_or_else(|| has_no_readable_form(language))?;
        let (tree, diagnostics) = parse(name, source, language, options, &mut NoFiles, sources)?;
        Ok((tree.map(|tree| tree.listing(sources)), diagnostics))
    })
}

fn has_no_readable_form(language: &Language) -> internal::Diagnostic {
    let message = format!("`{}` is written by hand, and has no other form", language.name);
    internal::Diagnostic::error(message)
        .hint("only `lolz` and `ztoalc` are assembled and disassembled")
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
