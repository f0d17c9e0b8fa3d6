//! LOLZ in an editor, which colours each field and decodes the one under the cursor.

use rustc_hash::FxHashMap;

use super::LETTERS;
use super::reader::{Field, Head, Reader};
use super::tree::{Operator, Program, Statement, StatementKind};
use crate::frontend::Context;
use crate::frontend::editor::{
    Access, Analysis, Class, Definition, DefinitionId, Hover, Index, Kind, code_block,
};
use crate::source::{FileId, Sources, Span};

struct Lolz {
    program: Program,
    index: Index,
    compat: bool,
}

pub fn analyse(file: FileId, context: &mut Context) -> Box<dyn Analysis> {
    let (program, compat) = (super::parse(file, context), context.dialect.compat);
    let text = &context.sources[file].text;
    let mut indexer =
        Indexer { text, compat, index: Index::default(), blocks: FxHashMap::default() };
    program.body.iter().for_each(|statement| indexer.statement(statement));
    let mut index = indexer.index;
    for ignored in text.split(LETTERS).map(str::trim).filter(|it| !it.is_empty()) {
        index.tokens.push((span_within(text, file, ignored), Class::Comment));
    }
    // A block's number is coloured as a whole, with any comment inside it.
    let fields = &index.references;
    index.tokens.retain(|(token, _)| {
        let started = fields.partition_point(|field| field.span.start <= token.start);
        fields[..started].last().is_none_or(|field| !field.span.contains(*token))
    });
    index.define_by_first_write();
    Box::new(Lolz { program, index, compat })
}

fn span_within(text: &str, file: FileId, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(file, start..start + part.len())
}

struct Indexer<'a> {
    text: &'a str,
    compat: bool,
    index: Index,
    blocks: FxHashMap<u8, DefinitionId>,
}

impl Indexer<'_> {
    fn statement(&mut self, statement: &Statement) {
        let (head, head_span, fields) = Reader::fields(self.text, statement.span, self.compat);
        let Some((kind, rest)) = fields.split_first() else { return };
        self.colour(kind.span, Class::Keyword);
        let rest_span = kind.span.after().to(head_span);
        match (head, rest.first()) {
            (Head::Let(block), Some(field)) => self.refer(field.span, block, Access::Write),
            (Head::Variable(block), Some(field)) => self.refer(field.span, block, Access::Read),
            (Head::Operator(_), _) => self.colour(rest_span, Class::Operator),
            (Head::Value(text), _) if text.bytes().all(|it| it.is_ascii_digit()) => {
                self.colour(rest_span, Class::Number);
            }
            (Head::Value(_), _) => self.colour(rest_span, Class::String),
            _ => self.colour(rest_span, Class::Name(Kind::Function)),
        }
        let mut last = head_span;
        for part in statement.parts() {
            self.statement(part);
            last = part.span;
        }
        if matches!(statement.kind, StatementKind::Loop { .. }) {
            self.colour(last.after().to(statement.span), Class::Keyword);
            self.index.blocks.push(statement.span);
        }
    }

    fn colour(&mut self, span: Span, class: Class) {
        let runs = self.text[span.range()].split(|it| !LETTERS.contains(&it));
        let runs = runs.filter(|run| !run.is_empty());
        self.index.tokens.extend(runs.map(|run| (span_within(self.text, span.file, run), class)));
    }

    fn refer(&mut self, span: Span, block: u8, access: Access) {
        let id = *self.blocks.entry(block).or_insert_with(|| {
            let id = self.index.define(&format!("b{block}"), Kind::Variable, None);
            self.index.definitions[id].pinned = Some("a block has a number, and no name");
            id
        });
        self.index.refer(span, id, access);
    }
}

impl Analysis for Lolz {
    fn index(&self) -> &Index {
        &self.index
    }

    fn refuse_name(&self, definition: &Definition, _: &str) -> Option<String> {
        definition.pinned.map(String::from)
    }

    fn hover(&self, sources: &Sources, cursor: Span) -> Option<Hover> {
        let text = &sources[cursor.file].text;
        let is_letter = |at: &usize| text.get(*at..).is_some_and(|rest| rest.starts_with(LETTERS));
        let at = cursor.start as usize;
        let at = [at, at.saturating_sub(1)].into_iter().find(is_letter)?;
        let letter = Span::new(cursor.file, at..at + 1);

        let holds_letter = |statement: &&Statement| statement.span.contains(letter);
        let outermost = self.program.body.iter().find(holds_letter);
        let path =
            Vec::from_iter(std::iter::successors(outermost, |it| it.parts().find(holds_letter)));
        let statement = *path.last()?;
        let (head, _, fields) = Reader::fields(text, statement.span, self.compat);
        let (span, meaning) = match fields.iter().position(|field| field.span.contains(letter)) {
            Some(position) => (fields[position].span, meaning(&head, position, fields[position])),
            None if matches!(head, Head::Loop) => (letter, "closes the loop".into()),
            None => (letter, "closes the value".into()),
        };

        let letters = String::from_iter(sources.text(span).matches(LETTERS));
        let shown = |statement| code_block("text", self.program.summary(statement).trim_end());
        let mut markdown = format!("`{letters}` {meaning}, in\n\n{}", shown(statement));
        // What a reader would call the whole line: a statement of the program or of a loop's body.
        let is_in_body = |[outer, inner]: &&[&Statement; 2]| matches!(&outer.kind, StatementKind::Loop { condition, .. } if condition.span != inner.span);
        let whole = path.array_windows().rfind(is_in_body).map_or(path[0], |[_, inner]| inner);
        if whole.span != statement.span {
            markdown += &format!("\n\nwhich is a part of\n\n{}", shown(whole));
        }
        Some(Hover { span, markdown })
    }
}

/// What the field at this `position` in a `head` says.
fn meaning(head: &Head, position: usize, Field { number, .. }: Field) -> String {
    const ALPHABETS: [&str; 4] =
        ["an upper-case letter", "a lower-case letter", "a digit", "a blank or a mark"];
    match (position, head) {
        (0, _) => {
            let name = match head {
                Head::Let(_) => "Let",
                Head::Operator(_) => "Operator",
                Head::Print | Head::ScanString | Head::ScanInteger => "Function",
                Head::Variable(_) => "Variable",
                Head::Value(_) => "Value",
                Head::Loop => "Loop",
            };
            format!("is statement {number}: {name}")
        }
        (_, Head::Operator(operator)) => format!("is operator {number}: {}", name_of(*operator)),
        (_, Head::Print) => format!("is function {number}: print"),
        (_, Head::ScanString) => format!("is function {number}: scan string"),
        (_, Head::ScanInteger) => format!("is function {number}: scan integer"),
        // Each character has two fields.
        (_, Head::Value(_)) if position % 2 == 1 => {
            format!("is kind {number}: {}", ALPHABETS[usize::from(number)])
        }
        (_, Head::Value(text)) => {
            format!("is index {number}: `{:?}`", char::from(text.as_bytes()[position / 2 - 1]))
        }
        (_, Head::Let(_) | Head::Variable(_) | Head::Loop) => format!("is block {number}"),
    }
}

fn name_of(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "sum",
        Operator::Subtract => "difference",
        Operator::Multiply => "product",
        Operator::Divide => "quotient",
        Operator::Power => "power",
        Operator::Equal => "equal",
        Operator::Greater => "greater",
        Operator::Smaller => "smaller",
    }
}
