//! Finds lines for a program's rows, such that Collatz steps and jumps run them in order.
//!
//! The rows are strung along one Collatz path. Each remaining edge is then routed through free
//! lines, which are left blank to take a Collatz step or given `jump if 1` to move down one.

use std::collections::VecDeque;

use fastrand::Rng;

use super::generator::Row;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Free,
    /// The start of an edge that has no route yet.
    Reserved,
    Row(usize),
    /// On the way to a row; one past the last row is the end of the program.
    Route {
        goal: usize,
        jumps: bool,
    },
}

#[derive(Clone)]
pub struct Layout {
    start: usize,
    lines: Vec<Line>,
}

/// A line, and the row that it must lead to.
type Edge = (usize, usize);

fn collatz(line: usize) -> usize {
    if line.is_multiple_of(2) { line / 2 } else { 3 * line + 1 }
}

impl Layout {
    pub fn find(rows: &[Row], rng: &mut Rng) -> Self {
        const ORDERS_TRIED: usize = 6;
        let mut size = 1000 + 60 * rows.len();
        loop {
            size += size / 30;
            let Some((strung, mut edges)) = Self::string(rows, size, rng) else { continue };
            for _ in 0..ORDERS_TRIED {
                let mut layout = strung.clone();
                match edges.iter().position(|&edge| layout.route(edge).is_none()) {
                    Some(stuck) => edges[..=stuck].rotate_right(1),
                    None => return layout,
                }
            }
        }
    }

    /// The program's text. `rows` may differ from those laid out, but not in their jumps.
    pub fn text(&self, rows: &[Row]) -> String {
        let mut text = format!("{}\n", self.start);
        for line in &self.lines[2..] {
            match *line {
                Line::Route { jumps: true, .. } => text += "jump if 1",
                Line::Row(row) => match &rows[row] {
                    Row::Do(instruction) => text += instruction,
                    Row::GotoIf(_, condition) => text += &format!("jump if {condition}"),
                    Row::Goto(_) => {}
                },
                _ => {}
            }
            text.push('\n');
        }
        text.trim_end().into()
    }

    /// Places every row, and lists the edges that are still to be routed.
    fn string(rows: &[Row], size: usize, rng: &mut Rng) -> Option<(Self, Vec<Edge>)> {
        let (low, high) = (size / 32, size / 8);
        let mut layout = Self { start: rng.usize(low..high), lines: vec![Line::Free; size] };
        for power in 0..7 {
            layout.lines[1 << power] = Line::Route { goal: rows.len(), jumps: false };
        }
        let mut edges = Vec::new();
        let mut line = layout.start;
        for (index, row) in rows.iter().enumerate() {
            // Stay within the middle lines. A jump needs an even line, so that its two ways part.
            loop {
                let odd = line % 2 == 1;
                let jumps = match row {
                    _ if line < low => !odd,
                    Row::GotoIf(..) if odd => true,
                    _ if line > high && odd => true,
                    _ => break,
                };
                layout.claim(line, Line::Route { goal: index, jumps })?;
                line = if jumps { line + 1 } else { collatz(line) };
            }
            layout.claim(line, Line::Row(index))?;
            match *row {
                Row::Do(_) => {}
                Row::GotoIf(goal, _) => edges.push((layout.claim(line + 1, Line::Reserved)?, goal)),
                Row::Goto(goal) => {
                    edges.push((layout.claim(collatz(line), Line::Reserved)?, goal));
                    line = rng.usize(low..high);
                    continue;
                }
            }
            line = collatz(line);
        }
        edges.push((layout.claim(line, Line::Reserved)?, rows.len()));
        Some((layout, edges))
    }

    fn claim(&mut self, line: usize, purpose: Line) -> Option<usize> {
        *self.lines.get_mut(line).filter(|slot| **slot == Line::Free)? = purpose;
        Some(line)
    }

    /// Gives an edge the shortest route through free lines, if there is one.
    fn route(&mut self, (from, goal): Edge) -> Option<()> {
        let mut came_from = vec![0; self.lines.len()];
        let mut queue = VecDeque::from([from]);
        let (mut line, mut next) = 'search: loop {
            let line = queue.pop_front()?;
            for next in [collatz(line), line + 1] {
                match self.lines.get(next) {
                    Some(Line::Free) if came_from[next] == 0 => {
                        came_from[next] = line;
                        queue.push_back(next);
                    }
                    Some(&(Line::Row(row) | Line::Route { goal: row, .. })) if row == goal => {
                        break 'search (line, next);
                    }
                    _ => {}
                }
            }
        };
        while line != 0 {
            self.lines[line] = Line::Route { goal, jumps: next == line + 1 };
            (line, next) = (came_from[line], line);
        }
        Some(())
    }
}
