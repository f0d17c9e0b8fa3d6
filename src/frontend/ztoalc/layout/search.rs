//! Finds the cheapest path for an edge, by Dijkstra's algorithm.
//!
//! A path may cut another's route, at a price. Each cut makes a line dearer, so rivals for it end by
//! finding other ways.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use super::board::{Board, Content, Line};
use super::graph::{Edge, Node, Step};
use crate::frontend::ztoalc::lines::Pointer;

/// Counted in free lines.
type Cost = u32;

const CUTTING_A_ROUTE: Cost = 8;
const EACH_OCTAVE_ASTRAY: Cost = 2;
const EACH_EARLIER_CUT: Cost = 2;

/// Rivals for a line that has been cut this often have no other way, so one of them must move.
const MOST_CUTS: u8 = 4;

/// The node at the end of an edge where there is no way on.
pub struct ShutIn(pub Node);

/// Keeps its memory from one search to the next.
pub struct Search {
    forward: Frontier,
    backward: Frontier,
    /// Goes up by one for each line visited.
    pub work: u64,
}

impl Search {
    pub fn new(last: Pointer, work: u64) -> Self {
        Self { forward: Frontier::new(last), backward: Frontier::new(last), work }
    }

    /// The path for `edge` from `start` to its goal, or else to a good line for that goal.
    pub fn path(
        &mut self,
        board: &Board,
        edge: Edge,
        start: Pointer,
    ) -> Result<Vec<Pointer>, ShutIn> {
        let prices = Prices { board, edge };
        self.forward.restart(start);
        let path = match board.position(edge.to) {
            Some(end) => self.route(prices, end),
            None => self.place(prices),
        };
        path.ok_or(ShutIn(if self.forward.queue.is_empty() { edge.from } else { edge.to }))
    }

    fn place(&mut self, prices: Prices) -> Option<Vec<Pointer>> {
        let (mut least, mut best) = (Cost::MAX, None);
        while let Some((cost, line)) = self.forward.pop().filter(|&(cost, _)| cost < least) {
            self.work += 1;
            let is_on_path = |other| self.forward.path_back(line).any(|it| it == other);
            if let Some(total) = prices.of_placing(line, is_on_path).map(|more| cost + more)
                && total < least
            {
                (least, best) = (total, Some(line));
            }
            for (next, price) in prices.steps_from(line) {
                self.forward.offer(next, cost + price, line);
            }
        }
        Some(self.forward.path_to(best?))
    }

    /// Searches from both ends, which visits about the square root of what one end would.
    fn route(&mut self, prices: Prices, end: Pointer) -> Option<Vec<Pointer>> {
        let Self { forward, backward, work } = self;
        backward.restart(end);
        let (mut least, mut meeting) = (Cost::MAX, None);
        while let (Some(ahead), Some(behind)) = (forward.least_cost(), backward.least_cost())
            && ahead + behind < least
        {
            *work += 1;
            let mut reach = |near: &mut Frontier, far: &Frontier, line, cost, previous| {
                if near.offer(line, cost, previous)
                    && let Some(total) = far.cost(line).map(|rest| cost + rest)
                    && total < least
                {
                    (least, meeting) = (total, Some(line));
                }
            };
            if forward.reached.len() <= backward.reached.len() {
                let Some((cost, line)) = forward.pop() else { break };
                for (next, price) in prices.steps_from(line) {
                    reach(forward, backward, next, cost + price, line);
                }
            } else {
                let Some((cost, line)) = backward.pop() else { break };
                for (source, price) in prices.steps_to(line) {
                    reach(backward, forward, source, cost + price, line);
                }
            }
        }
        let mut path = forward.path_to(meeting?);
        path.extend(backward.path_back(meeting?).skip(1));
        Some(path)
    }
}

/// What the lines cost to one edge. `None` is a line that it cannot have.
#[derive(Clone, Copy)]
struct Prices<'a> {
    board: &'a Board<'a>,
    edge: Edge,
}

impl Prices<'_> {
    /// Where a path can go on from `line`, each with its price.
    fn steps_from(self, line: Pointer) -> impl Iterator<Item = (Pointer, Cost)> {
        Step::BOTH.into_iter().filter(move |&step| self.allows(line, step)).filter_map(
            move |step| {
                let next = self.board.steps.from(line, step)?;
                Some((next, self.of_line(next, self.edge.to)?))
            },
        )
    }

    /// Where a path can come to `line` from, each with the price of `line`.
    fn steps_to(self, line: Pointer) -> impl Iterator<Item = (Pointer, Cost)> {
        let price = self.of_line(line, self.edge.to);
        let sources = self.board.steps.to(line).filter(move |&(it, step)| self.allows(it, step));
        sources.filter_map(move |(source, _)| Some((source, price?)))
    }

    /// A path that has merged with a route to its goal stays on that route.
    fn allows(self, line: Pointer, wanted: Step) -> bool {
        match self.board.line(line).content {
            Content::Route { goal, step } if goal == self.edge.to => step == wanted,
            content => content != Content::Node(self.edge.to),
        }
    }

    /// The price of making `line` lead to `goal`.
    fn of_line(self, line: Pointer, goal: Node) -> Option<Cost> {
        let Line { content, start_of, cuts, .. } = *self.board.line(line);
        let price = match content {
            _ if content.leads_to() == Some(goal) => return Some(0),
            _ if start_of.is_some_and(|edge| edge.to != goal) => return None,
            Content::Node(_) => return None,
            Content::Route { goal, .. } if self.board.flow.follows_one(goal) => return None,
            Content::Route { .. } if cuts >= MOST_CUTS => return None,
            Content::Route { .. } => CUTTING_A_ROUTE,
            Content::Free => 1,
        };
        Some(price + Cost::from(cuts) * EACH_EARLIER_CUT)
    }

    /// The price of the lines where the goal's own edges would start, if it stood on `line`.
    fn of_placing(self, line: Pointer, is_on_path: impl Fn(Pointer) -> bool) -> Option<Cost> {
        let Board { flow, steps, .. } = self.board;
        if self.board.line(line).is_dead_end {
            return None;
        }
        let (mut total, mut other_start) = (0, None);
        for edge in flow.edges_from(self.edge.to) {
            let start = steps.from(line, edge.step)?;
            let is_taken = self.board.line(start).start_of.is_some() || is_on_path(start);
            if is_taken || other_start.replace(start) == Some(start) {
                return None;
            }
            total += self.of_line(start, edge.to)?;
            // Collatz steps drift down to the first lines, which are few and soon crowded. But two
            // paths move apart only as their line numbers grow, so each level of forks needs an
            // octave of lines to rise through.
            let depth = (steps.last / start).ilog2().abs_diff(flow.rank(self.edge.to) + 1);
            total += depth.saturating_sub(1) * EACH_OCTAVE_ASTRAY;
        }
        Some(total)
    }
}

/// The lines that a search has reached from one end.
struct Frontier {
    /// By line: its least cost so far, and the line before it on that path.
    labels: Vec<(Cost, Pointer)>,
    reached: Vec<Pointer>,
    queue: BinaryHeap<Reverse<(Cost, Pointer)>>,
}

impl Frontier {
    const NOWHERE: Pointer = 0;
    const UNREACHED: (Cost, Pointer) = (Cost::MAX, Self::NOWHERE);

    fn new(last: Pointer) -> Self {
        let labels = vec![Self::UNREACHED; last as usize + 1];
        Self { labels, reached: Vec::new(), queue: BinaryHeap::new() }
    }

    fn restart(&mut self, origin: Pointer) {
        self.reached.drain(..).for_each(|line| self.labels[line as usize] = Self::UNREACHED);
        self.queue.clear();
        self.offer(origin, 0, Self::NOWHERE);
    }

    fn cost(&self, line: Pointer) -> Option<Cost> {
        Some(self.labels[line as usize].0).filter(|&cost| cost != Cost::MAX)
    }

    /// Records a way to `line` if it is the cheapest yet, and says whether it is.
    fn offer(&mut self, line: Pointer, cost: Cost, previous: Pointer) -> bool {
        let is_cheaper = cost < self.labels[line as usize].0;
        if is_cheaper {
            self.labels[line as usize] = (cost, previous);
            self.reached.push(line);
            self.queue.push(Reverse((cost, line)));
        }
        is_cheaper
    }

    fn least_cost(&self) -> Option<Cost> {
        self.queue.peek().map(|Reverse((cost, _))| *cost)
    }

    /// The cheapest line still to visit. A line's price does not depend on the way to it, so its
    /// first offer is its best, and it is queued only once.
    fn pop(&mut self) -> Option<(Cost, Pointer)> {
        self.queue.pop().map(|Reverse(entry)| entry)
    }

    fn path_back(&self, line: Pointer) -> impl Iterator<Item = Pointer> {
        let previous = |&line: &Pointer| Some(self.labels[line as usize].1);
        successors(Some(line), previous).take_while(|&line| line != Self::NOWHERE)
    }

    fn path_to(&self, line: Pointer) -> Vec<Pointer> {
        let mut path = Vec::from_iter(self.path_back(line));
        path.reverse();
        path
    }
}
