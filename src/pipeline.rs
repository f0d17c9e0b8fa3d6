//! A stand-in that checks and lists programs, until the middle and the back end land.

use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::frontend::{Context, Language};
use crate::source::{FileId, Sources};
use crate::target::Target;

pub struct Options {
    pub target: Target,
    pub optimise: bool,
    pub debug: Option<PathBuf>,
    pub collect_always: bool,
}

pub enum Product {
    Object,
    Ast,
    Ir,
    Clif,
    Asm,
    Dot,
}

pub struct Checked(String);

pub fn check(language: &Language, file: FileId, context: &mut Context) -> Option<Checked> {
    let listing = (language.listing)(file, context);
    (!context.diagnostics.has_errors()).then_some(Checked(listing))
}

pub fn compile(
    checked: Checked,
    _: &Sources,
    product: Product,
    _: &Options,
) -> Result<Vec<u8>, Diagnostic> {
    match product {
        Product::Ast => Ok(checked.0.into_bytes()),
        _ => Err(Diagnostic::error("there is no code generator yet")),
    }
}
