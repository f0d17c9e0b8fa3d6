//! The questions about a whole file: its colours, its symbols and its folds.

use cranelift_entity::SecondaryMap;

use super::View;
use crate::frontend::editor::{Class, Definition, DefinitionId, Kind, Origin};
use crate::source::Span;

/// A piece of one line, to colour.
#[derive(Clone, Copy)]
pub struct Token {
    pub span: Span,
    pub class: Class,
    pub is_definition: bool,
    pub is_built_in: bool,
}

pub struct Symbol<'a> {
    pub definition: &'a Definition,
    pub origin: Origin,
    pub children: Vec<Symbol<'a>>,
}

/// Lines, counted from 0. The first stays in view.
pub struct Fold {
    pub first: u32,
    pub last: u32,
    pub is_comment: bool,
}

impl View {
    /// In order.
    pub fn tokens(&self) -> Vec<Token> {
        let index = self.program.index();
        let plain = index.tokens.iter().map(|&(span, class)| Token {
            span,
            class,
            is_definition: false,
            is_built_in: false,
        });
        let names = index.references.iter().map(|reference| {
            let Definition { kind, origin, .. } = index.definitions[reference.definition];
            Token {
                span: reference.span,
                class: Class::Name(kind),
                is_definition: origin.is_some_and(|origin| origin.name == reference.span),
                is_built_in: origin.is_none(),
            }
        });
        let mut tokens = Vec::new();
        for token in plain.chain(names).filter(|token| token.span.file == self.file) {
            let mut start = token.span.start as usize;
            for line in self.source().text[token.span.range()].split('\n') {
                if !line.is_empty() {
                    tokens.push(Token {
                        span: Span::new(self.file, start..start + line.len()),
                        ..token
                    });
                }
                start += line.len() + 1;
            }
        }
        tokens.sort_by_key(|token| token.span);
        tokens
    }

    /// What this file defines, in order. Parameters are left out.
    pub fn symbols(&self) -> Vec<Symbol<'_>> {
        let (mut top, mut children) = (Vec::new(), SecondaryMap::<_, Vec<_>>::new());
        let definitions = &self.program.index().definitions;
        for (id, definition) in definitions {
            let Some(origin) = definition.origin.filter(|it| it.name.file == self.file) else {
                continue;
            };
            match definition.parent {
                _ if definition.kind == Kind::Parameter => {}
                Some(parent) => children[parent].push((id, origin)),
                None => top.push((id, origin)),
            }
        }
        self.nested(&top, &children)
    }

    fn nested(
        &self,
        level: &[(DefinitionId, Origin)],
        children: &SecondaryMap<DefinitionId, Vec<(DefinitionId, Origin)>>,
    ) -> Vec<Symbol<'_>> {
        let mut symbols = Vec::from_iter(level.iter().map(|&(id, origin)| Symbol {
            definition: &self.program.index().definitions[id],
            origin,
            children: self.nested(&children[id], children),
        }));
        symbols.sort_by_key(|symbol| symbol.origin.name);
        symbols
    }

    /// In order, and at most one for each first line.
    pub fn folds(&self) -> Vec<Fold> {
        let (source, index) = (self.source(), self.program.index());
        let fold = |span: Span, is_comment| {
            let end = span.start + source.text[span.range()].trim_end().len() as u32;
            Fold { first: source.line_of(span.start), last: source.line_of(end), is_comment }
        };
        let mut folds = Vec::<Fold>::new();
        let mut previous = None;
        for token in self.tokens() {
            let line = fold(token.span, true);
            // Only a comment that starts its line can be hidden.
            if previous.replace(line.first) == Some(line.first) || token.class != Class::Comment {
                continue;
            }
            match folds.last_mut() {
                Some(above) if above.last + 1 == line.first => above.last = line.last,
                _ => folds.push(line),
            }
        }
        let blocks = index.blocks.iter().filter(|block| block.file == self.file);
        folds.extend(blocks.map(|&block| fold(block, false)));
        folds.retain(|fold| fold.first < fold.last);
        folds.sort_by_key(|fold| (fold.first, fold.last));
        folds.dedup_by_key(|fold| fold.first);
        // So far these were the numbers of the decoded lines.
        for line in folds.iter_mut().flat_map(|fold| [&mut fold.first, &mut fold.last]) {
            *line = self.program.range(Span::new(self.file, source.line_range(*line)))[0].line;
        }
        folds
    }
}
