//! Warns of expressions that work, but almost surely do not mean what their author thinks.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Hint};
use crate::frontend::rilolcode::tree::{Condition, Expr, ExprKind, Literal, Program};
use crate::source::Sources;

pub struct Slips<'a> {
    sources: &'a Sources,
    variable_names: FxHashSet<&'a str>,
}

impl<'a> Slips<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources) -> Self {
        let names = program.variables.values().map(|variable| &*program.symbols[variable.name]);
        Self { sources, variable_names: names.collect() }
    }

    /// Looks at the expression itself, and not at its parts.
    pub fn check(&self, expression: &Expr) -> Option<Diagnostic> {
        let (message, label, hint) = match &expression.kind {
            // All the operators of one chain have the same precedence.
            ExprKind::Chain { rest, .. } if rest.len() > 1 && rest[0].0.compares() => (
                "comparisons do not chain",
                "the second compares the `TRUE` or `FALSE` of the first",
                "write `BOTH a IS LESS THAN b AND b IS LESS THAN c`, or add parentheses".into(),
            ),
            ExprKind::Literal(Literal::Complex { .. })
                if expression.span.range().len() == 1 && self.variable_names.contains("j") =>
            {
                (
                    "no variable `j` is visible here",
                    "so this is the imaginary unit",
                    Hint::fix("write `1j` if that is what you mean", expression.span, "1j"),
                )
            }
            // The text between an f-string's braces is a literal too, but has no quotes of its own.
            ExprKind::Literal(Literal::String(text))
                if self.sources.text(expression.span).starts_with('"')
                    && self.has_placeholder(text) =>
            {
                (
                    "this string is not filled in",
                    "its braces are plain text",
                    Hint::fix(
                        "put an `f` before the opening quote; to keep the braces, double them too",
                        expression.span.before(),
                        "f",
                    ),
                )
            }
            _ => return None,
        };
        Some(Diagnostic::warning(message).label(expression.span, label).hint(hint))
    }

    /// Looks at the condition of an `IF`. After `UNTIL`, `IS NOT TRUE` is the usual way to say
    /// "while", and is meant for the whole.
    pub fn check_condition(&self, Condition { value, expected }: &Condition) -> Option<Diagnostic> {
        let is_bare = |it: &Expr| !self.sources.text(it.span).starts_with('(');
        let mut inner = value;
        while let ExprKind::Not(operand) = &inner.kind
            && is_bare(inner)
        {
            inner = operand;
        }
        let (first, second) = match inner.kind {
            _ if *expected || !is_bare(inner) => return None,
            ExprKind::Both(..) => ("BOTH", "AND"),
            ExprKind::Either(..) => ("EITHER", "OR"),
            _ => return None,
        };
        let hint = format!(
            "to negate only the last part, write `{first} a {second} NOT b IS TRUE`; \
             to negate it all, put it in parentheses"
        );
        let warning = Diagnostic::warning("`IS NOT TRUE` negates the whole condition");
        Some(warning.label(value.span, "all of this, and not only its last part").hint(hint))
    }

    fn has_placeholder(&self, text: &str) -> bool {
        let mut insides = text.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
        insides.any(|(inside, _)| self.variable_names.contains(inside))
    }
}
