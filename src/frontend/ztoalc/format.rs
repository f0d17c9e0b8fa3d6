//! The formatter: `a[ i ]+=1` becomes `a[i] += 1`. No line moves, and comments stay as they are.

use super::flow;
use super::line::{self, Syntax, Token};
use super::lines::{FIRST, Lines};
use crate::frontend::Context;
use crate::source::{Edit, FileId, Span};

pub fn format(file: FileId, context: &mut Context) -> Vec<Edit> {
    let (source, compat) = (&context.sources[file], context.dialect.compat);
    let lines = Lines::new(source, file);
    let reached = match lines.start() {
        Ok(start) => flow::reached(lines, start, compat, context.diagnostics),
        Err(error) => {
            context.diagnostics.report(error);
            return Vec::new();
        }
    };
    let edit = |pointer| {
        let (text, span) = lines.get(pointer);
        let tidy = match pointer {
            FIRST => text.into(),
            _ if reached.contains(&pointer)
                || line::is_instruction(text, Syntax::published(compat)) =>
            {
                instruction(text, span, Syntax::published(compat))?
            }
            _ => return None,
        };
        let whole = source.line_range(lines.in_file(pointer));
        (source.text[whole.clone()] != tidy).then(|| Edit::new(Span::new(file, whole), tidy))
    };
    lines.filled().filter_map(edit).collect()
}

/// The instruction `text` with the right blanks, unless it is none or they would change its sense.
pub fn instruction(text: &str, span: Span, syntax: Syntax) -> Option<String> {
    let tokens_of = |text: &str| {
        let (tokens, action) = line::tokens(text, Span::new(span.file, 0..text.len()), syntax);
        action.map(|_| tokens)
    };
    let tokens = tokens_of(text)?;
    let mut tidy = String::new();
    for &(span, token) in &tokens {
        let before = if token == Token::Operator { " " } else { "" };
        let after = if matches!(token, Token::Operator | Token::Keyword) { " " } else { "" };
        tidy.extend([before, &text[span.range()], after]);
    }
    // With `--compat`, `jump-x` subtracts but `jump - x` jumps.
    let kind = |&(_, token): &(Span, Token)| token;
    tokens_of(&tidy)?.iter().map(kind).eq(tokens.iter().map(kind)).then_some(tidy)
}
