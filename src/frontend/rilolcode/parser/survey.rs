//! Loads and skims all of a program's files before any is parsed, so that a limit passed in the
//! last is found without the cost of a tree for the others.

use std::io::{self, ErrorKind};

use rustc_hash::{FxHashMap, FxHashSet};

use super::request::Request;
use super::skim::{self, Skimmed};
use crate::diagnostic::MOST_SHOWN;
use crate::frontend::Context;
use crate::frontend::rilolcode::lexer::Lexer;
use crate::frontend::shared::too_deep;
use crate::source::{FileId, MAX_NESTING, Span};

/// What loading gave, by the place that asks. A pipe could not be read a second time.
pub type UsedFiles = FxHashMap<Span, io::Result<Option<FileId>>>;

/// The parser gives up before it has met so many files that cannot be loaded.
const MOST_FAILURES: usize = 2 * MOST_SHOWN;

/// Surveys a file that stands `depth` levels deep, and those that it uses.
pub fn check(file: FileId, depth: usize, used: &mut UsedFiles, context: &mut Context) -> Skimmed {
    let mut tokens = skim::check(Lexer::new(file, &context.sources[file]), depth)?;
    let mut seen = FxHashSet::default();
    tokens.retain(|token| seen.insert(context.sources.text(token.span)));
    let mut failures = 0;
    for token in tokens {
        let Some(request) = Request::new(token, context.sources) else { continue };
        let loaded = request.load(context);
        match &loaded {
            Ok(None) => {}
            Ok(Some(_)) if depth == MAX_NESTING => return Err(too_deep(request.span).into()),
            Ok(Some(further)) => check(*further, depth + 1, used, context)?,
            Err(cause) if cause.kind() == ErrorKind::FileTooLarge => {
                return Err(request.unreadable(cause).into());
            }
            Err(_) if failures == MOST_FAILURES => break,
            // The parser reports any other fault, along with the rest of the program's.
            Err(_) => failures += 1,
        }
        used.insert(request.span, loaded);
    }
    Ok(())
}
