//! The formatter: two blanks for each open bracket, and one between the parts of a form.

use super::lexer::{Lexer, Token};
use super::parser;
use crate::frontend::Context;
use crate::frontend::layout::{Gap, Layout};
use crate::source::{Edit, FileId};

pub fn format(file: FileId, context: &mut Context) -> Vec<Edit> {
    let source = &context.sources[file];
    parser::parse(source, file, context.diagnostics);
    let (mut lexer, mut layout) = (Lexer::new(&source.text, file), Layout::new(source, file, 2));
    let (mut depth, mut previous) = (0_usize, Token::End);
    loop {
        lexer.comments().for_each(|comment| layout.place(comment, depth, Gap::Aligned));
        let (token, span) = lexer.take();
        if token == Token::End {
            return layout.finish();
        }
        depth = depth.saturating_sub(usize::from(token == Token::Close));
        let touches = previous == Token::Open || token == Token::Close;
        layout.place(span, depth, if touches { Gap::None } else { Gap::Blank });
        depth += usize::from(token == Token::Open);
        previous = token;
    }
}
