//! A profile, as tables or as JSON.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use serde_json::{Value, json};

use crate::diagnostic::json::span;
use crate::frontend::probes::{Probe, Subject};
use crate::source::{Sources, Span};

/// The rows of each table. JSON has them all.
const MOST_SHOWN: usize = 20;

#[derive(Clone, Copy)]
struct Row<'a> {
    span: Span,
    text: &'a str,
    count: u64,
}

/// Both lists are in the order of the source.
pub struct Profile<'a> {
    sources: &'a Sources,
    statements: Vec<Row<'a>>,
    functions: Vec<Row<'a>>,
}

impl<'a> Profile<'a> {
    pub fn new(sources: &'a Sources, probes: &'a [Probe], counts: &[u64]) -> Self {
        let (mut statements, mut functions) = (Vec::new(), Vec::new());
        for (&Probe { span, ref subject, .. }, &count) in probes.iter().zip(counts) {
            match subject {
                Subject::Statement(text) => statements.push(Row { span, text, count }),
                Subject::Function(text) => functions.push(Row { span, text, count }),
            }
        }
        [&mut statements, &mut functions]
            .into_iter()
            .for_each(|rows| rows.sort_by_key(|row| row.span));
        Self { sources, statements, functions }
    }

    pub fn to_json(&self) -> Value {
        let listed = |rows: &[Row], [text, count]: [&str; 2]| {
            Value::from_iter(rows.iter().map(|row| {
                let (file, span) =
                    (&self.sources[row.span.file].name, span(row.span, self.sources));
                json!({ "file": file, "span": span, text: row.text, count: row.count })
            }))
        };
        json!({
            "statements": listed(&self.statements, ["text", "count"]),
            "functions": listed(&self.functions, ["name", "calls"]),
        })
    }

    fn line_of(&self, row: &Row) -> u32 {
        self.sources[row.span.file].line_of(row.span.start)
    }

    /// For each line, the first of its statements that ran most often.
    fn lines(&self) -> Vec<Row<'a>> {
        let mut lines = BTreeMap::new();
        for &row in &self.statements {
            let best = lines.entry((row.span.file, self.line_of(&row))).or_insert(row);
            *best = if row.count > best.count { row } else { *best };
        }
        lines.into_values().collect()
    }

    fn table(
        &self,
        f: &mut Formatter,
        title: &str,
        mut rows: Vec<Row>,
        most: usize,
    ) -> fmt::Result {
        if rows.is_empty() {
            return Ok(());
        }
        rows.sort_by_key(|row| Reverse(row.count));
        let cells = Vec::from_iter(rows.iter().take(most).map(|row| {
            let place = format!("{}:{}", self.sources[row.span.file].name, self.line_of(row));
            // A control character would act on the terminal.
            let safe = |text: &str| text.replace(char::is_control, "\u{FFFD}");
            [grouped(row.count), safe(&place), safe(row.text)]
        }));
        let width =
            |column: usize| cells.iter().map(|it| it[column].chars().count()).max().unwrap_or(0);
        let (counts, places) = (width(0), width(1));
        writeln!(f, "\n{title}")?;
        for [count, place, text] in &cells {
            writeln!(f, "  {count:>counts$}  {place:places$}  {text}")?;
        }
        match rows.len() - cells.len() {
            0 => Ok(()),
            more => writeln!(f, "  ... and {} more", grouped(more as u64)),
        }
    }
}

impl Display for Profile<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let total: u64 = self.statements.iter().map(|row| row.count).sum();
        let (ran, never): (Vec<_>, Vec<_>) =
            self.lines().into_iter().partition(|row| row.count > 0);
        let plural = if total == 1 { "" } else { "s" };
        writeln!(f, "\n{} statement{plural} ran.", grouped(total))?;
        self.table(f, "Lines that ran most often", ran, MOST_SHOWN)?;
        self.table(f, "Calls of each function", self.functions.clone(), usize::MAX)?;
        self.table(f, "Lines that never ran", never, MOST_SHOWN)
    }
}

/// With a comma between thousands.
fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
