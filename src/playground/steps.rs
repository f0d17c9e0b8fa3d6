//! Tells the page what the numbers that a stepped program gives it stand for.

use serde_json::{Value as Json, json};

use crate::Options;
use crate::frontend::probes::{Probe, Subject};
use crate::frontend::{Marks, Tree};
use crate::ide::Columns;
use crate::ir::{Home, NamedVariable, ShownAs};
use crate::pipeline;
use crate::source::Sources;

pub fn describe(tree: &dyn Tree, sources: &Sources, options: &Options) -> Json {
    let (program, probes) = pipeline::lower(tree, sources, Marks::StatementsAndVariables, options);
    // A page has one file.
    let file = &sources.files()[0];
    let columns = Columns::new(file, None);
    let probe = |Probe { span, subject, notes }: &Probe| {
        let range = [span.start, span.end].map(|offset| columns.position(file, offset));
        let function = if let Subject::Function(name) = subject { Some(name) } else { None };
        json!({ "range": super::positions(range), "function": function, "notes": notes })
    };
    json!({
        "probes": Vec::from_iter(probes.iter().map(probe)),
        "variables": Vec::from_iter(program.tables.names.values().map(variable)),
        "attributes": program.tables.attribute_names,
        "hasQueue": program.tables.shows_queue,
    })
}

fn variable(NamedVariable { name, shown_as, home }: &NamedVariable) -> Json {
    let scope = match home {
        Home::Global(_) => json!("program"),
        Home::Parameter => json!("call"),
        Home::Block { lines, .. } => json!([lines.start() - 1, lines.end() - 1]),
    };
    json!({ "name": name, "isRawText": *shown_as == ShownAs::RawText, "scope": scope })
}
