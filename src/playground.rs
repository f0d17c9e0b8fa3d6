//! Answers the playground's requests. Its page is built with it, so none of this is a stable interface.
//!
//! `playground/src/protocol.ts` has the types of the requests and the answers, which are JSON.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use crate::frontend::editor::{Class, Kind};
use crate::ide::{Document, Host, Position, Program, View, Workspace};
use crate::source::Span;
use crate::{
    Checked, Diagnostic, Files, Language, NoFiles, Options, Output, Severity, diagnostic, pipeline,
};

/// As much as a phone is likely to grant a tab.
const MOST_MEMORY: u32 = 512 << 20;

/// Gives the JSON of the answer, and a WebAssembly module if one was asked for and could be made.
pub fn answer(request: &[u8], runtime: &[u8]) -> (String, Vec<u8>) {
    let mut module = Vec::new();
    let request = serde_json::from_slice(request).unwrap_or_default();
    let answer = Request::read(&request).and_then(|it| it.answer(runtime, &mut module));
    (answer.unwrap_or_default().to_string(), module)
}

#[derive(Clone, Copy)]
enum Ask {
    Analyse,
    Assemble,
    Hover,
    Complete,
    Format,
    Text(Output),
    /// One that polls the page runs only there. Any WASI host runs the other.
    Module {
        polls_page: bool,
    },
}

impl Ask {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "analyse" => Self::Analyse,
            "assemble" => Self::Assemble,
            "hover" => Self::Hover,
            "complete" => Self::Complete,
            "format" => Self::Format,
            "listing" => Self::Text(Output::Ast),
            "ir" => Self::Text(Output::Ir),
            "graph" => Self::Text(Output::Dot),
            "module" => Self::Module { polls_page: true },
            "download" => Self::Module { polls_page: false },
            _ => return None,
        })
    }
}

struct Request<'a> {
    ask: Ask,
    text: &'a str,
    position: Position,
    path: PathBuf,
    options: Options,
}

impl<'a> Request<'a> {
    fn read(json: &'a Json) -> Option<Self> {
        let language = Language::named(json["language"].as_str()?)?;
        let number = |name: &str| json["position"][name].as_u64().unwrap_or(0) as u32;
        Some(Self {
            ask: Ask::named(json["ask"].as_str()?)?,
            text: json["text"].as_str()?,
            position: Position { line: number("line"), column: number("column") },
            path: Path::new("program").with_extension(language.extensions[0]),
            options: Options { language: Some(language), ..Options::default() },
        })
    }

    fn answer(&self, runtime: &[u8], module: &mut Vec<u8>) -> Option<Json> {
        Some(match self.ask {
            Ask::Assemble => {
                json!({ "text": crate::assemble(&self.path, self.text, &self.options).text() })
            }
            Ask::Analyse => self.view().map_or_else(
                |error| json!({ "problems": [problem(&error, None)] }),
                |view| analysis(&view),
            ),
            Ask::Hover => {
                let view = self.view().ok()?;
                let hover = view.hover(self.position)?;
                json!({ "range": range(&view.program, hover.span), "markdown": hover.markdown })
            }
            Ask::Complete => completions(&self.view().ok()?, self.position)?,
            Ask::Format => {
                let edits = self.workspace().format(&self.path).ok()?;
                let view = self.view().ok()?;
                edits.iter().map(|edit| json!({ "range": range(&view.program, edit.span), "text": edit.text })).collect()
            }
            Ask::Text(output) => match self.compile(|checked| checked.compile(output)) {
                Ok(bytes) => json!({ "text": String::from_utf8_lossy(&bytes) }),
                Err(errors) => json!({ "errors": errors }),
            },
            Ask::Module { polls_page } => match self.module(runtime, polls_page) {
                Ok(bytes) => {
                    *module = bytes;
                    json!({})
                }
                Err(errors) => json!({ "errors": errors }),
            },
        })
    }

    fn workspace(&self) -> Workspace<Nowhere> {
        let mut workspace = Workspace::new(Nowhere, self.options.dialect());
        workspace.open(
            self.path.clone(),
            Document { text: self.text.into(), language: self.options.language },
        );
        workspace
    }

    fn view(&self) -> Result<View, diagnostic::Diagnostic> {
        self.workspace().view(&self.path)
    }

    fn module(&self, runtime: &[u8], polls_page: bool) -> Result<Vec<u8>, String> {
        self.compile(|checked| {
            checked.finish(|tree, sources, options| {
                pipeline::compile_to_wasm(tree, sources, options, runtime, MOST_MEMORY, polls_page)
            })
        })
    }

    /// Fails with the errors, as the command line prints them.
    fn compile(
        &self,
        finish: impl FnOnce(Checked) -> Result<Vec<u8>, Diagnostic>,
    ) -> Result<Vec<u8>, String> {
        let errors = |all: &[Diagnostic]| {
            let errors = all.iter().filter(|it| it.severity() == Severity::Error);
            Vec::from_iter(errors.map(Diagnostic::to_string)).join("\n")
        };
        let checked = crate::check(&self.path, self.text, &self.options, &mut NoFiles);
        if checked.has_errors() {
            return Err(errors(checked.diagnostics()));
        }
        finish(checked).map_err(|error| error.to_string())
    }
}

fn analysis(view: &View) -> Json {
    let program = &view.program;
    let problems = program
        .diagnostics
        .iter()
        .map(|it| problem(it, it.labels.first().map(|label| range(program, label.span))));
    let tokens = view
        .tokens()
        .into_iter()
        .map(|token| json!({ "range": range(program, token.span), "kind": kind(token.class) }));
    json!({ "problems": Vec::from_iter(problems), "tokens": Vec::from_iter(tokens) })
}

fn problem(diagnostic: &diagnostic::Diagnostic, range: Option<Json>) -> Json {
    let severity = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
    json!({ "range": range, "severity": severity, "message": diagnostic.message, "hint": diagnostic.hint })
}

fn completions(view: &View, position: Position) -> Option<Json> {
    let completions = view.completions(position)?;
    let items = completions.items.iter().map(|item| {
        json!({ "label": item.label, "text": item.text, "kind": kind(item.class), "markdown": item.markdown })
    });
    Some(
        json!({ "range": range(&view.program, completions.replaces), "items": Vec::from_iter(items) }),
    )
}

fn range(program: &Program, span: Span) -> Json {
    positions(program.range(span))
}

fn positions(range: [Position; 2]) -> Json {
    range
        .iter()
        .map(|Position { line, column }| json!({ "line": line, "column": column }))
        .collect()
}

/// CodeMirror's names, where it has one.
fn kind(class: Class) -> &'static str {
    match class {
        Class::Keyword | Class::Operator => "keyword",
        Class::Type | Class::Name(Kind::Class | Kind::Library) => "type",
        Class::Literal | Class::Number => "constant",
        Class::String => "text",
        Class::Comment => "comment",
        Class::Name(Kind::Function | Kind::Method | Kind::Label) => "function",
        Class::Name(Kind::Attribute) => "property",
        Class::Name(Kind::Variable | Kind::Constant | Kind::Parameter) => "variable",
    }
}

/// A page has no files but the one being edited.
struct Nowhere;

impl Files for Nowhere {
    fn read(&mut self, _: &Path) -> io::Result<Vec<u8>> {
        Err(ErrorKind::NotFound.into())
    }
}

impl Host for Nowhere {
    fn neighbours(&mut self, _: &[&Path]) -> Vec<PathBuf> {
        Vec::new()
    }
}
