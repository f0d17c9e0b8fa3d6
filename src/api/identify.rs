//! Decodes a program's main file, and tells its language.

use std::fmt::Display;
use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::frontend::{LANGUAGES, Language};
use crate::source::{SizeLimit, SourceFile};

/// The language is the `chosen` one, or else the one that the file's extension or its text shows.
pub fn program(
    name: &Path,
    bytes: Vec<u8>,
    chosen: Option<&'static Language>,
) -> Result<(SourceFile, &'static Language), Diagnostic> {
    let known = chosen.or_else(|| Language::by_extension(name));
    let limit = Language::size_limit_of(known);
    let strict_check = SizeLimit::AllBytes.check_length(bytes.len() as u64);
    let source = decode(name, bytes, limit)?;
    let language = match (known, strict_check) {
        (Some(language), _) => language,
        (None, Ok(())) => recognise(&source)?,
        // Only a language that leaves line ends out can have a file of this size.
        (None, Err(exceeded)) => LANGUAGES
            .iter()
            .find(|language| language.size_limit == limit && (language.recognises)(&source.text))
            .ok_or_else(|| unreadable(name, exceeded))?,
    };
    Ok((source, language))
}

pub fn decode(name: &Path, bytes: Vec<u8>, limit: SizeLimit) -> Result<SourceFile, Diagnostic> {
    limit.check(&bytes).map_err(|exceeded| unreadable(name, exceeded))?;
    let source = SourceFile::decode(name.display().to_string(), bytes);
    source.require_text().map_err(|cause| unreadable(name, cause))?;
    Ok(source)
}

fn unreadable(name: &Path, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{}`: {cause}", name.display()))
}

/// The language of `source`, by its text.
fn recognise(source: &SourceFile) -> Result<&'static Language, Diagnostic> {
    let published = LANGUAGES.iter().filter(|known| known.assembler.is_none());
    let likely = Vec::from_iter(published.filter(|known| (known.recognises)(&source.text)));
    if let [language] = likely[..] {
        return Ok(language);
    }
    if let Some(readable) = readable_form(&source.text) {
        return Ok(readable);
    }
    let choices = if likely.is_empty() { LANGUAGES.iter().collect() } else { likely };
    let flags = Vec::from_iter(choices.iter().map(|known| format!("`--lang {}`", known.name)));
    Err(Diagnostic::error(format!("cannot tell which language `{}` is in", source.name))
        .hint(format!("pass one of {}", flags.join(", "))))
}

/// The readable form that `text` looks like.
pub fn readable_form(text: &str) -> Option<&'static Language> {
    LANGUAGES.iter().find(|language| language.assembler.is_some() && (language.recognises)(text))
}
