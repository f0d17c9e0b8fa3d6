//! The built-in libraries. Each is a file of RiLOLCODE beside this one, which is parsed when it is first
//! wanted, into a tree of its own. So nothing that a program defines can change what a library means.
//!
//! In such a file:
//! - The comment above a definition is its entry in the manual and in editors.
//! - A name that starts with `_` is a helper, which programs do not see. None may be recursive.
//! - `__Name` is the runtime's [`Routine`] of that name, and `__Absent` is an argument that was not given.
//! - A default is a literal or `__Absent`. A constant is a literal, or a routine's call without arguments.

mod advice;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub use advice::{advice, offer};

use super::parser::{self, FileKind};
use super::resolver;
use super::tree::{
    Argument, Binding, Expr, ExprKind, Function, FunctionId, Initial, Program, StatementKind,
    VariableId,
};
use crate::diagnostic::Diagnostics;
use crate::frontend::{Context, Dialect};
use crate::ir::Routine;
use crate::source::{SourceFile, Sources, Span};

macro_rules! sources {
    ($($name:literal),*) => { [$(($name, include_str!(concat!($name, ".rilol")))),*] };
}

const SOURCES: [(&str, &str); 7] =
    sources!("STDIO", "STDLIB", "LIST", "DICTIONARY", "STRING", "BITS", "MATH");

/// What `USE` can name without a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Library(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LibraryItem {
    Function(Library, FunctionId),
    Constant(Library, VariableId),
    /// Only libraries see this and `Absent`.
    Primitive(Routine),
    Absent,
}

impl Library {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..SOURCES.len()).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|library| library.name() == name)
    }

    pub fn name(self) -> &'static str {
        SOURCES[self.0].0
    }

    pub fn text(self, span: Span) -> &'static str {
        &SOURCES[self.0].1[span.range()]
    }

    pub fn tree(self) -> &'static Program {
        static TREES: [OnceLock<Program>; SOURCES.len()] = [const { OnceLock::new() }; _];
        TREES[self.0].get_or_init(|| self.parse())
    }

    fn parse(self) -> Program {
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let file = sources.add(SourceFile::new(self.name(), SOURCES[self.0].1));
        let mut context = Context {
            sources: &mut sources,
            diagnostics: &mut diagnostics,
            dialect: Dialect { compat: false, eof: 0 },
            load: &mut |_| Ok(None),
        };
        let (mut tree, doubts, _) = parser::parse(file, FileKind::Any, &mut context);
        let primitive = |name: &str| match name.strip_prefix("__")? {
            "Absent" => Some(LibraryItem::Absent),
            name => Routine::named(name).map(LibraryItem::Primitive),
        };
        let primitives = tree.symbols.iter().filter_map(|(id, name)| Some((id, primitive(name)?)));
        tree.library = primitives.collect();
        resolver::resolve(&mut tree, doubts, &mut diagnostics);
        assert!(!diagnostics.has_errors(), "{}: {:?}", self.name(), diagnostics.into_list());
        tree
    }

    /// What it gives a program, in the order of its file.
    pub fn items(self) -> impl Iterator<Item = LibraryItem> {
        let constants = self.tree().variables.iter().filter(|(_, variable)| variable.global);
        let constants = constants.map(move |(id, _)| LibraryItem::Constant(self, id));
        let functions = self.tree().functions.keys().map(move |id| LibraryItem::Function(self, id));
        constants.chain(functions).filter(|item| !item.is_helper())
    }
}

impl LibraryItem {
    /// Its library, and the place of its name there.
    fn definition(self) -> Option<(Library, Span)> {
        match self {
            Self::Function(library, id) => Some((library, library.tree().functions[id].span)),
            Self::Constant(library, id) => Some((library, library.tree().variables[id].span)),
            Self::Primitive(_) | Self::Absent => None,
        }
    }

    pub fn name(self) -> &'static str {
        self.definition().map_or("__", |(library, name)| library.text(name))
    }

    pub fn is_helper(self) -> bool {
        self.name().starts_with('_')
    }

    /// A function, with the tree that it is in.
    pub fn function(self) -> Option<(&'static Program, &'static Function)> {
        let Self::Function(library, id) = self else { return None };
        Some((library.tree(), &library.tree().functions[id]))
    }

    /// What a constant is initialised to.
    pub fn initial(self) -> Option<&'static Expr> {
        let Self::Constant(library, id) = self else { return None };
        library.tree().body.iter().find_map(|statement| match &statement.kind {
            StatementKind::Define { variable, initial: Initial::Value(it) } if *variable == id => {
                Some(it)
            }
            _ => None,
        })
    }

    /// The routine that does all its work, if it only hands its parameters on to one.
    pub fn routine(self) -> Option<Routine> {
        let (_, Function { parameters, body, .. }) = self.function()?;
        let StatementKind::Return(Some(result)) = &body.first()?.kind else { return None };
        let (routine, arguments) = primitive_call(result)?;
        let passed = arguments.iter().map(|argument| match argument.value.kind {
            ExprKind::Name(name) => name.resolved,
            _ => None,
        });
        passed
            .eq(parameters.iter().map(|it| Some(Binding::Variable(it.variable))))
            .then_some(routine)
    }

    /// Each parameter's name, and how the manual shows it: `x`, `key=NIL` or `default?`.
    pub fn parameters(self) -> Vec<(&'static str, String)> {
        let Self::Function(library, id) = self else { return Vec::new() };
        let tree = library.tree();
        Vec::from_iter(tree.functions[id].parameters.iter().map(|parameter| {
            let name = library.text(tree.variables[parameter.variable].span);
            let shown = match &parameter.default {
                None => name.into(),
                Some(default) if is_absent(default) => format!("{name}?"),
                Some(default) => format!("{name}={}", library.text(default.span)),
            };
            (name, shown)
        }))
    }

    /// Such as `PI` or `POW(x, y, modulus=NIL)`.
    pub fn form(self) -> String {
        let parameters = Vec::from_iter(self.parameters().into_iter().map(|(_, shown)| shown));
        match self {
            Self::Function(..) => format!("{}({})", self.name(), parameters.join(", ")),
            _ => self.name().into(),
        }
    }

    /// The comment above its definition, as one line of Markdown.
    pub fn meaning(self) -> String {
        let Some((library, name)) = self.definition() else { return String::new() };
        let above = library.text(Span { start: 0, ..name }).lines().rev().skip(1);
        let mut lines = Vec::from_iter(above.map_while(|line| line.strip_prefix("P.S.: ")));
        lines.reverse();
        lines.join(" ")
    }
}

/// The routine that `expr` is a call of, and its arguments.
pub fn primitive_call(expr: &Expr) -> Option<(Routine, &[Argument])> {
    let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
    let ExprKind::Name(name) = callee.kind else { return None };
    let Binding::Library(LibraryItem::Primitive(routine)) = name.meaning() else { return None };
    Some((routine, arguments))
}

pub fn is_absent(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Name(name) if name.meaning() == Binding::Library(LibraryItem::Absent))
}
