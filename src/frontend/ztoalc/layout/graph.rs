//! The two graphs of a layout: the program's control flow, and the steps between a file's lines.

use crate::frontend::ztoalc::lines::{FIRST, Pointer, collatz, first_within};

/// An instruction, by its index in a [`ControlFlow`].
pub type Node = u32;

/// How the pointer leaves a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Collatz,
    Jump,
}

impl Step {
    pub const BOTH: [Self; 2] = [Self::Collatz, Self::Jump];
}

/// An edge of the control flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: Node,
    pub step: Step,
    pub to: Node,
}

#[derive(Clone, Default)]
pub struct Instruction {
    pub text: String,
    /// Where its Collatz step and its jump must lead.
    pub successors: [Option<Node>; 2],
}

pub struct ControlFlow {
    instructions: Vec<Instruction>,
    /// By node, how many edges lead to it. The program's start counts as one.
    in_degrees: Vec<u32>,
    /// By node, its Strahler number in a spanning tree: how many levels of forks it leads to.
    ranks: Vec<u32>,
}

impl ControlFlow {
    /// The end of the program, which has no text and no edges out.
    pub const HALT: Node = 0;
    /// The first instruction.
    pub const ENTRY: Node = 1;

    /// Every instruction but [`Self::HALT`] must be reachable from [`Self::ENTRY`].
    pub fn new(instructions: Vec<Instruction>) -> Self {
        let mut in_degrees = vec![0; instructions.len()];
        let goals = instructions.iter().flat_map(|instruction| instruction.successors).flatten();
        goals.chain([Self::ENTRY]).for_each(|goal| in_degrees[goal as usize] += 1);
        Self { ranks: ranks(&instructions), instructions, in_degrees }
    }

    pub fn rank(&self, node: Node) -> u32 {
        self.ranks[node as usize]
    }

    pub fn instruction(&self, node: Node) -> &Instruction {
        &self.instructions[node as usize]
    }

    pub fn node_count(&self) -> usize {
        self.instructions.len()
    }

    pub fn edge_count(&self) -> usize {
        self.in_degrees.iter().sum::<u32>() as usize
    }

    pub fn edges_from(&self, from: Node) -> impl Iterator<Item = Edge> + use<> {
        let successors = Step::BOTH.into_iter().zip(self.instruction(from).successors);
        successors.filter_map(move |(step, to)| Some(Edge { from, step, to: to? }))
    }

    /// Whether `node` can go wherever its one predecessor leaves the pointer. Any other node needs a
    /// route to it.
    pub fn follows_one(&self, node: Node) -> bool {
        node > Self::ENTRY && self.in_degrees[node as usize] == 1
    }
}

fn ranks(instructions: &[Instruction]) -> Vec<u32> {
    let mut is_seen = vec![false; instructions.len()];
    let (mut tree_edges, mut unvisited) = (Vec::new(), vec![ControlFlow::ENTRY]);
    is_seen[ControlFlow::ENTRY as usize] = true;
    while let Some(parent) = unvisited.pop() {
        for child in instructions[parent as usize].successors.into_iter().flatten() {
            if !std::mem::replace(&mut is_seen[child as usize], true) {
                tree_edges.push((parent as usize, child as usize));
                unvisited.push(child);
            }
        }
    }
    let mut ranks = vec![None; instructions.len()];
    for &(parent, child) in tree_edges.iter().rev() {
        let rank = ranks[child].unwrap_or(0);
        let is_tie = ranks[parent] == Some(rank);
        ranks[parent] = ranks[parent].max(Some(rank + u32::from(is_tie)));
    }
    ranks.into_iter().map(Option::unwrap_or_default).collect()
}

/// The steps between the lines of a file. Lines past its end are blank, so a Collatz step that leaves
/// the file leads to the line where the pointer comes back.
pub struct Steps {
    pub last: Pointer,
    /// By line, where its Collatz step leads.
    after: Vec<Pointer>,
    /// All lines, in the order of where their Collatz steps lead.
    sources: Vec<Pointer>,
    /// By line, where its group starts in `sources`.
    groups: Vec<u32>,
}

impl Steps {
    pub fn new(last: Pointer) -> Self {
        let stepping = FIRST + 1..=last;
        let mut after = vec![0; last as usize + 1];
        let mut groups = vec![0; last as usize + 2];
        for line in stepping.clone() {
            after[line as usize] = first_within(last, collatz(line.into()));
            groups[after[line as usize] as usize] += 1;
        }
        // A counting sort: each count becomes its group's end, and then goes down to its start.
        for line in 1..groups.len() {
            groups[line] += groups[line - 1];
        }
        let mut sources = vec![0; last as usize - 1];
        for line in stepping {
            let group = &mut groups[after[line as usize] as usize];
            *group -= 1;
            sources[*group as usize] = line;
        }
        Self { last, after, sources, groups }
    }

    /// Where `step` leads from `line`. The first line has no steps, and the last one no jump.
    pub fn from(&self, line: Pointer, step: Step) -> Option<Pointer> {
        match step {
            _ if line == FIRST => None,
            Step::Collatz => Some(self.after[line as usize]),
            Step::Jump => (line < self.last).then_some(line + 1),
        }
    }

    /// The lines from which a step leads to `line`.
    pub fn to(&self, line: Pointer) -> impl Iterator<Item = (Pointer, Step)> {
        let group = self.groups[line as usize] as usize..self.groups[line as usize + 1] as usize;
        let above = (line > FIRST + 1).then_some((line - 1, Step::Jump));
        self.sources[group].iter().map(|&source| (source, Step::Collatz)).chain(above)
    }
}
