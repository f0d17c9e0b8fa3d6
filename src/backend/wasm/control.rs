//! Turns a control-flow graph into the nested blocks and loops that WebAssembly has instead of jumps.
//!
//! A region's strongly connected components are put in topological order. A branch forward leaves a
//! `block` that ends just before its target. A component with a cycle is a `loop`, and its inside is a
//! region again, without the edges that go round.
//!
//! A loop with several entries, which is irreducible, starts with a dispatch on a *selector* that the
//! branches into it set. No code is copied, and each block is in at most one dispatch.

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Block, Function};

/// Names one `block` or `loop`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

pub enum Step {
    Block(Label),
    Loop(Label),
    End,
    /// Branches to the label whose index is the selector.
    Dispatch(Vec<Label>),
    Code(Block),
}

/// How to follow an edge.
#[derive(Clone, Copy)]
pub struct Branch {
    /// `None` if the target comes next anyway.
    pub label: Option<Label>,
    pub selector: Option<u32>,
}

#[derive(Default)]
pub struct Structure {
    pub steps: Vec<Step>,
    pub branches: FxHashMap<(Block, Block), Branch>,
}

impl Structure {
    pub fn of(function: &Function, flow: &Flow) -> Self {
        let dominators = &Dominators::of(flow);
        let mut builder =
            Builder { function, flow, dominators, structure: Self::default(), labels: 0 };
        builder.region(
            &Component { blocks: flow.order.clone(), entries: vec![function.entry()] },
            None,
        );
        builder.structure
    }
}

/// Blocks that all lead to each other, or one block by itself.
struct Component {
    blocks: Vec<Block>,
    /// The blocks that an edge from outside leads to, if there is a cycle.
    entries: Vec<Block>,
}

impl Component {
    fn selectors(&self) -> impl Iterator<Item = (Block, u32)> {
        self.entries.iter().copied().zip(0..).filter(|_| self.entries.len() > 1)
    }
}

struct Builder<'a> {
    function: &'a Function,
    flow: &'a Flow,
    dominators: &'a Dominators,
    structure: Structure,
    labels: usize,
}

impl Builder<'_> {
    /// `repeat` is the label of the loop that the region is the inside of.
    fn region(&mut self, region: &Component, repeat: Option<Label>) {
        let selectors = FxHashMap::from_iter(region.selectors());
        let members = FxHashSet::from_iter(region.blocks.iter().copied());
        let dominators = self.dominators;
        // An entry that heads a loop of its own keeps that loop, which then needs no dispatch.
        let goes_round = |from: Block, to: Block| match region.entries[..] {
            [header] => to == header,
            _ => selectors.contains_key(&to) && !dominators.dominates(to, from),
        };
        let is_edge =
            |from, to| members.contains(&from) && members.contains(&to) && !goes_round(from, to);
        let components = self.components(region, &is_edge);

        let places =
            FxHashMap::from_iter(components.iter().enumerate().flat_map(|(place, component)| {
                component.blocks.iter().map(move |&block| (block, place))
            }));
        let inner_selectors =
            FxHashMap::from_iter(components.iter().flat_map(Component::selectors));
        let first_label = self.labels;
        self.labels += 2 * components.len();
        let (before, inside) =
            (|place| Label(first_label + 2 * place), |place| Label(first_label + 2 * place + 1));

        // Where the `block` that ends at each component must start. The dispatch is at 0, and the
        // components are from 1 on.
        let mut starts = vec![None; components.len()];
        selectors.keys().for_each(|entry| starts[places[entry]] = Some(0));
        for (place, component) in components.iter().enumerate() {
            for &from in &component.blocks {
                for &to in self.function[from].exit.successors() {
                    let branch = match places.get(&to) {
                        Some(&target) if target > place => {
                            let is_next = target == place + 1 && component.entries.is_empty();
                            if !is_next {
                                starts[target].get_or_insert(place + 1);
                            }
                            Branch {
                                label: (!is_next).then(|| before(target)),
                                selector: inner_selectors.get(&to).copied(),
                            }
                        }
                        Some(_) if goes_round(from, to) => {
                            Branch { label: repeat, selector: selectors.get(&to).copied() }
                        }
                        _ => continue,
                    };
                    self.structure.branches.insert((from, to), branch);
                }
            }
        }

        let openings = nest(&starts);
        let open = |position: usize| {
            openings[position].iter().rev().map(|&place| Step::Block(before(place)))
        };
        self.structure.steps.extend(open(0));
        if !selectors.is_empty() {
            let targets = region.entries.iter().map(|entry| before(places[entry]));
            self.structure.steps.push(Step::Dispatch(targets.collect()));
        }
        for (place, component) in components.iter().enumerate() {
            self.structure
                .steps
                .extend(starts[place].map(|_| Step::End).into_iter().chain(open(place + 1)));
            if component.entries.is_empty() {
                self.structure.steps.push(Step::Code(component.blocks[0]));
            } else {
                self.structure.steps.push(Step::Loop(inside(place)));
                self.region(component, Some(inside(place)));
                self.structure.steps.push(Step::End);
            }
        }
    }

    /// The strongly connected components in topological order, by Kosaraju's algorithm.
    fn components(
        &self,
        region: &Component,
        is_edge: &impl Fn(Block, Block) -> bool,
    ) -> Vec<Component> {
        let (mut assigned, mut components) = (EntitySet::new(), Vec::new());
        for root in self.postorder(region, is_edge).into_iter().rev() {
            if !assigned.insert(root) {
                continue;
            }
            let (mut blocks, mut next) = (vec![root], 0);
            while let Some(&block) = blocks.get(next) {
                let earlier = self.flow.predecessors[block].iter().copied();
                blocks
                    .extend(earlier.filter(|&from| is_edge(from, block) && assigned.insert(from)));
                next += 1;
            }
            let mut entries = Vec::new();
            if blocks.len() > 1
                || self.flow.predecessors[root].contains(&root) && is_edge(root, root)
            {
                let members = FxHashSet::from_iter(blocks.iter().copied());
                let is_entry = |&block: &Block| {
                    self.flow.predecessors[block].iter().any(|from| !members.contains(from))
                };
                entries.extend(blocks.iter().copied().filter(is_entry));
                self.flow.sort(&mut entries);
            }
            components.push(Component { blocks, entries });
        }
        components
    }

    /// In its reverse, a branch's hot target comes before its cold one.
    fn postorder(&self, region: &Component, is_edge: &impl Fn(Block, Block) -> bool) -> Vec<Block> {
        let (mut order, mut seen) = (Vec::new(), EntitySet::new());
        let mut pending = Vec::from_iter(region.entries.iter().map(|&entry| (entry, false)));
        while let Some((block, is_finished)) = pending.pop() {
            if is_finished {
                order.push(block);
            } else if seen.insert(block) {
                pending.push((block, true));
                let start = pending.len();
                let next =
                    self.function[block].exit.successors().iter().filter(|&&to| is_edge(block, to));
                pending.extend(next.map(|&to| (to, false)));
                pending[start..].sort_by_key(|&(to, _)| self.function[to].cold);
            }
        }
        order
    }
}

/// Moves the starts of `block`s earlier until they nest. Gives, for each position, the components
/// whose blocks start there, innermost first.
fn nest(starts: &[Option<usize>]) -> Vec<Vec<usize>> {
    let mut openings = vec![Vec::new(); starts.len() + 1];
    let mut outermost = Vec::<(usize, usize)>::new();
    for (place, start) in starts.iter().enumerate() {
        let Some(mut start) = *start else { continue };
        while let Some((earlier, _)) = outermost.pop_if(|&mut (_, end)| end > start) {
            start = start.min(earlier);
        }
        outermost.push((start, place + 1));
        openings[start].push(place);
    }
    openings
}
