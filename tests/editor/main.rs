//! What an editor meets: `esoc lsp` and `esoc fmt`.

mod abilities;
mod client;
mod damage;
mod files;
mod fixes;
mod formatter;
mod helix;
mod navigation;
mod neovim;
mod protocol;
mod readable;
#[path = "../support/mod.rs"]
mod support;
mod typing;
mod views;
