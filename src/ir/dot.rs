//! Control flow as a Graphviz drawing, made from the marks that the front end left.

use std::collections::BTreeSet;
use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::flow::Flow;
use super::{Block, Data, Exit, Function, Mark, Op, Program, Role, Routine, Tables};

pub fn draw(program: &Program) -> String {
    let mut out = String::from("digraph program {\n  node [shape=box, fontname=\"monospace\"];\n");
    for (id, function) in &program.functions {
        let graph = Graph::of(function, &program.tables);
        let has_statements = graph.captions.len() > END + 1;
        if !has_statements && function.role != Role::Entry || function.role == Role::Glue {
            continue;
        }
        let _ =
            writeln!(out, "  subgraph cluster_{id} {{\n    label=\"{}\";", escape(&function.name));
        graph.write(&id.to_string(), &mut out);
        out += "  }\n";
    }
    out + "}\n"
}

const START: usize = 0;
const END: usize = 1;

/// Statements, and the ways from one to the next.
struct Graph {
    captions: Vec<String>,
    ways: Vec<BTreeSet<(usize, Option<bool>)>>,
}

#[derive(Clone, Copy)]
enum Step {
    Node(usize),
    Outcome(bool),
}

impl Graph {
    fn of(function: &Function, tables: &Tables) -> Self {
        let mut captions = vec!["start".to_owned(), "end".to_owned()];
        let mut steps = SecondaryMap::<Block, Vec<Step>>::new();
        let mut places = vec![(START, function.entry(), 0)];
        for block in Flow::of(function).order {
            for &value in &function[block].body {
                match function[value].op {
                    Op::Mark(Mark::Statement(text)) if let Data::Text(text) = tables.data(text) => {
                        steps[block].push(Step::Node(captions.len()));
                        places.push((captions.len(), block, steps[block].len()));
                        captions.push(format!("{}: {}\\l", function[value].at.line, escape(text)));
                    }
                    Op::Mark(Mark::Outcome(outcome)) => steps[block].push(Step::Outcome(outcome)),
                    Op::Runtime(Routine::ExitWith) => steps[block].push(Step::Node(END)),
                    _ => {}
                }
            }
            if let Exit::Return(_) = function[block].exit {
                steps[block].push(Step::Node(END));
            }
        }
        let mut ways = vec![BTreeSet::new(); captions.len()];
        for (node, block, step) in places {
            ways[node] = next_nodes(function, &steps, block, step);
        }
        Self { captions, ways }
    }

    /// Statements that always run one after the other share a box.
    fn write(&self, prefix: &str, out: &mut String) {
        let mut arrivals = vec![0; self.ways.len()];
        self.ways.iter().flatten().for_each(|&(to, _)| arrivals[to] += 1);
        let follower = |node: usize| match self.ways[node].first() {
            Some(&(to, None))
                if self.ways[node].len() == 1 && node > END && to > node && arrivals[to] == 1 =>
            {
                Some(to)
            }
            _ => None,
        };
        let followers: FxHashSet<usize> = (0..self.ways.len()).filter_map(follower).collect();
        for first in (0..self.ways.len()).filter(|node| !followers.contains(node)) {
            let run: Vec<usize> =
                std::iter::successors(Some(first), |&node| follower(node)).collect();
            let label: String = run.iter().map(|&node| self.captions[node].as_str()).collect();
            let shape = if first <= END { ", shape=oval" } else { "" };
            let _ = writeln!(out, "    {prefix}_{first} [label=\"{label}\"{shape}];");
            for &(to, outcome) in &self.ways[run[run.len() - 1]] {
                let label = outcome.map_or("", |outcome| {
                    if outcome { " [label=\" yes\"]" } else { " [label=\" no\"]" }
                });
                let _ = writeln!(out, "    {prefix}_{first} -> {prefix}_{to}{label};");
            }
        }
    }
}

/// The nodes that can come next after the first `step` steps of `block`.
fn next_nodes(
    function: &Function,
    steps: &SecondaryMap<Block, Vec<Step>>,
    block: Block,
    step: usize,
) -> BTreeSet<(usize, Option<bool>)> {
    let (mut found, mut seen) = (BTreeSet::new(), FxHashSet::default());
    let mut pending = vec![(block, step, None)];
    while let Some(place @ (block, step, outcome)) = pending.pop() {
        match steps[block].get(step) {
            _ if !seen.insert(place) => {}
            Some(&Step::Node(node)) => _ = found.insert((node, outcome)),
            Some(&Step::Outcome(outcome)) => pending.push((block, step + 1, Some(outcome))),
            None => pending
                .extend(function[block].exit.successors().iter().map(|&next| (next, 0, outcome))),
        }
    }
    found
}

/// Text that Graphviz shows as it is, inside double quotes.
fn escape(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    escaped.replace(char::is_control, " ")
}
