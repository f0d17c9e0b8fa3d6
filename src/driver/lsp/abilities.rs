//! What the editor has declared that it understands.

use gen_lsp_types::{self as lsp, MarkupKind};
use serde_json::Value;

/// The default is an editor that declares nothing.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub hover: Markup,
    pub completion: Markup,
    pub signature: Markup,
    /// Kinds of completion beyond those of the protocol's first version.
    pub later_completion_kinds: bool,
    pub parameter_offsets: bool,
    pub nested_symbols: bool,
    pub prepare_rename: bool,
    /// `None` if it has no way to take them.
    pub fixes: Option<Fixes>,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub diagnostic_versions: bool,
    pub file_watchers: bool,
}

#[derive(Clone, Copy, Default)]
pub enum Markup {
    #[default]
    Plain,
    Markdown,
}

/// How quick fixes reach the editor.
#[derive(Clone, Copy)]
pub enum Fixes {
    /// Each carries its edit.
    Literals { can_be_preferred: bool },
    /// The editor sends the chosen one back, and is then asked to apply its edit.
    Commands,
}

impl Abilities {
    /// Whatever is missing or malformed among the `capabilities` counts as not declared.
    pub fn declared(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let (completion, actions) = (&document["completion"], &document["codeAction"]);
        let signature = &document["signatureHelp"]["signatureInformation"];
        let diagnostics = &document["publishDiagnostics"];
        let fixes = if actions["codeActionLiteralSupport"].is_object() {
            Some(Fixes::Literals { can_be_preferred: actions["isPreferredSupport"] == true })
        } else {
            (workspace["applyEdit"] == true).then_some(Fixes::Commands)
        };
        Self {
            hover: Markup::preferred(&document["hover"]["contentFormat"]),
            completion: Markup::preferred(&completion["completionItem"]["documentationFormat"]),
            signature: Markup::preferred(&signature["documentationFormat"]),
            later_completion_kinds: completion["completionItemKind"]["valueSet"].is_array(),
            parameter_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            prepare_rename: document["rename"]["prepareSupport"] == true,
            fixes,
            related_information: diagnostics["relatedInformation"] == true,
            diagnostic_tags: diagnostics["tagSupport"]["valueSet"].is_array(),
            diagnostic_versions: diagnostics["versionSupport"] == true,
            file_watchers: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
        }
    }
}

impl Markup {
    /// The editor lists its `formats` from the best down.
    fn preferred(formats: &Value) -> Self {
        if formats[0] == "markdown" { Self::Markdown } else { Self::Plain }
    }

    pub fn content(self, markdown: String) -> lsp::MarkupContent {
        match self {
            Self::Markdown => lsp::MarkupContent { kind: MarkupKind::Markdown, value: markdown },
            Self::Plain => {
                lsp::MarkupContent { kind: MarkupKind::PlainText, value: without_fences(&markdown) }
            }
        }
    }

    pub fn documentation(self, markdown: String) -> lsp::Documentation {
        match self {
            Self::Markdown => self.content(markdown).into(),
            Self::Plain => lsp::Documentation::String(without_fences(&markdown)),
        }
    }
}

/// The only other markup in these texts is `code`, which esoc's messages have too.
fn without_fences(markdown: &str) -> String {
    let mut open = None;
    let lines = markdown.lines().filter(|line| {
        let ticks = line.len() - line.trim_start_matches('`').len();
        let is_fence = open.map_or(ticks >= 3, |length| ticks == length);
        if is_fence {
            open = open.xor(Some(ticks));
        }
        !is_fence
    });
    Vec::from_iter(lines).join("\n")
}
