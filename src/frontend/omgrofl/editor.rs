//! Omgrofl in an editor.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::line::{StatementParser, Word};
use super::parser::Note;
use super::words::{self, COMMENT, Keyword, Token, variable_name};
use crate::frontend::Context;
use crate::frontend::editor::{
    Access, Analysis, Class, Completion, Completions, Definition, DefinitionId, Hover, Index, Kind,
    Signature, code_block, manual,
};
use crate::frontend::variables::Variables;
use crate::source::{FileId, SourceFile, Sources, Span};

const MANUAL: &str = include_str!("../../../docs/omgrofl.md");

/// What the manual's templates have for a variable, and for any operand.
const PLACEHOLDERS: [&str; 3] = ["v", "x", "y"];

/// What can follow the first word of a statement, besides an operand.
const PHRASES: [&str; 7] =
    ["iz", "iz liek", "iz uber", "iz nope liek", "iz nope uber", "to /dev/null", "2"];

#[derive(Default)]
struct Omgrofl {
    index: Index,
    /// In order, and with the faulty ones.
    statements: Vec<Span>,
    /// By the length of their names.
    variables: FxHashMap<usize, DefinitionId>,
    compat: bool,
}

pub fn analyse(file: FileId, context: &mut Context) -> Box<dyn Analysis> {
    let mut notes = Vec::new();
    super::check(file, context, &mut |note| notes.push(note));
    let source = &context.sources[file];
    let mut analysis = Omgrofl { compat: context.dialect.compat, ..Omgrofl::default() };
    let mut open = Vec::new();
    let mut notes = notes.into_iter().peekable();
    while let Some(note) = notes.next() {
        match note {
            Note::Ignored(span) => analysis.index.tokens.push((span, Class::Comment)),
            Note::Statement { mut span, depths: [before, after] } => {
                // The parser stops at a mistake, but the variables after it must be renamed too.
                let line = source.line_range(source.line_of(span.end));
                if notes.peek().is_none_or(|next| next.span().start as usize > line.end)
                    && let Some(last) =
                        words::before_comment(&source.text[span.end as usize..line.end]).last()
                {
                    span = span.to(Word::within(source, file, last).span);
                }
                if after > before {
                    open.push(span);
                } else if let Some(header) = open.pop_if(|_| after < before) {
                    analysis.index.blocks.push(header.to(span.before()));
                }
                analysis.add_statement(&words_in(source, span));
                analysis.statements.push(span);
            }
        }
    }
    let comments = source.text.lines().filter_map(words::comment);
    let comments = comments.map(|text| (Word::within(source, file, text).span, Class::Comment));
    analysis.index.tokens.extend(comments);
    analysis.index.define_by_first_write();
    Box::new(analysis)
}

fn words_in(source: &SourceFile, span: Span) -> Vec<Word<'_>> {
    let words = source.text[span.range()].split_whitespace();
    words.map(|text| Word::within(source, span.file, text)).collect()
}

impl Omgrofl {
    fn add_statement(&mut self, words: &[Word]) {
        let template = templates_like(words).next().unwrap_or_default();
        for (position, word) in words.iter().enumerate() {
            let in_template = template.words.get(position).copied();
            let class = match word.token() {
                Token::Variable => {
                    let access =
                        if in_template == Some("v") { Access::Write } else { Access::Read };
                    let variable = self.variable(word.text.len());
                    self.index.refer(word.span, variable, access);
                    continue;
                }
                Token::Digits if in_template != Some(word.text) => Class::Number,
                Token::Keyword(Keyword::DevNull) => Class::Literal,
                Token::Keyword(_) | Token::Digits => Class::Keyword,
                Token::Other => continue,
            };
            self.index.tokens.push((word.span, class));
        }
    }

    fn variable(&mut self, length: usize) -> DefinitionId {
        *self.variables.entry(length).or_insert_with(|| {
            let name = variable_name(length);
            let id = self.index.define(&name, Kind::Variable, None);
            let (name, count) = (code_block("omgrofl", &name), length - "ll".len());
            let plural = if count == 1 { "" } else { "s" };
            let markdown = format!("{name}\n\nThe variable with {count} `o`{plural}.");
            self.index.definitions[id].markdown = Some(markdown);
            id
        })
    }

    /// The finished words of the statement at the cursor, and the place of the unfinished one.
    fn typed<'a>(&self, source: &'a SourceFile, cursor: Span) -> Option<(Vec<Word<'a>>, Span)> {
        let line_start = source.line_range(source.line_of(cursor.start)).start;
        let line = Span { start: line_start as u32, ..cursor };
        if words::comment(&source.text[line.range()]).is_some() {
            return None;
        }
        let mut words = words_in(source, line);
        let unfinished = words.pop_if(|word| word.span.end == cursor.end);
        let unfinished = unfinished.map_or(cursor, |word| word.span);
        // With `--compat`, other statements may come first.
        let started = self.statements.partition_point(|it| it.start <= unfinished.start);
        let start = self.statements[..started].last().map_or(0, |statement| statement.start);
        words.retain(|word| word.span.start >= start);
        Some((words, unfinished))
    }

    /// Whether the parser takes `next` after the `words` that start a statement.
    fn accepts(&self, words: &[Word], next: &str) -> bool {
        let next = next.split(' ').map(|text| Word { text, ..words[0] });
        let mut wanted_more = false;
        let past_the_end = std::iter::from_fn(|| {
            wanted_more = true;
            None
        });
        let mut rest = words[1..].iter().copied().chain(next).chain(past_the_end);
        let mut parser = StatementParser {
            words: &mut rest,
            last: words[0],
            variables: &mut Variables::default(),
            loop_start: None,
            compat: self.compat,
        };
        let is_whole = parser.statement().is_ok() && rest.next().is_none();
        is_whole || wanted_more
    }

    /// The variables in use, shortest first, and then one that is not.
    fn variable_completions(&self, unfinished: Span) -> Vec<Completion> {
        let elsewhere = self.index.references.iter().filter(|it| !it.span.contains(unfinished));
        let mut known = Vec::from_iter(elsewhere.map(|it| &self.index.definitions[it.definition]));
        known.sort_by_key(|variable| variable.name.len());
        known.dedup_by_key(|variable| variable.name.len());
        let taken = known.iter().zip("lol".len()..).take_while(|(it, n)| it.name.len() == *n);
        let name = variable_name("lol".len() + taken.count());
        let (class, markdown) = (Class::Name(Kind::Variable), Some("A new variable.".into()));
        let new = Completion { label: name.clone(), text: name, class, markdown };
        known.into_iter().map(Completion::of).chain([new]).collect()
    }
}

impl Analysis for Omgrofl {
    fn index(&self) -> &Index {
        &self.index
    }

    fn refuse_name(&self, _: &Definition, name: &str) -> Option<String> {
        (Token::of(name) != Token::Variable)
            .then(|| "a variable is `lol`, `lool`, `loool` and so on".into())
    }

    fn hover(&self, sources: &Sources, cursor: Span) -> Option<Hover> {
        let &statement = self.statements.iter().find(|it| it.contains(cursor))?;
        let words = words_in(&sources[cursor.file], statement);
        let word = words.iter().find(|word| word.span.contains(cursor))?;
        let template = templates_like(&words).next().filter(|_| word.token() != Token::Variable)?;
        Some(Hover { span: statement, markdown: template.markdown() })
    }

    fn completions(&self, sources: &Sources, cursor: Span) -> Option<Completions> {
        let (words, replaces) = self.typed(&sources[cursor.file], cursor)?;
        let keyword = |text: &str| {
            let added = text.split(' ').map(|text| Word { text, span: cursor });
            let markdown = templates_like(&Vec::from_iter(words.iter().copied().chain(added)))
                .next()
                .map(|template| template.markdown());
            Completion { label: text.into(), text: text.into(), class: Class::Keyword, markdown }
        };
        let mut items = Vec::new();
        if words.is_empty() {
            items.extend(Keyword::commands().chain(["4", COMMENT]).map(keyword));
            items.extend(self.variable_completions(replaces));
        } else if templates_like(&words).next().is_none() {
            return None;
        } else if self.accepts(&words, "lol") {
            items.extend(self.variable_completions(replaces));
        } else {
            for phrase in PHRASES {
                // Its first words may be there already.
                let starts = [0].into_iter().chain(phrase.match_indices(' ').map(|it| it.0 + 1));
                let rest = starts.map(|at| &phrase[at..]).find(|rest| self.accepts(&words, rest));
                items.extend(rest.map(keyword));
            }
            items.sort_by(|a, b| a.label.cmp(&b.label));
            items.dedup_by(|a, b| a.label == b.label);
        }
        Some(Completions { replaces, items })
    }

    fn signature(&self, sources: &Sources, cursor: Span) -> Option<Signature> {
        let (words, _) = self.typed(&sources[cursor.file], cursor)?;
        let template =
            templates_like(&words).find(|template| template.words.len() > words.len())?;
        let (mut pieces, mut active) = (vec![String::new()], None);
        for (position, word) in template.words.iter().enumerate() {
            let text = pieces.last_mut()?;
            *text += if position > 0 { " " } else { "" };
            if PLACEHOLDERS.contains(word) {
                active = active.or((position == words.len()).then_some(pieces.len() / 2));
                pieces.extend([word.to_string(), String::new()]);
            } else {
                *text += word;
            }
        }
        Some(Signature { pieces, active, markdown: Some(template.meaning.into()) })
    }
}

/// A statement as the manual's table has it, such as `wtf x iz liek y`.
#[derive(Clone, Default)]
struct Template {
    words: Vec<&'static str>,
    meaning: &'static str,
}

impl Template {
    fn markdown(&self) -> String {
        format!("{}\n\n{}", code_block("omgrofl", &self.words.join(" ")), self.meaning)
    }
}

static TEMPLATES: LazyLock<Vec<Template>> = LazyLock::new(|| {
    let mut templates = Vec::new();
    for row in manual::rows(MANUAL) {
        let &[statements, meaning] = &row[..] else { continue };
        for statement in manual::code_in(statements) {
            templates.push(Template { words: statement.split(' ').collect(), meaning });
        }
    }
    templates
});

/// The templates that start with these `words`.
fn templates_like(words: &[Word]) -> impl Iterator<Item = Template> {
    let words = Vec::from_iter(words.iter().map(|word| (word.token(), word.text)));
    let fits = |(&(token, text), wanted): (&(Token, &str), &&str)| match token {
        Token::Variable => PLACEHOLDERS.contains(wanted),
        Token::Digits if PLACEHOLDERS[1..].contains(wanted) => true,
        _ => text.eq_ignore_ascii_case(wanted),
    };
    let is_like = move |template: &&Template| {
        !words.is_empty() && words.iter().zip(&template.words).all(fits)
    };
    TEMPLATES.iter().filter(is_like).cloned()
}
