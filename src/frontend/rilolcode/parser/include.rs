//! Parses `USE`, and brings in the file or the built-in library that it names.

use std::io::ErrorKind;

use super::request::Request;
use super::tokens::Tokens;
use super::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, Hint, closest};
use crate::frontend::rilolcode::library::Library;
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::Block;
use crate::frontend::shared::Quoted;
use crate::source::{FileId, Span};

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
        let Some(request) = Request::new(token, self.context.sources) else {
            if let TokenKind::Literal(kind) = token.kind {
                // A faulty string has a better message of its own.
                self.literal(kind)?;
            }
            return Err(self.expected("a library's name, or a path in double quotes"));
        };
        self.advance();
        if self.at('.') || self.at('/') {
            let hint = "write `USE name` for name.rilol, or put the path in double quotes";
            return Err(self.expected_with("the end of the line", Some(hint.into())));
        }
        Ok(request)
    }

    fn include(&mut self, request: &Request, block: &mut Block) -> Parsed<()> {
        let cause = match request.load(self.context) {
            Ok(None) => return Ok(()),
            Ok(Some(file)) => return self.include_file(file, request.span, block),
            Err(cause) => cause,
        };
        self.shared.past_limit |= cause.kind() == ErrorKind::FileTooLarge;
        let name = request.name.as_deref();
        let error = if cause.kind() != ErrorKind::NotFound {
            request.unreadable(&cause)
        } else if let Some(library) = name.and_then(Library::named) {
            self.include_library(library);
            return Ok(());
        } else {
            let meant = name.and_then(|name| closest(name, Library::all().map(Library::name)));
            let hint = meant.map_or_else(
                || "paths start from the folder of the file that has the `USE`".into(),
                |meant| {
                    let advice = format!("did you mean the built-in library `{meant}`?");
                    Hint::fix(advice, request.span, meant)
                },
            );
            let library = Quoted(name.unwrap_or(&request.path));
            Diagnostic::error(format!("cannot find the library {library}"))
                .label(request.span, format!("there is no file {}", Quoted(&request.path)))
                .hint(hint)
        };
        Err(self.fail(error))
    }

    fn include_file(&mut self, file: FileId, request: Span, block: &mut Block) -> Parsed<()> {
        self.nested_in(request, |parser| {
            let tokens = Tokens::new(file, parser.context.sources);
            Parser::new(tokens, parser.context, parser.shared, parser.depth).file(block);
            Ok(())
        })
    }

    fn include_library(&mut self, library: Library) {
        for item in library.items() {
            let entry = (self.shared.intern(item.name()), item);
            if !self.shared.program.library.contains(&entry) {
                self.shared.program.library.push(entry);
            }
        }
    }
}
