//! ZTOALC L in an editor, which shows where the pointer goes from each line.

use rustc_hash::FxHashSet;

use super::flow;
use super::indexer::{self, Indexer};
use super::line::{self, Syntax};
use super::lines::{FIRST, Lines, Pointer};
use super::tree::{Action, Expression};
use crate::frontend::Context;
use crate::frontend::editor::{Analysis, Class, Definition, Index, InlayHint};
use crate::source::{FileId, Sources, Span};

#[derive(Default)]
struct Ztoalc {
    index: Index,
    reached: FxHashSet<Pointer>,
    start: Option<Pointer>,
    compat: bool,
}

pub fn analyse(file: FileId, context: &mut Context) -> Box<dyn Analysis> {
    let (sources, compat) = (&*context.sources, context.dialect.compat);
    let lines = Lines::new(&sources[file], file);
    let start = lines.start().map_err(|error| context.diagnostics.report(error)).ok();
    let reached = start.map(|start| flow::reached(lines, start, compat, context.diagnostics));
    let mut analysis =
        Ztoalc { reached: reached.unwrap_or_default(), start, compat, ..Ztoalc::default() };

    let mut indexer = Indexer::new(sources);
    let mut was_dead = false;
    for pointer in lines.filled() {
        let (text, span) = lines.get(pointer);
        let is_reached = analysis.reached.contains(&pointer);
        if pointer == FIRST {
            indexer.index.tokens.push((span, Class::Number));
        } else if is_reached || line::is_instruction(text, Syntax::published(compat)) {
            indexer.add(&line::tokens(text, span, Syntax::published(compat)).0, span);
            // A faulty line may be the jump that leads here.
            let is_dead = !is_reached && !context.diagnostics.has_errors();
            // One wrong line can cut off thousands, so each run of them makes one span.
            match indexer.index.unreachable.last_mut() {
                Some(run) if is_dead && was_dead => *run = run.to(span),
                _ => indexer.index.unreachable.extend(is_dead.then_some(span)),
            }
            was_dead = is_dead;
        } else {
            indexer.index.tokens.push((span, Class::Comment));
        }
    }
    analysis.index = indexer.finish();
    Box::new(analysis)
}

/// The lines that can run after one line.
struct Exits {
    /// Where a jump lands.
    jump: Option<Pointer>,
    next: Option<Pointer>,
}

impl Ztoalc {
    /// `None` for a line that is blank, faulty or out of reach.
    fn exits(&self, lines: Lines, pointer: Pointer) -> Option<Exits> {
        // Without a jump, every path comes to the first line, which is not blank.
        let filled = |mut pointer| {
            while lines.get(pointer).0.is_empty() {
                pointer = lines.after(pointer);
            }
            pointer
        };
        if pointer == FIRST {
            return Some(Exits { jump: None, next: Some(filled(self.start?)) });
        }
        let (text, span) = lines.get(*self.reached.get(&pointer)?);
        let (may_jump, may_go_on) =
            match line::tokens(text, span, Syntax::published(self.compat)).1? {
                Action::JumpIf { condition: Expression::Integer(it), .. } => {
                    (!it.is_zero(), it.is_zero())
                }
                Action::JumpIf { .. } => (true, true),
                _ => (false, true),
            };
        let jump = may_jump.then(|| filled(lines.below(pointer)));
        Some(Exits { jump, next: may_go_on.then(|| filled(lines.after(pointer))) })
    }
}

/// The pointer for the line that an editor shows with this `number`. A `#!` line has none.
fn pointer_at(lines: Lines, number: u32) -> Option<Pointer> {
    (number + FIRST).checked_sub(lines.in_file(FIRST)).filter(|&pointer| pointer >= FIRST)
}

impl Analysis for Ztoalc {
    fn index(&self) -> &Index {
        &self.index
    }

    fn refuse_name(&self, _: &Definition, name: &str) -> Option<String> {
        indexer::refuse_variable_name(name)
    }

    /// On a jump, the end of the line leads to the line that runs if it is not taken.
    fn destination(&self, sources: &Sources, cursor: Span) -> Option<Span> {
        let lines = Lines::new(&sources[cursor.file], cursor.file);
        let pointer = pointer_at(lines, lines.source.line_of(cursor.start))?;
        let Exits { jump, next } = self.exits(lines, pointer)?;
        let is_at_end = cursor.start >= lines.get(pointer).1.end;
        let target = if is_at_end { next.or(jump) } else { jump.or(next) };
        Some(lines.get(target?).1)
    }

    fn hints(&self, sources: &Sources, file: FileId, [first, last]: [u32; 2]) -> Vec<InlayHint> {
        let lines = Lines::new(&sources[file], file);
        let mut hints = Vec::new();
        for pointer in lines.filled().filter(|&it| (first..=last).contains(&lines.in_file(it))) {
            let Some(Exits { jump, next }) = self.exits(lines, pointer) else { continue };
            let hint = |word: &str, target| InlayHint {
                place: lines.get(pointer).1.after(),
                text: match target {
                    FIRST => format!("{word}→ end"),
                    _ => format!("{word}→ {}", lines.in_file(target)),
                },
                target: Some(lines.get(target).1),
            };
            hints.extend(jump.map(|target| hint("jump ", target)));
            hints
                .extend(next.map(|target| hint(if jump.is_some() { "else " } else { "" }, target)));
        }
        hints
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::editor::vscode;
    use crate::frontend::ztoalc::line::Token;

    #[test]
    fn the_vscode_grammar_has_exactly_the_keywords() {
        let keywords = ["print input", "jump if x"].into_iter().flat_map(|text| {
            let (tokens, _) =
                line::tokens(text, Span::new(FileId(0), 0..text.len()), Syntax::published(false));
            let keywords = tokens.into_iter().filter(|&(_, token)| token != Token::Variable);
            keywords.map(|(span, _)| text[span.range()].into())
        });
        assert_eq!(vscode::keywords("ztoalc"), keywords.collect());
    }
}
