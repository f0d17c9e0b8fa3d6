//! The core's answers in the protocol's types.

use gen_lsp_types::{self as lsp, CompletionItemKind, SymbolKind};

use super::abilities::Abilities;
use crate::frontend::editor::{Class, Completions, Kind, Signature};
use crate::ide::{Position, Program, Range, Symbol, Token};

/// The semantic tokens' types and modifiers. Messages give their numbers.
pub const TOKEN_TYPES: [&str; 14] = [
    "keyword",
    "operator",
    "type",
    "enumMember",
    "number",
    "string",
    "comment",
    "variable",
    "parameter",
    "function",
    "class",
    "property",
    "method",
    "namespace",
];
pub const TOKEN_MODIFIERS: [&str; 3] = ["declaration", "readonly", "defaultLibrary"];

fn token_type(class: Class) -> &'static str {
    match class {
        Class::Keyword => "keyword",
        Class::Operator => "operator",
        Class::Type => "type",
        Class::Literal => "enumMember",
        Class::Number => "number",
        Class::String => "string",
        Class::Comment => "comment",
        Class::Name(Kind::Variable | Kind::Constant) => "variable",
        Class::Name(Kind::Parameter) => "parameter",
        Class::Name(Kind::Function | Kind::Label) => "function",
        Class::Name(Kind::Class) => "class",
        Class::Name(Kind::Attribute) => "property",
        Class::Name(Kind::Method) => "method",
        Class::Name(Kind::Library) => "namespace",
    }
}

pub fn position(lsp::Position { line, character }: lsp::Position) -> Position {
    Position { line, column: character }
}

pub fn positions(range: lsp::Range) -> Range {
    [range.start, range.end].map(position)
}

pub fn range(range: Range) -> lsp::Range {
    let [start, end] =
        range.map(|Position { line, column }| lsp::Position { line, character: column });
    lsp::Range { start, end }
}

/// Each token's place is given by its distance from the one before.
pub fn tokens(program: &Program, tokens: Vec<Token>) -> lsp::SemanticTokens {
    let mut previous = Position::default();
    let data = tokens.into_iter().map(|Token { span, class, is_definition, is_built_in }| {
        let [start, end] = program.range(span);
        let previous = std::mem::replace(&mut previous, start);
        let modifiers = [is_definition, class == Class::Name(Kind::Constant), is_built_in];
        let number = TOKEN_TYPES.iter().position(|&name| name == token_type(class));
        lsp::SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.column
                - if start.line == previous.line { previous.column } else { 0 },
            length: end.column - start.column,
            token_type: number.expect("every type is listed") as u32,
            token_modifiers_bitset: modifiers
                .iter()
                .rfold(0, |bits, &is| bits << 1 | u32::from(is)),
        }
    });
    lsp::SemanticTokens { result_id: None, data: data.collect() }
}

#[expect(deprecated, reason = "the type has no default, so that field too must be given")]
pub fn symbols(program: &Program, list: Vec<Symbol>) -> Vec<lsp::DocumentSymbol> {
    Vec::from_iter(list.into_iter().map(|Symbol { definition, origin, children }| {
        lsp::DocumentSymbol {
            name: definition.name.clone(),
            kind: match definition.kind {
                Kind::Variable | Kind::Parameter => SymbolKind::Variable,
                Kind::Constant => SymbolKind::Constant,
                Kind::Function | Kind::Label => SymbolKind::Function,
                Kind::Class => SymbolKind::Class,
                Kind::Attribute => SymbolKind::Field,
                Kind::Method => SymbolKind::Method,
                Kind::Library => SymbolKind::Module,
            },
            range: range(program.range(origin.extent)),
            selection_range: range(program.range(origin.name)),
            children: Some(symbols(program, children)),
            detail: None,
            tags: None,
            deprecated: None,
        }
    }))
}

/// The `nested` symbols of the file at `uri` in one list, each with the name of its `container`.
#[expect(deprecated, reason = "the type has no default, so that field too must be given")]
pub fn flat_symbols(
    nested: Vec<lsp::DocumentSymbol>,
    container: Option<&str>,
    uri: &lsp::Uri,
) -> Vec<lsp::SymbolInformation> {
    let mut flat = Vec::new();
    for lsp::DocumentSymbol { name, kind, range, children, .. } in nested {
        let inner = flat_symbols(children.unwrap_or_default(), Some(&name), uri);
        let container_name = container.map(String::from);
        flat.push(lsp::SymbolInformation {
            base_symbol_information: lsp::BaseSymbolInformation {
                name,
                kind,
                tags: None,
                container_name,
            },
            location: lsp::Location { uri: uri.clone(), range },
            deprecated: None,
        });
        flat.extend(inner);
    }
    flat
}

pub fn completions(
    program: &Program,
    Completions { replaces, items }: Completions,
    abilities: Abilities,
) -> Vec<lsp::CompletionItem> {
    let range = range(program.range(replaces));
    Vec::from_iter(items.into_iter().enumerate().map(|(rank, item)| lsp::CompletionItem {
        label: item.label,
        kind: Some(match item.class {
            Class::Name(Kind::Constant) if abilities.later_completion_kinds => {
                CompletionItemKind::Constant
            }
            Class::Name(Kind::Variable | Kind::Parameter | Kind::Constant) => {
                CompletionItemKind::Variable
            }
            Class::Name(Kind::Function | Kind::Label) => CompletionItemKind::Function,
            Class::Name(Kind::Class) => CompletionItemKind::Class,
            Class::Name(Kind::Attribute) => CompletionItemKind::Field,
            Class::Name(Kind::Method) => CompletionItemKind::Method,
            Class::Name(Kind::Library) => CompletionItemKind::Module,
            _ => CompletionItemKind::Keyword,
        }),
        documentation: item.markdown.map(|it| abilities.completion.documentation(it)),
        sort_text: Some(format!("{rank:06}")),
        filter_text: Some(item.text.clone()),
        text_edit: Some(lsp::TextEdit { range, new_text: item.text }.into()),
        ..Default::default()
    }))
}

pub fn signature(
    Signature { pieces, active, markdown }: Signature,
    abilities: Abilities,
) -> lsp::SignatureHelp {
    let (mut parameters, mut start) = (Vec::new(), 0);
    for (number, piece) in pieces.iter().enumerate() {
        let end = start + piece.encode_utf16().count() as u32;
        if number % 2 == 1 {
            let label = match abilities.parameter_offsets {
                true => lsp::ParameterInformationLabel::Tuple((start, end)),
                false => lsp::ParameterInformationLabel::String(piece.clone()),
            };
            parameters.push(lsp::ParameterInformation { label, documentation: None });
        }
        start = end;
    }
    let active = active.filter(|&number| number < parameters.len());
    let only = lsp::SignatureInformation {
        label: pieces.concat(),
        documentation: markdown.map(|it| abilities.signature.documentation(it)),
        // An editor marks the first parameter if it is given no other, so then it gets none at all.
        parameters: active.map(|_| parameters),
        active_parameter: None,
    };
    lsp::SignatureHelp {
        signatures: vec![only],
        active_signature: Some(0),
        active_parameter: active.map(|number| lsp::ActiveParameter::Int(number as u32)),
    }
}
