//! The parameters of the call at the cursor.

use super::Rilolcode;
use super::names::function_called;
use super::phrases::member;
use super::typed::{Bracket, Typed};
use crate::frontend::editor::{Definition, Kind, Signature};
use crate::frontend::rilolcode::token::{Keyword, Token};
use crate::frontend::rilolcode::tree::{Function, ParameterKind, Program};
use crate::frontend::rilolcode::warnings::Kind as Value;
use crate::source::{Sources, Span};

/// A parameter as a signature shows it.
struct Shown {
    name: String,
    text: String,
    kind: ParameterKind,
}

pub fn at(analysis: &Rilolcode, sources: &Sources, cursor: Span) -> Option<Signature> {
    let typed = Typed::new(analysis, sources, cursor);
    let mut calls =
        typed.brackets.iter().rev().filter(|it| typed.tokens[it.opening].kind == '('.into());
    calls.find_map(|bracket| {
        let callee = *typed.tokens[..bracket.opening].last()?;
        let (name, parameters, markdown) = described(analysis, sources, callee)?;
        let active = active(&parameters, bracket, analysis.tokens(cursor.file), sources);
        let mut pieces = vec![format!("{name}(")];
        for parameter in parameters {
            pieces.extend([parameter.text, ", ".into()]);
        }
        let end = pieces.last_mut()?;
        *end = format!("{})", end.trim_end_matches(", "));
        Some(Signature { pieces, active, markdown })
    })
}

/// The name and the parameters of what `callee` names, and the manual's line on it.
fn described(
    analysis: &Rilolcode,
    sources: &Sources,
    callee: Token,
) -> Option<(String, Vec<Shown>, Option<String>)> {
    let Rilolcode { program, names, index, .. } = analysis;
    if callee.kind == Keyword::RANGE.into() {
        let markdown = "Counts from `first` to `last`, both included. The step is optional.";
        return Some(("RANGE".into(), of_form("(first, last, step)")?, Some(markdown.into())));
    }
    let id = index.reference_at(callee.span)?.definition;
    let Definition { name, kind, origin, markdown, .. } = &index.definitions[id];
    let parameters = match (names.values[id], function_called(names.values[id], program)) {
        (_, Some(function)) => of_function(&program.functions[function], program, sources),
        (Value::Class(_), None) => Vec::new(),
        (Value::Library(item), _) => {
            Vec::from_iter(item.parameters().into_iter().map(|(name, text)| Shown {
                name: name.into(),
                text,
                kind: ParameterKind::Positional,
            }))
        }
        _ if *kind == Kind::Method && origin.is_none() => of_form(member(name)?.form)?,
        _ => return None,
    };
    // The signature stands for the form that the manual's line starts with.
    let meaning = markdown.as_ref().and_then(|it| Some(it.split_once("\n\n")?.1.into()));
    Some((name.clone(), parameters, meaning))
}

/// The parameters in a `form` such as `.APPEND(x)`.
fn of_form(form: &str) -> Option<Vec<Shown>> {
    let names = form.split_once('(')?.1.trim_end_matches(')').split_terminator(", ");
    let kind = ParameterKind::Positional;
    Some(names.map(|name| Shown { name: name.into(), text: name.into(), kind }).collect())
}

/// A method's are shown without `SELF`.
fn of_function(function: &Function, program: &Program, sources: &Sources) -> Vec<Shown> {
    let parameters = function.parameters.iter().skip(function.class.is_some().into());
    Vec::from_iter(parameters.map(|parameter| {
        let name = sources.text(program.variables[parameter.variable].span);
        let text = match (parameter.kind, &parameter.default) {
            (ParameterKind::Rest, _) => format!("*{name}"),
            (ParameterKind::KeywordRest, _) => format!("**{name}"),
            (_, Some(default)) => format!("{name}={}", sources.text(default.span)),
            (_, None) => name.into(),
        };
        Shown { name: name.into(), text, kind: parameter.kind }
    }))
}

/// The parameter that gets the argument at the cursor.
fn active(
    parameters: &[Shown],
    call: &Bracket,
    tokens: &[Token],
    sources: &Sources,
) -> Option<usize> {
    let of_kind = |kind| parameters.iter().position(|parameter| parameter.kind == kind);
    let mut argument = tokens[call.item..].iter().filter(|token| !token.span.range().is_empty());
    if let (Some(name), Some(sign)) = (argument.next(), argument.next())
        && sign.kind == '='.into()
    {
        let named = parameters.iter().position(|it| it.name == sources.text(name.span));
        return named.or(of_kind(ParameterKind::KeywordRest));
    }
    match parameters.get(call.items_before) {
        Some(Shown { kind: ParameterKind::Positional, .. }) => Some(call.items_before),
        _ => of_kind(ParameterKind::Rest),
    }
}
