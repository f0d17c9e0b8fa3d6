//! What each line holds while a layout is under way, and which edges are still to be connected.
//!
//! A route always leads all the way to its goal: to cut one is to remove it, and to queue its edges
//! again. Routes to one goal may merge, and so form a tree.

use std::collections::VecDeque;

use super::graph::{ControlFlow, Edge, Node, Step, Steps};
use crate::frontend::ztoalc::lines::{FIRST, Pointer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Free,
    Node(Node),
    /// A line that only passes the pointer on: a blank one, or `jump if 1`.
    Route {
        goal: Node,
        step: Step,
    },
}

impl Content {
    /// The node that the pointer comes to next, from a line with this content.
    pub fn leads_to(self) -> Option<Node> {
        match self {
            Self::Free => None,
            Self::Node(node) | Self::Route { goal: node, .. } => Some(node),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Line {
    pub content: Content,
    /// The edge that starts here, because its node's step leads to this line.
    pub start_of: Option<Edge>,
    /// How often a route through this line has been cut.
    pub cuts: u8,
    /// A node that stood here was shut in, so no other is placed here.
    pub is_dead_end: bool,
}

pub struct Board<'a> {
    pub flow: &'a ControlFlow,
    pub steps: &'a Steps,
    pub lines: Vec<Line>,
    /// By node.
    positions: Vec<Option<Pointer>>,
    pending: VecDeque<Edge>,
}

impl<'a> Board<'a> {
    pub fn new(flow: &'a ControlFlow, steps: &'a Steps) -> Self {
        let lines = vec![Line::default(); steps.last as usize + 1];
        let positions = vec![None; flow.node_count()];
        let mut board = Self { flow, steps, lines, positions, pending: VecDeque::new() };
        board.place(ControlFlow::HALT, FIRST);
        board
    }

    pub fn line(&self, line: Pointer) -> &Line {
        &self.lines[line as usize]
    }

    fn line_mut(&mut self, line: Pointer) -> &mut Line {
        &mut self.lines[line as usize]
    }

    pub fn position(&self, node: Node) -> Option<Pointer> {
        self.positions[node as usize]
    }

    /// An edge that is not connected, and the line where it starts. It stays queued until it is.
    pub fn next_edge(&mut self) -> Option<(Edge, Pointer)> {
        loop {
            let &edge = self.pending.front()?;
            if let Some(start) = self.start(edge)
                && self.line(start).content.leads_to() != Some(edge.to)
            {
                return Some((edge, start));
            }
            self.pending.pop_front();
        }
    }

    fn start(&self, edge: Edge) -> Option<Pointer> {
        self.steps.from(self.position(edge.from)?, edge.step)
    }

    /// Connects an edge along `path`, whose last line is `goal`'s or becomes it. Cuts the routes that
    /// are in the way.
    pub fn connect(&mut self, path: &[Pointer], goal: Node) {
        for &line in path {
            self.clear_for(line, goal);
        }
        for &[line, next] in path.array_windows() {
            let is_blank = self.steps.from(line, Step::Collatz) == Some(next);
            let step = if is_blank { Step::Collatz } else { Step::Jump };
            self.line_mut(line).content = Content::Route { goal, step };
        }
        if let (None, Some(&line)) = (self.position(goal), path.last()) {
            self.place(goal, line);
        }
    }

    fn place(&mut self, node: Node, line: Pointer) {
        self.positions[node as usize] = Some(line);
        self.line_mut(line).content = Content::Node(node);
        for edge in self.flow.edges_from(node) {
            let start = self.start(edge).expect("a node's line has its steps");
            self.clear_for(start, edge.to);
            self.line_mut(start).start_of = Some(edge);
            // Nodes are placed before routes are laid, which keeps straight code close together.
            // Few ways lead to line 1, so it does not wait either.
            match self.position(edge.to) {
                None | Some(FIRST) => self.pending.push_front(edge),
                Some(_) => self.pending.push_back(edge),
            }
        }
    }

    /// Cuts the route through `line`, unless it leads to `goal`.
    fn clear_for(&mut self, line: Pointer, goal: Node) {
        if self.line(line).content.leads_to().is_some_and(|node| node != goal) {
            self.line_mut(line).cuts += 1;
            self.rip_up_to(line);
            self.rip_up_from(line);
        }
    }

    /// Takes `node` off the board for want of a way in or out, to be placed elsewhere. The nodes that
    /// follow only it go too, since placing them again is easier than finding routes to them.
    pub fn backtrack(&mut self, node: Node) {
        let line = self.position(node).expect("the node is on the board");
        self.line_mut(line).is_dead_end = true;
        let mut removed = vec![node];
        while let Some(node) = removed.pop() {
            let Some(line) = self.position(node) else { continue };
            self.rip_up_to(line);
            for edge in self.flow.edges_from(node) {
                let start = self.start(edge).expect("a node's line has its steps");
                self.line_mut(start).start_of = None;
                self.rip_up_from(start);
                removed.extend(self.flow.follows_one(edge.to).then_some(edge.to));
            }
            self.line_mut(line).content = Content::Free;
            self.positions[node as usize] = None;
        }
    }

    /// Frees the routes that lead into `line`, and queues the edges that took them.
    fn rip_up_to(&mut self, line: Pointer) {
        let mut cut = vec![line];
        while let Some(line) = cut.pop() {
            if let Some(edge) = self.line(line).start_of {
                self.pending.push_front(edge);
            }
            let first_new = cut.len();
            cut.extend(self.routes_into(line));
            for &freed in &cut[first_new..] {
                self.line_mut(freed).content = Content::Free;
            }
        }
    }

    /// Frees `line` and the rest of its route, up to where another edge needs that.
    fn rip_up_from(&mut self, mut line: Pointer) {
        while let Line { content: Content::Route { step, .. }, start_of: None, .. } =
            *self.line(line)
            && self.routes_into(line).next().is_none()
        {
            self.line_mut(line).content = Content::Free;
            line = self.steps.from(line, step).expect("a route leads on");
        }
    }

    fn routes_into(&self, line: Pointer) -> impl Iterator<Item = Pointer> {
        self.steps.to(line).filter_map(|(source, taken)| match self.line(source).content {
            Content::Route { step, .. } if step == taken => Some(source),
            _ => None,
        })
    }
}
