//! Quick fixes, in the form that the editor takes.

use std::collections::HashMap;

use gen_lsp_types::{self as lsp, CodeActionResponse};
use lsp_server::ErrorCode;
use serde_json::{from_value, json};

use super::abilities::Fixes;
use super::{Refusal, Server, convert};

/// The command whose one argument is a fix's edit.
pub const APPLY_FIX: &str = "esoc.applyFix";

impl Server {
    pub(super) fn code_actions(
        &mut self,
        params: &lsp::CodeActionParams,
    ) -> Option<Vec<CodeActionResponse>> {
        let (form, kind) = (self.abilities.fixes?, lsp::CodeActionKind::QuickFix);
        params.context.only.as_ref().is_none_or(|kinds| kinds.contains(&kind)).then_some(())?;
        let view = self.view(&params.text_document)?;
        let actions = view.quick_fixes(convert::positions(params.range)).map(|fix| {
            let uri = self.uri(view.program.path(fix.edit.span));
            let changes = HashMap::from([(uri, vec![self.text_edit(&view.program, fix.edit)])]);
            let edit = lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() };
            match form {
                Fixes::Literals { can_be_preferred } => {
                    CodeActionResponse::CodeAction(lsp::CodeAction {
                        title: fix.title,
                        kind: Some(kind.clone()),
                        diagnostics: Some(vec![self.diagnostic(&view.program, fix.diagnostic)]),
                        is_preferred: can_be_preferred.then_some(true),
                        edit: Some(edit),
                        ..Default::default()
                    })
                }
                Fixes::Commands => CodeActionResponse::Command(lsp::Command {
                    title: fix.title,
                    tooltip: None,
                    command: APPLY_FIX.into(),
                    arguments: Some(vec![json!(edit)]),
                }),
            }
        });
        Some(actions.collect())
    }

    pub(super) fn execute(&mut self, params: lsp::ExecuteCommandParams) -> Result<(), Refusal> {
        if params.command != APPLY_FIX || !matches!(self.abilities.fixes, Some(Fixes::Commands)) {
            let why = format!("unknown command `{}`", params.command);
            return Err(Refusal(ErrorCode::InvalidParams, why));
        }
        let [edit]: [lsp::WorkspaceEdit; 1] = from_value(json!(params.arguments))?;
        self.ask("workspace/applyEdit", json!({ "edit": edit }))
            .map_err(|error| Refusal(ErrorCode::RequestFailed, error.to_string()))
    }
}
