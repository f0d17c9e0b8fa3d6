//! What an editor asks about a program, with no protocol in it, and the formatter.
//!
//! A [`Workspace`] holds the texts that are being edited, and finds the program that each belongs
//! to. Its [`View`] of a file answers the questions. The front ends recurse, so all of this needs
//! the large stack of [`crate::api::stack`].

#![cfg_attr(not(feature = "cli"), expect(unused_imports, reason = "only the driver asks"))]

mod format;
mod graph;
mod outline;
mod position;
mod program;
mod rename;
mod view;
mod workspace;

pub use format::format;
pub use outline::{Symbol, Token};
#[cfg(feature = "playground")]
pub use position::Columns;
pub use position::{LineEnds, Position, Range};
pub use program::Program;
pub use rename::Occurrences;
pub use view::View;
pub use workspace::{Document, Host, Workspace};
