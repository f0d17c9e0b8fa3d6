//! What can be written at the cursor.
//!
//! The parser decides: a phrase is offered if the statement so far, and then that phrase, can be
//! read without an error.

use super::Rilolcode;
use super::phrases::{PHRASES, Phrase};
use super::typed::Typed;
use crate::diagnostic::Diagnostics;
use crate::frontend::editor::{Class, Completion, Completions, DefinitionId, Kind};
use crate::frontend::rilolcode::library::Library;
use crate::frontend::rilolcode::parser::{self, BlockKind, FileKind};
use crate::frontend::rilolcode::token::Keyword::*;
use crate::frontend::rilolcode::token::{LiteralKind, Token, TokenKind};
use crate::frontend::rilolcode::warnings::Kind as Value;
use crate::frontend::{Context, Dialect};
use crate::source::{SourceFile, Sources, Span};

pub fn at(analysis: &Rilolcode, sources: &Sources, cursor: Span) -> Option<Completions> {
    let typed = Typed::new(analysis, sources, cursor);
    let items = match typed.statement() {
        _ if typed.is_in_text => return None,
        [only] if only.kind == USE.into() => libraries(),
        // This point ends a header's first sentence.
        [.., named, _, _] if named.kind == NAMED.into() => in_code(analysis, sources, &typed),
        [owner @ .., point] if point.kind == '.'.into() => members(analysis, owner)?,
        _ => in_code(analysis, sources, &typed),
    };
    Some(Completions { replaces: typed.unfinished, items })
}

fn libraries() -> Vec<Completion> {
    Vec::from_iter(Library::all().map(|library| {
        let items = Vec::from_iter(library.items().map(|item| format!("`{}`", item.name())));
        let (name, markdown) = (library.name(), Some(items.join(", ")));
        let class = Class::Name(Kind::Library);
        Completion { label: name.into(), text: name.into(), class, markdown }
    }))
}

/// The members of what the tokens of `owner` stand for, or of anything if that is not known.
fn members(analysis: &Rilolcode, owner: &[Token]) -> Option<Vec<Completion>> {
    let Rilolcode { names, index, .. } = analysis;
    match owner.last()?.kind {
        TokenKind::Keyword(A | TOGETHER) => {}
        // As in `ENDLOOP.`, and in an unfinished `1.5`.
        TokenKind::Keyword(_) | TokenKind::Literal(LiteralKind::Number) => return None,
        _ => {}
    }
    let owner = analysis.value_before(owner);
    let members = names.members.iter().filter_map(|(name, namesakes)| match owner {
        Value::Unknown => Some(namesakes[0]),
        _ => names.member_of(owner, name, index),
    });
    Some(sorted(analysis, members.collect()))
}

/// Local names first, then the program's other names, then the built-in ones.
fn sorted(analysis: &Rilolcode, mut ids: Vec<DefinitionId>) -> Vec<Completion> {
    let definitions = &analysis.index.definitions;
    ids.sort_by_key(|&id| {
        (!analysis.names.is_local(id), definitions[id].origin.is_none(), &definitions[id].name)
    });
    ids.into_iter().map(|id| Completion::of(&definitions[id])).collect()
}

fn in_code(analysis: &Rilolcode, sources: &Sources, typed: &Typed) -> Vec<Completion> {
    let so_far = statement_in_context(analysis, sources, typed);
    let mut phrases = Vec::from_iter(PHRASES.iter().filter_map(|it| phrase(it, typed, &so_far)));
    let offers = |text: &str| phrases.iter().any(|phrase| phrase.text == text);
    let after_forcibly = typed.statement().last().is_some_and(|it| it.kind == FORCIBLY.into());
    let after_interpret = typed.statement().last().is_some_and(|it| it.kind == INTERPRET.into());
    let takes_value = offers("LINK") || after_forcibly || after_interpret;
    let takes_type = offers("BITSET");
    // After `IS`, the phrase `NOT` would only be the start of `IS NOT TRUE`.
    let continued = phrases.iter().filter(|it| it.text != it.label);
    let next_words =
        Vec::from_iter(continued.flat_map(|it| it.text.split(' ').next().map(String::from)));
    phrases.retain(|it| !next_words.contains(&it.label));
    // The parser reads any operand as a target, and objects only afterwards.
    if let [Token { kind: TokenKind::Keyword(SET | INCREASES | DECREASES | INPUT | GET), .. }] =
        typed.statement()
    {
        phrases.retain(|it| it.label == INTERPRET.text());
    }

    let Rilolcode { notes, names, index, .. } = analysis;
    let place = typed.unfinished;
    let in_definition = notes.extents.values().any(|extent| extent.contains(place))
        || notes
            .constructs
            .iter()
            .any(|it| it.kind == BlockKind::Braces && it.inside.contains(place));
    let fits = |&id: &DefinitionId| {
        let definition = &index.definitions[id];
        let is_later =
            definition.origin.is_some_and(|it| it.name.file == place.file && it.name >= place);
        match definition.kind {
            Kind::Class => takes_value || takes_type,
            Kind::Function => takes_value,
            _ => takes_value && (in_definition || !is_later),
        }
    };
    let visible = names.by_name.keys().filter_map(|name| names.look_up(name, place));
    let mut items = sorted(analysis, visible.filter(fits).collect());
    let at = if typed.statement().is_empty() { 0 } else { items.len() };
    items.splice(at..at, phrases);
    items
}

/// The rest of `phrase`, if it can follow the statement `so_far`.
fn phrase(phrase: &Phrase, typed: &Typed, so_far: &str) -> Option<Completion> {
    let is_written = |&count: &usize| {
        let words = phrase.words[..count].iter().rev().map(|&word| TokenKind::from(word));
        typed.statement().iter().rev().take(count).map(|token| token.kind).eq(words)
    };
    let written = (0..phrase.words.len()).rev().find(is_written)?;
    let rest = phrase.text.splitn(written + 1, ' ').last()?;
    // The parser would take `A` for a name in many places.
    let is_article = phrase.words == [A]
        && typed.statement().iter().rev().nth(1).is_none_or(|it| it.kind != FORCIBLY.into());
    (!is_article && parses(&format!("{so_far} {rest}"))).then(|| Completion {
        label: phrase.text.into(),
        text: rest.into(),
        class: Class::Keyword,
        markdown: Some(phrase.markdown.clone()),
    })
}

/// A short program that ends as the statement at the cursor does, in the same kind of block.
fn statement_in_context(analysis: &Rilolcode, sources: &Sources, typed: &Typed) -> String {
    let text_from = |first: usize| {
        let first = typed.tokens.get(first).map_or(typed.unfinished, |token| token.span);
        sources.text(first.to(typed.unfinished.before()))
    };
    let mut brackets = typed.brackets.iter().rev();
    let is_hole = |opening: usize| typed.tokens[opening].kind == TokenKind::HoleStart;
    // The items before this one do not matter, and an f-string cannot be cut off.
    if let Some(bracket) = brackets.find(|it| it.items_before > 0 || is_hole(it.opening)) {
        let is_dictionary = typed.tokens[bracket.opening].kind == '{'.into();
        return format!("f({}{}", if is_dictionary { "{" } else { "" }, text_from(bracket.item));
    }
    let mut constructs = analysis.notes.constructs.iter();
    let before = match constructs.find(|it| it.inside.contains(typed.unfinished.before())) {
        _ if typed.start == 0 => "",
        None => "PASS",
        Some(construct) => match construct.kind {
            BlockKind::If => "IF 1 IS TRUE",
            BlockKind::Switch => "SWITCH 1\nIF RETURNS 1 THEN",
            BlockKind::Loop => "LOOP THE CODES FOR 1 TIMES",
            BlockKind::Braces => "DEFINE A FUNCTION NAMED f {",
        },
    };
    format!("{before}\n{}", text_from(typed.start))
}

/// Whether the parser gets to the end of `text` before it finds an error.
fn parses(text: &str) -> bool {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("", text));
    let mut context = Context {
        sources: &mut sources,
        diagnostics: &mut Diagnostics::default(),
        dialect: Dialect { compat: false, eof: 0 },
        load: &mut |_| Ok(None),
    };
    let (_, _, notes) = parser::parse(file, FileKind::Any, &mut context);
    notes.first_failure.is_none_or(|place| place.start as usize >= text.len())
}
