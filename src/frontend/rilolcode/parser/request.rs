//! What a `USE` asks for, and where its file is.

use std::io;
use std::path::{Path, PathBuf};

use super::tokens::Tokens;
use crate::diagnostic::Diagnostic;
use crate::frontend::Context;
use crate::frontend::rilolcode::lexer;
use crate::frontend::rilolcode::library::Library;
use crate::frontend::rilolcode::token::{Keyword, Token, TokenKind};
use crate::frontend::rilolcode::tree::Literal;
use crate::frontend::shared::Quoted;
use crate::source::{FileId, Sources, Span};

/// The place and the path of each `USE` in `file`. Only the lexer runs, and no file is read.
pub fn requests(file: FileId, sources: &Sources) -> Vec<(Span, PathBuf)> {
    if !sources[file].text.contains(Keyword::USE.text()) {
        return Vec::new();
    }
    let tokens = Tokens::new(file, sources).list;
    let after_use = tokens.array_windows().filter(|[word, _]| word.kind == Keyword::USE.into());
    let requests = after_use.filter_map(|&[_, token]| Request::new(token, sources));
    requests.map(|request| (request.span, request.beside(&sources[file].path))).collect()
}

pub struct Request {
    /// Relative to the folder of the file that asks.
    pub path: String,
    /// The bare name, which may be a built-in library's.
    pub name: Option<String>,
    pub span: Span,
}

impl Request {
    /// The request that `token` makes after `USE`, if it is a name or a string.
    pub fn new(Token { kind, span }: Token, sources: &Sources) -> Option<Self> {
        if let TokenKind::Literal(literal) = kind
            && let Ok(Literal::String(path)) = lexer::literal(literal, span, &sources[span.file])
        {
            return Some(Self { path: path.into(), name: None, span });
        }
        let name = sources.text(span);
        (kind.is_name() || Library::named(name).is_some()).then(|| Self {
            path: format!("{name}.rilol"),
            name: Some(name.into()),
            span,
        })
    }

    /// Adds the file to the program's sources, unless it is among them already.
    pub fn load(&self, context: &mut Context) -> io::Result<Option<FileId>> {
        let user = &context.sources[self.span.file];
        let shown = self.name_beside(&user.name);
        let path = self.beside(&user.path);
        Ok((context.load)(&path)?.map(|mut source| {
            source.name = shown;
            context.sources.add(source)
        }))
    }

    fn beside(&self, file: &Path) -> PathBuf {
        file.parent().unwrap_or(Path::new("")).join(&self.path)
    }

    /// What messages call the file, if the one that asks is called `user`. This ends up in the
    /// executable, so it keeps the separators as they were typed, whatever the host's own is.
    fn name_beside(&self, user: &str) -> String {
        if Path::new(&self.path).has_root() {
            return self.path.clone();
        }
        let folder = user.trim_end_matches(|character| !std::path::is_separator(character));
        format!("{folder}{}", self.path)
    }

    pub fn unreadable(&self, cause: &io::Error) -> Diagnostic {
        Diagnostic::error(format!("cannot read {}: {cause}", Quoted(&self.path)))
            .label(self.span, "used here")
    }
}
