//! What an editor meets: `esoc lsp` and `esoc fmt`.

mod client;
mod damage;
mod fixes;
mod formatter;
mod navigation;
mod neovim;
mod protocol;
#[path = "../support/mod.rs"]
mod support;
mod typing;
mod views;
