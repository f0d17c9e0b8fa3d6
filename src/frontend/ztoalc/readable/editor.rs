//! The readable form in an editor, where labels are names too.

use rustc_hash::FxHashMap;

use super::rows::{self, Kind as RowKind, Row, Text};
use crate::frontend::Context;
use crate::frontend::editor::{
    Access, Analysis, Class, Completion, Completions, Definition, Index, Kind,
};
use crate::frontend::variables::Variables;
use crate::frontend::ztoalc::indexer::{Indexer, refuse_variable_name};
use crate::frontend::ztoalc::line;
use crate::source::{FileId, Sources, Span};

struct Readable {
    index: Index,
}

pub fn analyse(file: FileId, context: &mut Context) -> Box<dyn Analysis> {
    super::parse(file, context);
    let (sources, syntax) = (&*context.sources, super::syntax(context));
    let (mut indexer, mut labels) = (Indexer::new(sources), FxHashMap::default());
    let mut refer = |index: &mut Index, label: Text<'_>, access| {
        let define = || index.define(label.text, Kind::Label, None);
        let id = *labels.entry(label.text.to_owned()).or_insert_with(define);
        index.refer(label.span, id, access);
    };
    for Row { kind, code, comment } in rows::of(&sources[file], file, syntax) {
        match kind {
            RowKind::Empty => {}
            RowKind::Label(name) if name.text.is_empty() => {}
            RowKind::Label(name) => refer(&mut indexer.index, name, Access::Write),
            RowKind::Goto { goto, goal, keyword, condition } => {
                let keywords = [goto, keyword].into_iter().filter(|it| KEYWORDS.contains(&it.text));
                indexer.index.tokens.extend(keywords.map(|it| (it.span, Class::Keyword)));
                if !goal.text.is_empty() {
                    refer(&mut indexer.index, goal, Access::Read);
                }
                let tested =
                    line::condition(condition.text, condition.span, &mut Variables::default());
                indexer.add(&tested.0, condition.span);
            }
            RowKind::Instruction => {
                indexer.add(&line::tokens(code.text, code.span, syntax).0, code.span)
            }
        }
        if !comment.text.is_empty() {
            indexer.index.tokens.push((comment.span, Class::Comment));
        }
    }
    Box::new(Readable { index: indexer.finish() })
}

const KEYWORDS: [&str; 5] = ["print", "goto", "if", "unless", "input"];

impl Analysis for Readable {
    fn index(&self) -> &Index {
        &self.index
    }

    fn refuse_name(&self, definition: &Definition, name: &str) -> Option<String> {
        if definition.kind != Kind::Label {
            return refuse_variable_name(name);
        }
        let is_label =
            !name.is_empty() && !name.contains(|it: char| it.is_whitespace() || it == '#');
        (!is_label).then(|| "a label is one word, without `#`".into())
    }

    fn completions(&self, sources: &Sources, cursor: Span) -> Option<Completions> {
        let source = &sources[cursor.file];
        let start = source.line_range(source.line_of(cursor.start)).start;
        let written = source.text.get(start..cursor.start as usize)?;
        // The comment that this adds is found only if no comment or text is open.
        if rows::code_length(&format!("{written}#")) != written.len() {
            return None;
        }
        let before_word = written.trim_end_matches(|it: char| !it.is_whitespace());
        let before_name = written.trim_end_matches(line::is_in_word);
        let (before, keywords, kind): (_, &[&str], _) =
            match Vec::from_iter(before_word.split_whitespace())[..] {
                ["goto"] => (before_word, &[], Some(Kind::Label)),
                ["goto", _] => (before_word, &["if", "unless"], None),
                _ if before_name.trim().is_empty() => {
                    (before_name, &["print", "goto"], Some(Kind::Variable))
                }
                _ => (before_name, &["input"], Some(Kind::Variable)),
            };
        let replaces = Span { start: (start + before.len()) as u32, ..cursor };
        let items = keywords.iter().map(|word| Completion::keyword(word, None)).collect();
        Some(match kind {
            Some(kind) => Completions::with_names(replaces, items, &self.index, kind),
            None => Completions { replaces, items },
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::frontend::editor::vscode;

    #[test]
    fn the_vscode_grammar_has_exactly_the_keywords() {
        assert_eq!(vscode::keywords("ztoalc-readable"), super::KEYWORDS.map(String::from).into());
    }
}
