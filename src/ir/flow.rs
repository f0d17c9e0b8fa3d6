//! The shape of a function's control flow: order, predecessors and dominators.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, Function};

/// Everything that `root` reaches, each node after those it leads to, except around a cycle.
/// There are at most `count` nodes.
pub fn postorder<Node: EntityRef, Next: IntoIterator<Item = Node>>(
    root: Node,
    count: usize,
    mut successors: impl FnMut(Node) -> Next,
) -> Vec<Node> {
    let mut order = Vec::with_capacity(count);
    let mut seen = EntitySet::with_capacity(count);
    seen.insert(root);
    let mut path = Vec::with_capacity(count);
    path.push((root, successors(root).into_iter()));
    while let Some((node, rest)) = path.last_mut() {
        match rest.next() {
            Some(next) if seen.insert(next) => path.push((next, successors(next).into_iter())),
            Some(_) => {}
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

/// The blocks that can be reached, each after its dominators.
pub fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut order = postorder(function.entry(), function.blocks.len(), |block| {
        function[block].exit.successors().iter().rev().copied()
    });
    order.reverse();
    order
}

/// A map that has room for `count` blocks, so that filling it in never moves it.
fn map_of_blocks<T: Clone + Default>(count: usize) -> SecondaryMap<Block, T> {
    let mut map = SecondaryMap::new();
    map.resize(count);
    map
}

/// The blocks that can be reached, and the edges between them.
pub struct Flow {
    /// Reverse postorder: a block comes after its dominators.
    pub order: Vec<Block>,
    /// One entry for each edge.
    pub predecessors: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    /// Each block's index in `order`, plus one.
    rank: SecondaryMap<Block, u32>,
}

impl Flow {
    pub fn of(function: &Function) -> Self {
        let order = reverse_postorder(function);
        let mut predecessors = map_of_blocks::<SmallVec<_>>(function.blocks.len());
        let mut rank = map_of_blocks(function.blocks.len());
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32 + 1;
            for &successor in function[block].exit.successors() {
                predecessors[successor].push(block);
            }
        }
        Self { order, predecessors, rank }
    }

    pub fn reaches(&self, block: Block) -> bool {
        self.rank[block] > 0
    }

    pub fn comes_before(&self, first: Block, second: Block) -> bool {
        self.rank[first] < self.rank[second]
    }

    /// Whether an edge goes back to `block`. Every cycle has such a block.
    pub fn is_reentered(&self, block: Block) -> bool {
        self.predecessors[block].iter().any(|&from| !self.comes_before(from, block))
    }

    pub fn sort(&self, blocks: &mut [Block]) {
        blocks.sort_unstable_by_key(|&block| self.rank[block]);
    }

    pub fn only_predecessor(&self, block: Block) -> Option<Block> {
        match self.predecessors[block][..] {
            [predecessor] => Some(predecessor),
            _ => None,
        }
    }
}

/// A step in a walk of the dominator tree.
#[derive(Clone, Copy)]
pub enum Visit {
    Enter(Block),
    /// Everything that the most recently entered open block dominates has been visited.
    Leave,
}

pub struct Dominators {
    parent: SecondaryMap<Block, Option<Block>>,
    /// A depth-first walk that takes a block's children in reverse postorder.
    pub walk: Vec<Visit>,
    /// The steps of the walk at which each block is entered and left.
    interval: SecondaryMap<Block, (u32, u32)>,
}

/// A block's place in the dominator tree.
#[derive(Clone, Copy, Default)]
struct Node {
    parent: Option<Block>,
    /// A skew-binary jump pointer: by these, any ancestor is a logarithmic number of steps away.
    shortcut: Option<Block>,
    depth: u32,
}

/// Cooper, Harvey and Kennedy's iteration. Without shortcuts, a long run of guards would take it
/// quadratic time.
fn immediate_dominators(flow: &Flow) -> SecondaryMap<Block, Option<Block>> {
    let mut nodes = map_of_blocks::<Node>(flow.rank.values().len());
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &flow.order[1..] {
            // Only the blocks before this one are up to date, so a way back is followed to one of those.
            let earlier = |&from: &Block| {
                let mut ancestors = std::iter::successors(Some(from), |&it| nodes[it].parent);
                ancestors.find(|&it| !flow.comes_before(block, it)).filter(|&it| it != block)
            };
            let parent =
                flow.predecessors[block].iter().filter_map(earlier).reduce(|mut a, mut b| {
                    while a != b {
                        let (later, other) =
                            if flow.comes_before(a, b) { (&mut b, a) } else { (&mut a, b) };
                        let shortcut =
                            nodes[*later].shortcut.filter(|&it| !flow.comes_before(it, other));
                        *later = shortcut
                            .or(nodes[*later].parent)
                            .expect("only the entry has no parent");
                    }
                    a
                });
            let above = nodes[parent.expect("a block comes after a predecessor")];
            let far = above.shortcut.map(|it| nodes[it]).and_then(|near| {
                near.shortcut
                    .filter(|&far| above.depth - near.depth == near.depth - nodes[far].depth)
            });
            changed |= nodes[block].parent != parent;
            nodes[block] = Node { parent, shortcut: far.or(parent), depth: above.depth + 1 };
        }
    }
    nodes.iter().map(|(block, node)| (block, node.parent)).collect()
}

impl Dominators {
    pub fn of(flow: &Flow) -> Self {
        let count = flow.rank.values().len();
        let parent = immediate_dominators(flow);

        // Between entering a block and leaving it, the walk takes two steps for each block below it.
        let parent_of = |block| parent[block].expect("a reachable block has a dominator");
        let mut steps = map_of_blocks::<u32>(count);
        for &block in flow.order[1..].iter().rev() {
            steps[parent_of(block)] += steps[block] + 2;
        }
        let mut walk = vec![Visit::Leave; 2 * flow.order.len()];
        let (mut interval, mut next_child) = (map_of_blocks(count), map_of_blocks::<u32>(count));
        for &block in &flow.order {
            let enter = parent[block].map_or(0, |parent| next_child[parent]);
            let leave = enter + steps[block] + 1;
            if let Some(parent) = parent[block] {
                next_child[parent] = leave + 1;
            }
            (interval[block], next_child[block]) = ((enter, leave), enter + 1);
            walk[enter as usize] = Visit::Enter(block);
        }
        Self { parent, walk, interval }
    }

    /// The immediate dominator.
    pub fn parent(&self, block: Block) -> Option<Block> {
        self.parent[block]
    }

    /// For each block, the nearest blocks that it reaches but does not strictly dominate.
    pub fn frontiers(&self, flow: &Flow) -> SecondaryMap<Block, Vec<Block>> {
        let mut frontiers = SecondaryMap::<Block, Vec<Block>>::new();
        for &merge in &flow.order {
            for &from in &flow.predecessors[merge] {
                let ancestors = std::iter::successors(Some(from), |&block| self.parent(block));
                for block in ancestors.take_while(|&block| Some(block) != self.parent(merge)) {
                    if frontiers[block].last() == Some(&merge) {
                        break;
                    }
                    frontiers[block].push(merge);
                }
            }
        }
        frontiers
    }

    pub fn dominates(&self, ancestor: Block, block: Block) -> bool {
        let (enter, leave) = self.interval[ancestor];
        (enter..leave).contains(&self.interval[block].0)
    }
}
