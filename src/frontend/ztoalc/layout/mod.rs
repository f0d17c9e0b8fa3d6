//! Finds lines for a program's instructions, such that Collatz steps and jumps run them in order.
//!
//! This is place and route, as for a circuit board. Each instruction is placed as near as may be to
//! one that leads to it. Every other edge is routed through free lines: a blank one takes a Collatz
//! step, and `jump if 1` moves down one. An edge may cut a route that is in its way, which is then
//! laid again (negotiated congestion). If that does not settle, the file needs more lines, or the
//! program has so many loops that it needs a [`dispatch`]er.
//!
//! Nothing depends on chance or on the clock, so a program always gets the same layout.

mod board;
mod dispatch;
mod graph;
mod search;

use super::lines::{FIRST, Pointer};
use board::{Board, Content};
pub use graph::{ControlFlow, Instruction, Node};
use graph::{Edge, Step, Steps};
use search::{Search, ShutIn};

/// The most lines that are tried. They take about 4 GiB to lay out.
pub const MOST_LINES: Pointer = 1 << 26;

/// No layout is tried for more, by their [likely length](likely_length).
pub const MOST_INSTRUCTIONS: usize = MOST_LINES as usize / 10;

/// An attempt is given up after this many searches for each edge.
const SEARCHES_PER_EDGE: usize = 8;

/// The work after which a program without a layout gets a dispatcher. Work is counted in lines
/// visited, of which a release build does some ten million a second.
const WORK_WITHOUT_DISPATCHER: u64 = 2_000_000;

/// Shorter layouts are tried until this much work is done, or this many attempts in a row have failed.
const WORK_WORTH_SHORTENING: u64 = 1_000_000;
const MOST_FAILURES: u32 = 200;

/// The text of a short program, unless it takes more than [`MOST_LINES`]. No variable's name may
/// start with `spare_prefix`.
pub fn lay_out(flow: &ControlFlow, spare_prefix: &str) -> Option<String> {
    shortest(flow, WORK_WITHOUT_DISPATCHER)
        .or_else(|| shortest(&dispatch::flatten(flow, spare_prefix), u64::MAX))
}

fn shortest(flow: &ControlFlow, most_work: u64) -> Option<String> {
    let mut attempts = Attempts { flow, count: 0, work: 0, most_work };
    let mut last = likely_length(flow);
    let mut best = loop {
        if last > MOST_LINES as usize || attempts.work > most_work {
            return None;
        }
        match attempts.within(last as Pointer) {
            Some(layout) => break layout,
            None => last += last / 4,
        }
    };
    attempts.most_work = WORK_WORTH_SHORTENING;
    let mut failures = 0;
    while attempts.work < attempts.most_work && failures < MOST_FAILURES {
        // Long strides come first, and again now and then, since a length can be just unlucky.
        let length = best.lines.len() as Pointer;
        match attempts.within(length - (length >> (2 + failures % 6))) {
            Some(layout) => (best, failures) = (layout, 0),
            None => failures += 1,
        }
    }
    Some(best.text(flow))
}

/// A number of lines that is usually enough.
fn likely_length(flow: &ControlFlow) -> usize {
    let routes = (flow.edge_count() + 1).saturating_sub(flow.node_count());
    16 + 10 * flow.node_count() + 40 * routes
}

struct Layout {
    /// The line of [`ControlFlow::ENTRY`].
    start: Pointer,
    /// From line 2 to the last line that has text.
    lines: Vec<Content>,
}

impl Layout {
    fn text(&self, flow: &ControlFlow) -> String {
        let mut text = format!("{}\n", self.start);
        for &content in &self.lines {
            text += text_of(content, flow);
            text.push('\n');
        }
        text
    }
}

fn text_of(content: Content, flow: &ControlFlow) -> &str {
    match content {
        Content::Node(node) => &flow.instruction(node).text,
        Content::Route { step: Step::Jump, .. } => "jump if 1",
        Content::Route { step: Step::Collatz, .. } | Content::Free => "",
    }
}

struct Attempts<'a> {
    flow: &'a ControlFlow,
    count: u32,
    work: u64,
    most_work: u64,
}

impl Attempts<'_> {
    /// Tries to make do with the lines up to `last`. Each attempt starts from another line.
    fn within(&mut self, last: Pointer) -> Option<Layout> {
        if (last as usize) < self.flow.node_count() {
            return None;
        }
        // Multiples of the golden ratio spread evenly.
        self.count += 1;
        let fraction = u64::from(self.count.wrapping_mul(0x9E37_79B9));
        let highest = (last >> self.flow.rank(ControlFlow::ENTRY)).max(last.min(16));
        let near = highest - ((fraction * u64::from(highest - FIRST)) >> 32) as Pointer;

        let steps = Steps::new(last);
        let mut board = Board::new(self.flow, &steps);
        let mut search = Search::new(last, self.work + u64::from(last));
        let start = self.settle(&mut board, &mut search, near);
        self.work = search.work;
        let start = start?;
        let mut lines = Vec::from_iter(board.lines[2..].iter().map(|line| line.content));
        while lines.pop_if(|content| text_of(*content, self.flow).is_empty()).is_some() {}
        Some(Layout { start, lines })
    }

    /// Places the entry on a line `near` this one, and connects every edge. Gives the entry's line.
    fn settle(&self, board: &mut Board, search: &mut Search, near: Pointer) -> Option<Pointer> {
        let into_entry = Edge { from: ControlFlow::HALT, step: Step::Jump, to: ControlFlow::ENTRY };
        let start = *search.path(board, into_entry, near).ok()?.last()?;
        board.connect(&[start], ControlFlow::ENTRY);
        for _ in 0..SEARCHES_PER_EDGE * self.flow.edge_count() {
            let Some((edge, first_line)) = board.next_edge() else { return Some(start) };
            match search.path(board, edge, first_line) {
                _ if search.work > self.most_work => break,
                Ok(path) => board.connect(&path, edge.to),
                Err(ShutIn(ControlFlow::HALT | ControlFlow::ENTRY)) => break,
                Err(ShutIn(node)) => board.backtrack(node),
            }
        }
        None
    }
}
