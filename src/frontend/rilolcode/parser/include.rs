//! `USE`, of a file or of a built-in library.

use std::io::ErrorKind;
use std::path::Path;

use super::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, closest};
use crate::frontend::rilolcode::library::{LIBRARIES, LibraryItem};
use crate::frontend::rilolcode::token::{Keyword, TokenKind};
use crate::frontend::rilolcode::tree::{Block, Literal};
use crate::frontend::shared::Quoted;
use crate::source::{SourceFile, Span};

/// What a `USE` asks for.
struct Request {
    /// Relative to the folder of the file that asks.
    path: String,
    /// The bare name, which may be a built-in library's.
    name: Option<String>,
    span: Span,
}

impl Parser<'_, '_> {
    /// use = "USE" (name | string)
    pub(super) fn use_statement(&mut self, block: &mut Block) {
        self.require_top_level("`USE` stands");
        let included = self.line(Self::request).is_some_and(|it| self.include(&it, block).is_ok());
        self.shared.doubts.all_names |= !included;
    }

    fn request(&mut self) -> Parsed<Request> {
        self.advance();
        let token = self.peek();
        let (path, name) = match token.kind {
            kind if kind.is_name() || kind == Keyword::STRING.into() => {
                (format!("{}.rilol", self.text(token)), Some(self.text(token).into()))
            }
            TokenKind::Literal(form) if let Literal::String(path) = self.literal(form)? => {
                (path.into(), None)
            }
            _ => return Err(self.expected("a library's name, or a path in double quotes")),
        };
        self.advance();
        if self.at('.') || self.at('/') {
            let hint = "write `USE name` for name.rilol, or put the path in double quotes";
            return Err(self.expected_with("the end of the line", Some(hint.into())));
        }
        Ok(Request { path, name, span: token.span })
    }

    fn include(&mut self, request: &Request, block: &mut Block) -> Parsed<()> {
        let user = &self.context.sources[request.span.file];
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(&request.path);
        let shown = beside(Path::new(&user.name)).display().to_string();
        let path = beside(user.path.as_deref().unwrap_or(Path::new("")));
        let cause = match (self.context.load)(&path) {
            Ok(None) => return Ok(()),
            Ok(Some(mut source)) => {
                source.name = shown;
                return self.include_file(source, block);
            }
            Err(cause) => cause,
        };
        let name = request.name.as_deref();
        let error = if cause.kind() != ErrorKind::NotFound {
            Diagnostic::error(format!("cannot read {}: {cause}", Quoted(&request.path)))
                .label(request.span, "used here")
        } else if let Some((_, items)) = LIBRARIES.iter().find(|(it, _)| Some(*it) == name) {
            self.include_library(items);
            return Ok(());
        } else {
            let meant = name.and_then(|name| closest(name, LIBRARIES.map(|(name, _)| name)));
            let hint = meant.map_or_else(
                || "paths start from the folder of the file that has the `USE`".into(),
                |meant| format!("did you mean the built-in library `{meant}`?"),
            );
            let library = Quoted(name.unwrap_or(&request.path));
            Diagnostic::error(format!("cannot find the library {library}"))
                .label(request.span, format!("there is no file {}", Quoted(&request.path)))
                .hint(hint)
        };
        Err(self.fail(error))
    }

    fn include_file(&mut self, source: SourceFile, block: &mut Block) -> Parsed<()> {
        let file = self.context.sources.add(source);
        self.nested(|parser| {
            Parser::new(file, parser.context, parser.shared, parser.depth).file(block);
            Ok(())
        })
    }

    fn include_library(&mut self, items: &[LibraryItem]) {
        for &item in items {
            let entry = (self.shared.intern(item.name()), item);
            if !self.shared.program.library.contains(&entry) {
                self.shared.program.library.push(entry);
            }
        }
    }
}
