//! Answers the playground's requests. Its page is built with it, so none of this is a stable interface.
//!
//! `playground/src/protocol.ts` has the types of the requests and the answers, which are JSON.

mod steps;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use crate::backend::wasm;
use crate::frontend::Tree;
use crate::frontend::editor::{Class, Kind};
use crate::frontend::probes::Observer;
use crate::ide::{Document, Host, Position, Program, View, Workspace};
use crate::source::{Sources, Span};
use crate::{
    Checked, Diagnostic, Files, Language, NoFiles, Options, Output, Severity, api, diagnostic,
    pipeline,
};

/// Gives the JSON of the answer, and the bytes of a file if one was asked for and could be made.
pub fn answer(request: &[u8], runtime: &[u8]) -> (String, Vec<u8>) {
    let mut file = Vec::new();
    let request = serde_json::from_slice(request).unwrap_or_default();
    let answer = Request::read(&request).and_then(|it| it.answer(runtime, &mut file));
    (answer.unwrap_or_default().to_string(), file)
}

#[derive(Clone, Copy)]
enum Ask {
    Analyse,
    Assemble,
    Hover,
    Complete,
    Format,
    /// Which other language the text is in, if it is not in its own.
    Recognise,
    Text(Output),
    File(File),
}

#[derive(Clone, Copy, PartialEq)]
enum File {
    Module(wasm::Host),
    /// A module to step through.
    Steps,
    Html,
}

impl Ask {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "analyse" => Self::Analyse,
            "assemble" => Self::Assemble,
            "hover" => Self::Hover,
            "complete" => Self::Complete,
            "format" => Self::Format,
            "recognise" => Self::Recognise,
            "listing" => Self::Text(Output::Ast),
            "ir" => Self::Text(Output::Ir),
            "graph" => Self::Text(Output::Dot),
            "module" => Self::File(File::Module(wasm::Host::Page)),
            "download" => Self::File(File::Module(wasm::Host::Wasi)),
            "steps" => Self::File(File::Steps),
            "html" => Self::File(File::Html),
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
        let ask = Ask::named(json["ask"].as_str()?)?;
        let number = |name: &str| json["position"][name].as_u64().unwrap_or(0) as u32;
        let is_stepped = matches!(ask, Ask::File(File::Steps));
        Some(Self {
            ask,
            text: json["text"].as_str()?,
            position: Position { line: number("line"), column: number("column") },
            path: Path::new("program").with_extension(language.extensions[0]),
            options: Options {
                language: Some(language),
                compat: json["compat"] == true,
                optimise: !is_stepped,
                observer: is_stepped.then_some(Observer::Page),
                ..Options::default()
            },
        })
    }

    fn answer(&self, runtime: &[u8], file: &mut Vec<u8>) -> Option<Json> {
        Some(match self.ask {
            Ask::Assemble => {
                let assembled = crate::assemble(&self.path, self.text, &self.options);
                json!({ "text": assembled.text(), "messages": messages(assembled.diagnostics()) })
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
            Ask::Recognise => {
                let found = api::identify::program(Path::new(""), self.text.into(), None).ok()?.1;
                let own = self.options.language?;
                let is_wrong = found.name != own.name && !(own.recognises)(self.text);
                is_wrong.then_some(found.name).into()
            }
            Ask::Text(output) => {
                let (bytes, messages) = self.compile(|checked| checked.compile(output));
                json!({ "text": bytes.as_deref().map(String::from_utf8_lossy), "messages": messages })
            }
            Ask::File(kind) => {
                let mut steps = Json::Null;
                let (bytes, messages) = self.compile(|checked| {
                    checked.finish(|tree, sources, options| {
                        if kind == File::Steps {
                            steps = steps::describe(&*tree, sources, options);
                        }
                        kind.compile(tree, sources, options, runtime)
                    })
                });
                *file = bytes.unwrap_or_default();
                json!({ "messages": messages, "steps": steps })
            }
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

    /// Gives the result, unless there are errors, and the messages.
    fn compile(
        &self,
        finish: impl FnOnce(Checked) -> Result<Vec<u8>, Diagnostic>,
    ) -> (Option<Vec<u8>>, Json) {
        let checked = crate::check(&self.path, self.text, &self.options, &mut NoFiles);
        let so_far = messages(checked.diagnostics());
        match (!checked.has_errors()).then(|| finish(checked)) {
            None => (None, so_far),
            Some(Ok(bytes)) => (Some(bytes), so_far),
            Some(Err(error)) => (None, messages(&[error])),
        }
    }
}

impl File {
    fn compile(
        self,
        tree: Box<dyn Tree>,
        sources: &Sources,
        options: &Options,
        runtime: &[u8],
    ) -> Result<Vec<u8>, diagnostic::Diagnostic> {
        let host = match self {
            Self::Module(host) => host,
            Self::Steps => wasm::Host::Page,
            Self::Html => return pipeline::compile_to_page(tree, sources, options, runtime),
        };
        pipeline::compile_to_wasm(tree, sources, options, runtime, host)
    }
}

/// The errors and the warnings, as the command line prints them.
fn messages(all: &[Diagnostic]) -> Json {
    let printed = |are_errors: bool| {
        let chosen = all.iter().filter(|it| (it.severity() == Severity::Error) == are_errors);
        Vec::from_iter(chosen.map(Diagnostic::to_string)).join("\n")
    };
    json!({ "errors": printed(true), "warnings": printed(false) })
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
