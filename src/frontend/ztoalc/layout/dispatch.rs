//! Makes all of a program's loops share one way back, so that any number of them can be laid out.
//!
//! Round a loop, the halvings and triplings nearly cancel, and the `+ 1`s must make up the rest. Only
//! on the first few thousand lines is 1 enough for a short loop, and loops cannot share those lines.
//!
//! So the program is cut into regions, each a tree, and some new variables hold the bits of a
//! region's number. An edge out of a region sets the bits that differ, and goes to the dispatcher,
//! which is a tree of jumps on those bits. This is known as control-flow flattening.
//!
//! ```text
//! a: print 65                  pc0 = 0
//!    goto a if input        d: goto b if pc0
//! b: print 66         =>       print 65
//!    goto b if input           goto d if input
//!                              pc0 = 1
//!                              goto d
//!                           b: print 66
//!                              goto d if input
//! ```

use super::graph::{ControlFlow, Instruction, Node};

/// A region is no deeper than this, which bounds the work of placing a part of it again.
const DEEPEST: u32 = 64;

/// `flow` with a dispatcher, whose variables are named `prefix` and a number.
pub fn flatten(flow: &ControlFlow, prefix: &str) -> ControlFlow {
    let (roots, region_of) = regions(flow);
    let bits = roots.len().next_power_of_two().ilog2().max(1);
    // The first instruction is filled in last, when what follows it exists.
    let instructions = vec![Instruction::default(); 2];
    let mut flattener = Flattener { flow, prefix, region_of, instructions, dispatcher: 0 };
    flattener.dispatcher = flattener.add(Instruction::default());

    let mut cases = Vec::new();
    for (region, &root) in (0..).zip(&roots) {
        cases.push((gray_code(region), flattener.copy(root, region)));
    }
    cases.sort_unstable();
    let decision = flattener.decision(&cases);
    flattener.move_last_to(decision, flattener.dispatcher);
    let prologue = flattener.set_bits((1 << bits) - 1, 0);
    flattener.move_last_to(prologue, ControlFlow::ENTRY);
    ControlFlow::new(flattener.instructions)
}

/// Each region's root, and by node the region that it is the root of. Neighbours in the program get
/// neighbouring numbers. The end of the program is the last region.
fn regions(flow: &ControlFlow) -> (Vec<Node>, Vec<Option<u32>>) {
    let (mut roots, mut region_of) = (Vec::new(), vec![None; flow.node_count()]);
    let mut unvisited = vec![(ControlFlow::HALT, 0), (ControlFlow::ENTRY, 0)];
    while let Some((node, mut depth)) = unvisited.pop() {
        if region_of[node as usize].is_some() {
            continue;
        }
        if depth == DEEPEST || !flow.follows_one(node) {
            region_of[node as usize] = Some(roots.len() as u32);
            roots.push(node);
            depth = 0;
        }
        let successors = flow.instruction(node).successors.into_iter().rev().flatten();
        unvisited
            .extend(successors.filter(|&it| it != ControlFlow::HALT).map(|it| (it, depth + 1)));
    }
    (roots, region_of)
}

/// Neighbouring numbers differ in one bit.
fn gray_code(number: u32) -> u32 {
    number ^ (number >> 1)
}

struct Flattener<'a> {
    flow: &'a ControlFlow,
    prefix: &'a str,
    region_of: Vec<Option<u32>>,
    instructions: Vec<Instruction>,
    dispatcher: Node,
}

impl Flattener<'_> {
    /// Copies `node`, and what follows it in its region.
    fn copy(&mut self, node: Node, region: u32) -> Node {
        if node == ControlFlow::HALT {
            return node;
        }
        let Instruction { text, successors } = self.flow.instruction(node).clone();
        let successors = successors.map(|successor| {
            Some(match self.region_of[successor? as usize] {
                None => self.copy(successor?, region),
                Some(goal) => self.set_bits(gray_code(region) ^ gray_code(goal), gray_code(goal)),
            })
        });
        self.add(Instruction { text, successors })
    }

    /// Instructions that give the bits in `mask` their values in `code`, and go to the dispatcher.
    fn set_bits(&mut self, mask: u32, code: u32) -> Node {
        (0..u32::BITS).filter(|bit| mask >> bit & 1 == 1).fold(self.dispatcher, |next, bit| {
            let text = format!("{}{bit} = {}", self.prefix, code >> bit & 1);
            self.add(Instruction { text, successors: [Some(next), None] })
        })
    }

    /// The tree of jumps that picks one of the `cases`, which are in the order of their codes.
    fn decision(&mut self, cases: &[(u32, Node)]) -> Node {
        let [(least, _), .., (greatest, _)] = cases else { return cases[0].1 };
        let bit = (least ^ greatest).ilog2();
        let (clear, set) = cases.split_at(cases.partition_point(|(code, _)| code >> bit & 1 == 0));
        let successors = [clear, set].map(|half| Some(self.decision(half)));
        self.add(Instruction { text: format!("jump if {}{bit}", self.prefix), successors })
    }

    fn add(&mut self, instruction: Instruction) -> Node {
        self.instructions.push(instruction);
        self.instructions.len() as Node - 1
    }

    /// Gives the latest instruction a number that was kept for it.
    fn move_last_to(&mut self, last: Node, kept: Node) {
        self.instructions[kept as usize] = self.instructions.remove(last as usize);
    }
}
