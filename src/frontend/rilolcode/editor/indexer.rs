//! Goes through the tokens, to colour each and to tie each name to its definition.
//!
//! The resolver has decided most names. Those left are members and keyword arguments, which are
//! bound only at run time, and the names in faulty statements, which the tree lacks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rilolcode;
use super::names::function_called;
use crate::frontend::editor::{Access, Class, Definition, DefinitionId, Kind, Reference};
use crate::frontend::rilolcode::resolver::Usage;
use crate::frontend::rilolcode::spelling::TYPES;
use crate::frontend::rilolcode::token::Keyword::{self, *};
use crate::frontend::rilolcode::token::{LiteralKind, Token, TokenKind};
use crate::frontend::rilolcode::tree::{Binding, ParameterKind};
use crate::frontend::rilolcode::warnings::Kind as Value;
use crate::source::{Sources, Span};

/// Adds all but the definitions to the index.
pub fn complete(analysis: &mut Rilolcode, usage: &Usage, sources: &Sources) {
    let Rilolcode { names, index, .. } = &*analysis;
    let used =
        usage.bindings.iter().map(|(span, it)| (*span, (names.of_binding[it], Access::Read)));
    let defined = index
        .definitions
        .iter()
        .filter_map(|(id, definition)| Some((definition.origin?.name, (id, Access::Write))));
    let mut indexer = Indexer {
        known: used.chain(defined).collect(),
        analysis,
        sources,
        callees: Vec::new(),
        loose_keywords: FxHashSet::default(),
        collected_keywords: FxHashSet::default(),
        spreads: false,
        strings: FxHashSet::default(),
    };
    for file in Vec::from_iter(indexer.analysis.notes.tokens.keys().copied()) {
        let tokens = indexer.analysis.tokens(file).to_vec();
        (0..tokens.len()).for_each(|at| indexer.token(&tokens, at));
        let Rilolcode { notes, index, .. } = &mut *indexer.analysis;
        index.tokens.extend(notes.comments(file, &sources[file]).map(|it| (it, Class::Comment)));
    }
    indexer.pin_names_that_text_may_hold();

    let Rilolcode { notes, index, .. } = analysis;
    index.blocks.extend(notes.constructs.iter().map(|it| it.inside).chain(notes.bodies.clone()));
}

#[derive(Clone, Copy)]
struct Callee {
    value: Value,
    /// Whether no assignment can put another function in its place.
    is_fixed: bool,
}

struct Indexer<'a> {
    analysis: &'a mut Rilolcode,
    sources: &'a Sources,
    /// The definitions, and the uses that the resolver has seen.
    known: FxHashMap<Span, (DefinitionId, Access)>,
    /// For each open parenthesis, what stands before it.
    callees: Vec<Callee>,
    /// The keyword arguments of calls whose function is not known for sure.
    loose_keywords: FxHashSet<&'a str>,
    /// The keyword arguments that name no parameter. A `**` parameter turns them into strings.
    collected_keywords: FxHashSet<&'a str>,
    /// Whether any call has a `**` argument.
    spreads: bool,
    strings: FxHashSet<&'a str>,
}

impl Indexer<'_> {
    fn token(&mut self, tokens: &[Token], at: usize) {
        let (Token { kind, span }, before) = (tokens[at], &tokens[..at]);
        let (previous, next) =
            (before.last().map(|it| it.kind), tokens.get(at + 1).map(|it| it.kind));
        let is_member = previous == Some('.'.into());
        let is_argument = next == Some('='.into()) && !self.callees.is_empty();
        let class = match kind {
            TokenKind::Name | TokenKind::Keyword(_) if previous == Some(USE.into()) => {
                Class::Name(Kind::Library)
            }
            _ if kind.is_name() => {
                let access = if is_target(tokens, at) { Access::Write } else { Access::Read };
                let reference = match self.known.get(&span) {
                    Some(&(id, Access::Write)) => Some((id, true, Access::Write)),
                    Some(&(id, Access::Read)) => Some((id, true, access)),
                    None if is_member => self.member(before, span).map(|(id, it)| (id, it, access)),
                    None if is_argument => self.parameter(span).map(|id| (id, true, access)),
                    None if kind == A.into() => None,
                    None => self.unresolved(span).map(|id| (id, true, access)),
                };
                if let Some((definition, is_exact, access)) = reference {
                    let reference = Reference { span, definition, is_exact, access };
                    return self.analysis.index.references.push(reference);
                }
                match self.sources.text(span) {
                    _ if is_member => Class::Name(Kind::Attribute),
                    _ if is_argument => Class::Name(Kind::Parameter),
                    "A" => Class::Keyword,
                    "j" => Class::Number,
                    _ => Class::Name(Kind::Variable),
                }
            }
            TokenKind::Keyword(TRUE | FALSE | NIL) => Class::Literal,
            TokenKind::Keyword(word) if names_type(word) && next != Some(DIVIDED.into()) => {
                Class::Type
            }
            TokenKind::Keyword(_) => Class::Keyword,
            TokenKind::Literal(LiteralKind::Number) => Class::Number,
            TokenKind::Literal(_) | TokenKind::FormatStart | TokenKind::FormatEnd => {
                self.strings.insert(self.sources.text(span).trim_matches(['"', '\'']));
                Class::String
            }
            TokenKind::Mark('(') => {
                let value = self.analysis.value_before(before);
                return self.callees.push(Callee { value, is_fixed: self.is_fixed(before) });
            }
            TokenKind::Mark('*') => {
                self.spreads |= previous == Some(kind) && !self.callees.is_empty();
                return;
            }
            TokenKind::Mark(')') => {
                self.callees.pop();
                return;
            }
            TokenKind::Newline if next.is_some_and(TokenKind::starts_statement) => {
                return self.callees.clear();
            }
            _ => return,
        };
        self.analysis.index.tokens.push((span, class));
    }

    /// The member at `span`, and whether that is the only one that it can be.
    fn member(&self, before: &[Token], span: Span) -> Option<(DefinitionId, bool)> {
        let Rilolcode { names, index, .. } = &*self.analysis;
        let name = self.sources.text(span);
        let owner = self.analysis.value_before(&before[..before.len() - 1]);
        let namesakes = names.members.get(name)?;
        let exact = names.member_of(owner, name, index);
        Some((exact.unwrap_or(namesakes[0]), exact.is_some() || namesakes.len() == 1))
    }

    /// Whether the name that ends these `tokens` always holds what its definition gave it.
    fn is_fixed(&self, tokens: &[Token]) -> bool {
        let Rilolcode { program, names, index, .. } = &*self.analysis;
        // A method comes after its object and a point.
        for token in tokens.iter().rev().step_by(2) {
            let Some(reference) = index.reference_at(token.span) else { break };
            let Definition { kind, name, .. } = &index.definitions[reference.definition];
            return match kind {
                Kind::Method if names.members[name].len() > 1 => continue,
                Kind::Attribute => false,
                Kind::Variable => program.interpret_counts.is_empty(),
                _ => true,
            };
        }
        false
    }

    /// The parameter that the keyword argument at `span` is for.
    fn parameter(&mut self, span: Span) -> Option<DefinitionId> {
        let (Rilolcode { program, names, .. }, name) = (&*self.analysis, self.sources.text(span));
        let Callee { value, is_fixed } = *self.callees.last()?;
        let function = function_called(value, program);
        if function.is_none() || !is_fixed {
            self.loose_keywords.insert(name);
        }
        let parameter = program.functions[function?].parameters.iter().find(|it| {
            matches!(it.kind, ParameterKind::Positional | ParameterKind::KeywordOnly)
                && *program.symbols[program.variables[it.variable].name] == *name
        });
        if parameter.is_none() {
            self.collected_keywords.insert(name);
        }
        Some(names.of_binding[&Binding::Variable(parameter?.variable)])
    }

    fn unresolved(&self, span: Span) -> Option<DefinitionId> {
        self.analysis.names.look_up(self.sources.text(span), span)
    }

    /// Keeps a name from being changed if the running program may reach it in another way.
    fn pin_names_that_text_may_hold(&mut self) {
        let Rilolcode { program, index, .. } = &mut *self.analysis;
        let interprets = !program.interpret_counts.is_empty();
        for definition in index.definitions.values_mut() {
            let name = definition.name.as_str();
            let (is_loose, is_collected) =
                (self.loose_keywords.contains(name), self.collected_keywords.contains(name));
            let reason = match definition.kind {
                Kind::Attribute | Kind::Method => continue,
                _ if interprets && self.strings.contains(name) => {
                    "a string holds that name, and `INTERPRET` may look it up"
                }
                Kind::Parameter if self.spreads && self.strings.contains(name) => {
                    "a string holds that name, and `**` may pass it as a keyword"
                }
                Kind::Parameter if self.spreads && is_collected => {
                    "a `**` parameter collects that keyword, and `**` may pass it on"
                }
                Kind::Parameter if is_loose => {
                    "a call passes that keyword to a function that is known only at run time"
                }
                _ if interprets && (is_loose || is_collected) => {
                    "a `**` parameter may collect that keyword, and `INTERPRET` may look it up"
                }
                _ => continue,
            };
            definition.pinned = Some(reason);
        }
    }
}

impl Rilolcode {
    /// What the operand that ends these `tokens` holds, if it ends with a name or is a literal.
    pub(super) fn value_before(&self, tokens: &[Token]) -> Value {
        let Some(&Token { kind, span }) = tokens.last() else { return Value::Unknown };
        match self.index.reference_at(span) {
            Some(reference) if reference.is_exact => self.names.values[reference.definition],
            _ if matches!(kind, TokenKind::Literal(LiteralKind::String) | TokenKind::FormatEnd) => {
                Value::String
            }
            _ => Value::Unknown,
        }
    }
}

fn names_type(word: Keyword) -> bool {
    word == BITSET || TYPES.iter().any(|(words, _)| words.contains(&word))
}

/// Whether a statement stores in the name at `at`, or in the member by that name.
fn is_target(tokens: &[Token], at: usize) -> bool {
    if matches!(tokens[at + 1].kind, TokenKind::Mark('.' | '[' | '(')) {
        return false;
    }
    let mut before = &tokens[..at];
    while let [rest @ .., owner, point] = before
        && owner.kind.is_name()
        && point.kind == '.'.into()
    {
        before = rest;
    }
    let mut before = before.iter().rev().map(|token| token.kind);
    match before.next() {
        Some(TokenKind::Keyword(SET | INCREASES | DECREASES | INPUT | GET)) => true,
        Some(TokenKind::Keyword(OF)) => before.take(3).eq([TYPE, THE, CHANGE].map(Into::into)),
        _ => false,
    }
}
