//! Groups instructions into expression trees, whose inner values stay on WebAssembly's operand stack.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::{Block, Function, Op, Operands, Type, Unary, Value};

/// Trees are walked by recursion, in what may be a browser's small stack.
const TALLEST: u8 = 12;

pub struct Trees<'a> {
    function: &'a Function,
    /// The values that are computed where they are used.
    inner: EntitySet<Value>,
    /// The values that stand for the further results of each call.
    results: FxHashMap<Value, Operands>,
}

impl<'a> Trees<'a> {
    pub fn of(function: &'a Function) -> Self {
        let mut this = Self { function, inner: EntitySet::new(), results: FxHashMap::default() };
        // Each value's block of use, if it is used just once.
        let mut uses = SecondaryMap::<Value, (u32, Option<Block>)>::new();
        for (block, data) in &function.blocks {
            let operands = data.body.iter().flat_map(|&value| this.operands(value));
            for operand in operands.chain(data.exit.operands().iter().copied()) {
                uses[operand] = (uses[operand].0 + 1, Some(block));
            }
        }
        let mut heights = SecondaryMap::<Value, u8>::new();
        for (block, data) in &function.blocks {
            for &value in &data.body {
                let op = function[value].op;
                if let Op::Result(_) = op {
                    this.results.entry(function[value].args[0]).or_default().push(value);
                }
                let height = 1 + this
                    .operands(value)
                    .iter()
                    .map(|&operand| heights[operand])
                    .max()
                    .unwrap_or(0);
                if uses[value] == (1, Some(block)) && op.is_speculable() && height <= TALLEST {
                    this.inner.insert(value);
                    heights[value] = height;
                }
            }
        }
        this
    }

    pub fn is_inner(&self, value: Value) -> bool {
        self.inner.contains(value)
    }

    /// The instructions of `block` that are written where they stand.
    pub fn roots(&self, block: Block) -> impl DoubleEndedIterator<Item = Value> + use<'_, 'a> {
        let is_root = |&value: &Value| {
            !self.is_inner(value) && !matches!(self.function[value].op, Op::Result(_))
        };
        self.function[block].body.iter().copied().filter(is_root)
    }

    /// The values that a root defines.
    pub fn results(&self, root: Value) -> impl Iterator<Item = Value> + use<'_> {
        let first = Some(root).filter(|_| self.function[root].ty != Type::Unit);
        first.into_iter().chain(self.results.get(&root).into_iter().flatten().copied())
    }

    /// The values that an instruction's code reads, each as often as it does.
    fn operands(&self, value: Value) -> Operands {
        let instruction = &self.function[value];
        match instruction.op {
            Op::Result(_) => Operands::new(),
            // There is no flag, so the test looks at the result and at its operands.
            Op::Unary(Unary::Overflowed) => {
                let result = instruction.args[0];
                [&[result], &self.function[result].args[..]].concat().repeat(2).into()
            }
            _ => instruction.args.clone(),
        }
    }

    /// Calls `visit` with each local that computing `value` reads.
    pub fn leaves_below(&self, value: Value, visit: &mut impl FnMut(Value)) {
        self.leaves(&self.operands(value), visit);
    }

    /// Calls `visit` with each local that is read to push `values`.
    pub fn leaves(&self, values: &[Value], visit: &mut impl FnMut(Value)) {
        for &value in values {
            if self.is_inner(value) {
                self.leaves_below(value, visit);
            } else if !self.function[value].op.is_floating() {
                visit(value);
            }
        }
    }
}
