//! The readable form in an editor. Its tokens tell all that is needed, so brackets need not match.

use rustc_hash::FxHashMap;

use super::forms::Form;
use super::lexer::{Lexer, Token};
use crate::frontend::Context;
use crate::frontend::editor::{
    Access, Analysis, Class, Completion, Completions, Definition, Hover, Index, Kind,
};
use crate::frontend::lolz::listing::is_number;
use crate::source::{FileId, Sources, Span};

struct Readable {
    index: Index,
}

pub fn analyse(file: FileId, context: &mut Context) -> Box<dyn Analysis> {
    super::parse(file, context);
    let (mut lexer, mut index) = (Lexer::new(&context.sources[file].text, file), Index::default());
    let (mut blocks, mut open, mut before) = (FxHashMap::default(), Vec::new(), [Token::End; 2]);
    let signed_names = lexer.clone().signed_names();
    loop {
        index.tokens.extend(lexer.comments().map(|comment| (comment, Class::Comment)));
        let (token, span) = lexer.take();
        match token {
            Token::End => break,
            Token::Open => open.push(span),
            Token::Close => index.blocks.extend(open.pop().map(|bracket| bracket.to(span))),
            Token::Quoted(_) | Token::Unclosed => index.tokens.push((span, Class::String)),
            Token::Word(word) if before[1] == Token::Open => {
                let class =
                    |form: Form| if form.is_operator() { Class::Operator } else { Class::Keyword };
                index.tokens.extend(Form::named(word).map(|form| (span, class(form))));
            }
            Token::Word(word) if is_number(word) && !signed_names.contains(word) => {
                index.tokens.push((span, Class::Number))
            }
            Token::Word(name) => {
                let id =
                    *blocks.entry(name).or_insert_with(|| index.define(name, Kind::Variable, None));
                let is_set = before == [Token::Open, Token::Word("set")];
                index.refer(span, id, if is_set { Access::Write } else { Access::Read });
            }
        }
        before = [before[1], token];
    }
    index.define_by_first_write();
    Box::new(Readable { index })
}

impl Readable {
    /// What is coloured at the cursor, unless that is a name.
    fn token_at(&self, cursor: Span) -> Option<(Span, Class)> {
        self.index.tokens.iter().copied().find(|(span, _)| span.contains(cursor))
    }
}

impl Analysis for Readable {
    fn index(&self) -> &Index {
        &self.index
    }

    fn refuse_name(&self, _: &Definition, name: &str) -> Option<String> {
        let is_name = Lexer::new(name, FileId(0)).peek().0 == Token::Word(name) && !is_number(name);
        (!is_name).then(|| "a name is one word, without brackets, and is no number".into())
    }

    fn hover(&self, sources: &Sources, cursor: Span) -> Option<Hover> {
        let (span, _) = self.token_at(cursor)?;
        Some(Hover { span, markdown: Form::named(sources.text(span))?.markdown()? })
    }

    fn completions(&self, sources: &Sources, cursor: Span) -> Option<Completions> {
        let is_inside = |(span, class): (Span, Class)| match class {
            Class::Comment => cursor.start > span.start,
            Class::String => cursor.start > span.start && cursor.start < span.end,
            _ => false,
        };
        if self.token_at(cursor).is_some_and(is_inside) {
            return None;
        }
        let text = &sources[cursor.file].text[..cursor.start as usize];
        let earlier = text.trim_end_matches(|it: char| !it.is_whitespace() && !"()".contains(it));
        let replaces = Span { start: earlier.len() as u32, ..cursor };
        if !earlier.trim_end().ends_with('(') {
            return Some(Completions::with_names(
                replaces,
                Vec::new(),
                &self.index,
                Kind::Variable,
            ));
        }
        let items = Form::all().map(|(word, form)| Completion::keyword(word, form.markdown()));
        Some(Completions { replaces, items: items.collect() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::editor::vscode;

    #[test]
    fn the_manual_and_the_vscode_grammar_have_every_form() {
        assert!(Form::all().all(|(_, form)| form.markdown().is_some()));
        let words =
            Form::all().filter(|(_, form)| !form.is_operator()).map(|(word, _)| word.into());
        assert_eq!(vscode::keywords("lolz-readable"), words.collect());
    }
}
