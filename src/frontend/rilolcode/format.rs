//! The formatter: four blanks for each open block or bracket, and Python's spacing in a line.

use rustc_hash::FxHashSet;

use super::parser::{self, BlockKind, FileKind, Notes};
use super::token::Keyword::*;
use super::token::{LiteralKind, Token, TokenKind};
use crate::frontend::Context;
use crate::frontend::layout::{Gap, Layout};
use crate::source::{Edit, FileId, SourceFile, Span};

/// The file may be a library, so it needs no `START` and its names are not resolved.
pub fn format(file: FileId, context: &mut Context) -> Vec<Edit> {
    let (_, _, notes) = parser::parse(file, FileKind::Any, context);
    if context.diagnostics.has_errors() {
        return Vec::new();
    }
    let source = &context.sources[file];
    let mut formatter = Formatter::new(source, file, &notes);
    let mut comments = notes.comments(file, source).peekable();
    for token in whole_tokens(notes.words(file)) {
        while let Some(comment) = comments.next_if(|comment| comment.start < token.span.end) {
            if !token.span.contains(comment) {
                formatter.comment(comment, Some(token));
            }
        }
        formatter.token(token);
    }
    comments.for_each(|comment| formatter.comment(comment, None));
    formatter.layout.finish()
}

/// Makes one string of each f-string's tokens, so that it stays as it is.
fn whole_tokens(mut tokens: impl Iterator<Item = Token>) -> impl Iterator<Item = Token> {
    std::iter::from_fn(move || {
        let first = tokens.next()?;
        if first.kind != TokenKind::FormatStart {
            return Some(first);
        }
        let mut open = 1;
        let last = tokens.find(|token| {
            open += usize::from(token.kind == TokenKind::FormatStart);
            open -= usize::from(token.kind == TokenKind::FormatEnd);
            open == 0
        })?;
        Some(Token {
            kind: TokenKind::Literal(LiteralKind::String),
            span: first.span.to(last.span),
        })
    })
}

struct Formatter<'a> {
    source: &'a SourceFile,
    layout: Layout<'a>,
    /// Where each indented stretch starts, and where each ends, both in order.
    bounds: [Vec<u32>; 2],
    /// Where the braces of functions and classes are. Any others are a dictionary's.
    body_braces: FxHashSet<u32>,
    /// For each open bracket, the level of the line that opened it.
    brackets: Vec<usize>,
    /// The level of the current line.
    level: usize,
    /// The latest piece, unless that is a comment.
    previous: Option<Token>,
}

impl<'a> Formatter<'a> {
    fn new(source: &'a SourceFile, file: FileId, notes: &Notes) -> Self {
        let of_kind = |kind| notes.constructs.iter().filter(move |it| it.kind == kind);
        // A case is indented within its `SWITCH`, and its body within the case.
        let indented =
            || notes.bodies.iter().chain(of_kind(BlockKind::Switch).map(|it| &it.inside));
        let mut bounds: [Vec<u32>; 2] =
            [indented().map(|it| it.start).collect(), indented().map(|it| it.end).collect()];
        bounds.iter_mut().for_each(|offsets| offsets.sort_unstable());
        let braces = of_kind(BlockKind::Braces).flat_map(|it| [it.opening.start, it.inside.end]);
        Self {
            source,
            layout: Layout::new(source, file, 4),
            bounds,
            body_braces: braces.collect(),
            brackets: Vec::new(),
            level: 0,
            previous: None,
        }
    }

    /// The level of a line that starts with `piece`.
    fn level_at(&self, piece: Span) -> usize {
        let passed = |offsets: &[u32]| offsets.partition_point(|&offset| offset <= piece.start);
        match self.brackets.last() {
            Some(opened_at) => opened_at + 1,
            None => passed(&self.bounds[0]) - passed(&self.bounds[1]),
        }
    }

    fn token(&mut self, token: Token) {
        let is_brace = self.body_braces.contains(&token.span.start);
        let closed = match token.kind {
            TokenKind::Mark(')' | ']' | '}') if !is_brace => self.brackets.pop(),
            _ => None,
        };
        if self.layout.starts_line(token.span) {
            self.level = closed.unwrap_or_else(|| self.level_at(token.span));
        } else if let Some(opened_at) = closed {
            self.level = self.level.min(opened_at);
        }
        let is_tight = self.previous.is_some_and(|previous| self.is_tight(previous, token));
        self.layout.place(token.span, self.level, if is_tight { Gap::None } else { Gap::Blank });
        if matches!(token.kind, TokenKind::Mark('(' | '[' | '{')) && !is_brace {
            self.brackets.push(self.level);
        }
        self.previous = Some(token);
    }

    fn comment(&mut self, comment: Span, next: Option<Token>) {
        if self.layout.starts_line(comment) {
            let heading = next.filter(|&next| self.is_heading(comment, next));
            self.level = self.level_at(heading.map_or(comment, |next| next.span));
        }
        let is_enclosed = self.source.text[comment.range()].starts_with('#');
        self.layout.place(comment, self.level, if is_enclosed { Gap::Blank } else { Gap::Aligned });
        self.previous = None;
    }

    /// Whether `comment` is about the part that `next` starts, and not about the one that it ends.
    /// Only its author's indentation tells.
    fn is_heading(&self, comment: Span, next: Token) -> bool {
        let margin = |span: Span| self.source.indentation(span.start).chars().count();
        matches!(next.kind, TokenKind::Keyword(OTHERWISE | IF | DEFAULT))
            && margin(comment) <= margin(next.span)
    }

    /// Whether no blank goes between two tokens of a line.
    fn is_tight(&self, left: Token, right: Token) -> bool {
        use TokenKind::{Keyword, Literal, Mark};
        match (left.kind, right.kind) {
            // Joined, these would be read as one number, and as the start of a comment.
            (Mark('-'), Literal(LiteralKind::Number)) => false,
            (_, Mark(':')) => &self.source.text[left.span.range()] != "EXEGESIS",
            // This point ends a header's first sentence.
            (Mark('.'), Keyword(THE) | Mark('{')) => false,
            (Mark('(' | '[' | '{' | '.' | '-' | '*' | '=' | '<'), _) => true,
            (_, Mark(')' | ']' | '}' | '.' | ',' | '=' | '<' | '>')) => true,
            (kind, Mark('(' | '[')) => {
                kind.is_name()
                    || matches!(kind, Literal(_) | Mark(')' | ']' | '}'))
                    || matches!(kind, Keyword(RANGE | TOGETHER))
            }
            _ => false,
        }
    }
}
