//! The requests that the server answers.

use gen_lsp_types::{self as lsp, LspRequestMethod as Method};
use lsp_server::ErrorCode;
use serde_json::{Value, from_value, json};

use super::{Refusal, Server, convert};
use crate::Files;
use crate::frontend::editor::Access;
use crate::ide::{Occurrences, Position, Program, View};
use crate::source::{Edit, SourceFile, Span};

type Answer<T> = Result<T, Refusal>;

fn failure(why: impl Into<String>) -> Refusal {
    Refusal(ErrorCode::RequestFailed, why.into())
}

impl Server {
    pub(super) fn answer(&mut self, method: &str, params: Value) -> Answer<Value> {
        Ok(match Method::from(method) {
            Method::TextDocumentCodeAction => json!(self.code_actions(&from_value(params)?)),
            Method::TextDocumentCompletion => json!(self.completions(&from_value(params)?)),
            Method::TextDocumentDefinition => json!(self.definitions(&from_value(params)?)),
            Method::TextDocumentDocumentHighlight => json!(self.highlights(&from_value(params)?)),
            Method::TextDocumentDocumentSymbol => json!(self.symbols(&from_value(params)?)),
            Method::TextDocumentFoldingRange => json!(self.folds(&from_value(params)?)),
            Method::TextDocumentFormatting => {
                json!(self.format(&from_value(params["textDocument"].clone())?)?)
            }
            Method::TextDocumentHover => json!(self.hover(&from_value(params)?)),
            Method::TextDocumentInlayHint => json!(self.inlay_hints(&from_value(params)?)),
            Method::TextDocumentPrepareRename => json!(self.prepare_rename(&from_value(params)?)?),
            Method::TextDocumentReferences => json!(self.references(&from_value(params)?)),
            Method::TextDocumentRename => json!(self.rename(&from_value(params)?)?),
            Method::TextDocumentSemanticTokensFull => json!(self.tokens(&from_value(params)?)),
            Method::TextDocumentSignatureHelp => json!(self.signature(&from_value(params)?)),
            Method::WorkspaceExecuteCommand => json!(self.execute(from_value(params)?)?),
            _ => {
                return Err(Refusal(
                    ErrorCode::MethodNotFound,
                    format!("unknown method `{method}`"),
                ));
            }
        })
    }

    /// `None` if the document is not open, or is no program. Its diagnostics say why.
    pub(super) fn view(&mut self, document: &lsp::TextDocumentIdentifier) -> Option<View> {
        let path = self.path(&document.uri);
        self.workspace.document(&path)?;
        self.workspace.view(&path).ok()
    }

    fn place(&mut self, params: &lsp::TextDocumentPositionParams) -> Option<(View, Position)> {
        Some((self.view(&params.text_document)?, convert::position(params.position)))
    }

    pub(super) fn location(&self, program: &Program, span: Span) -> lsp::Location {
        lsp::Location {
            uri: self.uri(program.path(span)),
            range: convert::range(program.range(span)),
        }
    }

    pub(super) fn text_edit(&self, program: &Program, Edit { span, text }: &Edit) -> lsp::TextEdit {
        let document = self.workspace.document(program.path(*span)).filter(|_| text.contains('\n'));
        let line_end = document.map_or("\n", |it| SourceFile::line_end_of(it.text.as_bytes()));
        lsp::TextEdit {
            range: convert::range(program.range(*span)),
            new_text: text.replace('\n', line_end),
        }
    }

    fn completions(
        &mut self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<Vec<lsp::CompletionItem>> {
        let (view, position) = self.place(params)?;
        Some(convert::completions(&view.program, view.completions(position)?, self.abilities))
    }

    fn definitions(
        &mut self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<Vec<lsp::Location>> {
        let (view, position) = self.place(params)?;
        let used = view.used_file(position).map(|path| self.workspace.host.canonical(&path));
        let used =
            used.and_then(|path| view.program.file_at(&path)).map(|file| Span::new(file, 0..0));
        let spans = view.definitions(position).into_iter().chain(used);
        Some(spans.map(|span| self.location(&view.program, span)).collect())
    }

    fn highlights(
        &mut self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<Vec<lsp::DocumentHighlight>> {
        let (view, position) = self.place(params)?;
        let highlights = view.highlights(position).into_iter().map(|it| lsp::DocumentHighlight {
            range: convert::range(view.program.range(it.span)),
            kind: Some(match it.access {
                Access::Read => lsp::DocumentHighlightKind::Read,
                Access::Write => lsp::DocumentHighlightKind::Write,
            }),
        });
        Some(highlights.collect())
    }

    fn symbols(
        &mut self,
        params: &lsp::DocumentSymbolParams,
    ) -> Option<lsp::DocumentSymbolResponse> {
        let view = self.view(&params.text_document)?;
        let nested = convert::symbols(&view.program, view.symbols());
        Some(if self.abilities.nested_symbols {
            nested.into()
        } else {
            convert::flat_symbols(nested, None, &params.text_document.uri).into()
        })
    }

    fn folds(&mut self, params: &lsp::FoldingRangeParams) -> Option<Vec<lsp::FoldingRange>> {
        let folds =
            self.view(&params.text_document)?.folds().into_iter().map(|fold| lsp::FoldingRange {
                start_line: fold.first,
                end_line: fold.last,
                kind: fold.is_comment.then_some(lsp::FoldingRangeKind::Comment),
                ..Default::default()
            });
        Some(folds.collect())
    }

    fn format(
        &mut self,
        document: &lsp::TextDocumentIdentifier,
    ) -> Answer<Option<Vec<lsp::TextEdit>>> {
        let Some(View { program, file }) = self.view(document) else { return Ok(None) };
        let edits = self.workspace.format(&program.sources[file].path).map_err(|errors| {
            let Some(error) = errors.first() else { return failure("cannot format the file") };
            let line =
                error.labels.first().map(|it| program.range(Span { file, ..it.span })[0].line + 1);
            failure(line.map_or(error.message.clone(), |line| {
                format!(
                    "cannot format a file with a syntax error; on line {line}: {}",
                    error.message
                )
            }))
        })?;
        let in_program = |edit: Edit| Edit { span: Span { file, ..edit.span }, ..edit };
        Ok(Some(
            edits.into_iter().map(|edit| self.text_edit(&program, &in_program(edit))).collect(),
        ))
    }

    fn hover(&mut self, params: &lsp::TextDocumentPositionParams) -> Option<lsp::Hover> {
        let (view, position) = self.place(params)?;
        let hover = view.hover(position)?;
        let range = Some(convert::range(view.program.range(hover.span)));
        Some(lsp::Hover { contents: self.abilities.hover.content(hover.markdown).into(), range })
    }

    fn inlay_hints(&mut self, params: &lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
        let view = self.view(&params.text_document)?;
        let hints = view.inlay_hints(convert::positions(params.range)).into_iter().map(|hint| {
            let location = hint.target.map(|target| self.location(&view.program, target));
            let label =
                lsp::InlayHintLabelPart { value: hint.text, location, ..Default::default() };
            lsp::InlayHint {
                position: convert::range(view.program.range(hint.place)).start,
                label: vec![label].into(),
                padding_left: Some(true),
                kind: None,
                text_edits: None,
                tooltip: None,
                padding_right: None,
                data: None,
            }
        });
        Some(hints.collect())
    }

    fn prepare_rename(
        &mut self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Answer<Option<lsp::Range>> {
        let Some((view, position)) = self.place(params) else { return Ok(None) };
        Ok(Some(convert::range(view.program.range(view.renamable(position).map_err(failure)?))))
    }

    fn references(&mut self, params: &lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
        let (view, position) = self.fresh_place(&params.text_document_position_params)?;
        let mut locations = Vec::new();
        for (path, places) in self.workspace.references(&view, position) {
            let wanted = places
                .values()
                .filter(|it| params.context.include_declaration || !it.is_definition);
            locations.extend(
                wanted.map(|it| lsp::Location {
                    uri: self.uri(&path),
                    range: convert::range(it.range),
                }),
            );
        }
        Some(locations)
    }

    fn rename(&mut self, params: &lsp::RenameParams) -> Answer<Option<lsp::WorkspaceEdit>> {
        let Some((view, position)) = self.fresh_place(&params.text_document_position_params) else {
            return Ok(None);
        };
        let places: Occurrences =
            self.workspace.rename(&view, position, &params.new_name).map_err(failure)?;
        let edit = |range| lsp::TextEdit {
            range: convert::range(range),
            new_text: params.new_name.clone(),
        };
        let changes = places.iter().map(|(path, places)| {
            (self.uri(path), places.values().map(|place| edit(place.range)).collect())
        });
        Ok(Some(lsp::WorkspaceEdit { changes: Some(changes.collect()), ..Default::default() }))
    }

    /// For an answer with places in saved files, which may have changed without notice.
    fn fresh_place(
        &mut self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<(View, Position)> {
        self.workspace.forget_saved_files();
        self.is_stale = true;
        self.place(params)
    }

    fn tokens(&mut self, params: &lsp::SemanticTokensParams) -> Option<lsp::SemanticTokens> {
        let view = self.view(&params.text_document)?;
        Some(convert::tokens(&view.program, view.tokens()))
    }

    fn signature(
        &mut self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Option<lsp::SignatureHelp> {
        let (view, position) = self.place(params)?;
        Some(convert::signature(view.signature(position)?, self.abilities))
    }
}
