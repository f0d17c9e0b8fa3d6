//! Functions, their blocks and their instructions.

use std::ops::{Index, IndexMut};

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Block, Bounds, Exit, FunctionId, Op, Position, Type, Value, Variable};

pub type Operands = SmallVec<[Value; 4]>;

/// The block that defines each value; none for a floating one.
pub type Homes = SecondaryMap<Value, Option<Block>>;

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    pub args: Operands,
    pub ty: Type,
    pub at: Position,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub body: Vec<Value>,
    pub exit: Exit,
    /// Whether it seldom runs.
    pub cold: bool,
    /// Whether it is in the copy of the code that runs after a guard has failed.
    pub fallback: bool,
    /// Whether it is a branch's way for a number that lacks its likeliest type. Unlike a cold
    /// block it may well run on every pass, and so must be fast too.
    pub unlikely: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Where the program starts.
    Entry,
    Ordinary,
    /// A thunk that a front end made, such as a method dispatcher. It has no lines of its own, so
    /// its errors name the line of the call.
    Glue,
    /// A part of a function that was too large to compile whole.
    Piece {
        /// Whether it can be called more than a few times.
        repeats: bool,
    },
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub role: Role,
    /// Where it is defined.
    pub at: Position,
    pub results: Vec<Type>,
    /// The first is the entry: its parameters are the function's, and nothing jumps to it.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub values: PrimaryMap<Value, Instruction>,
    pub variables: PrimaryMap<Variable, Type>,
    /// What holds of some parameters, loads and calls wherever they run, though their code does not show
    /// it. Checks are removed by these. Arithmetic has none, since it may move to where one is false.
    pub ranges: FxHashMap<Value, Bounds>,
    floating: FxHashMap<(Op, Type), Value>,
}

impl Function {
    pub fn new(name: impl Into<String>, role: Role, at: Position, result: Type) -> Self {
        Self {
            name: name.into(),
            role,
            at,
            results: Vec::from_iter((result != Type::Unit).then_some(result)),
            blocks: PrimaryMap::from_iter([BlockData::default()]),
            values: PrimaryMap::new(),
            variables: PrimaryMap::new(),
            ranges: FxHashMap::default(),
            floating: FxHashMap::default(),
        }
    }

    /// A function with this one's name and results, and no code.
    pub fn without_code(&self) -> Self {
        Self {
            results: self.results.clone(),
            ..Self::new(self.name.clone(), self.role, self.at, Type::Unit)
        }
    }

    /// The type of a call of it.
    pub fn first_result(&self) -> Type {
        self.results.first().copied().unwrap_or(Type::Unit)
    }

    /// Takes the function, leaving one without code.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, self.without_code())
    }

    pub fn entry(&self) -> Block {
        Block::new(0)
    }

    pub fn params(&self) -> &[Value] {
        &self[self.entry()].params
    }

    pub fn add_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    pub fn add_param(&mut self, block: Block, ty: Type) -> Value {
        let param = self.add_value(Op::Parameter, &[], ty, Position::NOWHERE);
        self[block].params.push(param);
        param
    }

    /// Makes the jump that ends `from` go to `target`, with the same arguments.
    pub fn redirect(&mut self, from: Block, target: Block) {
        let Exit::Jump(old, _) = &mut self[from].exit else { panic!("{from} ends in no jump") };
        *old = target;
    }

    /// An empty block that a guard may leave by.
    pub fn add_side_exit(&mut self, exit: Exit) -> Block {
        self.blocks.push(BlockData { exit, cold: true, fallback: true, ..BlockData::default() })
    }

    /// An instruction that is not yet in any block.
    pub fn add_value(&mut self, op: Op, args: &[Value], ty: Type, at: Position) -> Value {
        self.values.push(Instruction { op, args: args.into(), ty, at })
    }

    /// An instruction like `value` that is not yet in any block.
    pub fn copy_value(&mut self, value: Value) -> Value {
        let copy = self.values.push(self[value].clone());
        if let Some(&range) = self.ranges.get(&value) {
            self.ranges.insert(copy, range);
        }
        copy
    }

    /// The operand of `value` if that is `operand + constant`, and the constant; else `value` and 0.
    pub fn split_constant(&self, value: Value) -> (Value, i64) {
        use super::Binary::{Add, CheckedAdd};
        match (self[value].op, &self[value].args[..]) {
            (Op::Binary(Add | CheckedAdd), &[operand, constant]) => {
                self.as_constant(constant).map_or((value, 0), |constant| (operand, constant))
            }
            _ => (value, 0),
        }
    }

    /// The one value for an op that belongs to no block.
    pub fn floating(&mut self, op: Op, ty: Type) -> Value {
        let make = || {
            self.values.push(Instruction { op, args: Operands::new(), ty, at: Position::NOWHERE })
        };
        *self.floating.entry((op, ty)).or_insert_with(make)
    }

    pub fn constant(&mut self, ty: Type, bits: i64) -> Value {
        self.floating(Op::Constant(ty.wrap(bits)), ty)
    }

    pub fn as_constant(&self, value: Value) -> Option<i64> {
        match self[value].op {
            Op::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// Every instruction that is in a block.
    pub fn instructions(&self) -> impl Iterator<Item = Value> {
        self.blocks.values().flat_map(|block| &block.body).copied()
    }

    /// The number of instructions and exits.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.body.len() + 1).sum()
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.instructions().filter_map(|value| match self[value].op {
            Op::Call(callee) => Some(callee),
            _ => None,
        })
    }

    /// Only a function that the source defines can be recursive, or a piece of one.
    pub fn may_recur(&self) -> bool {
        self.at != Position::NOWHERE && self.callees().next().is_some()
    }

    /// The position that a trace shows for a call of this function `at` a place. To the user a piece is
    /// still its function, which has lines of its own unless it is glue.
    pub fn traced_call(&self, at: Position) -> Position {
        let is_piece = matches!(self.role, Role::Piece { .. }) && self.at != Position::NOWHERE;
        if is_piece { Position { line: 0, ..at } } else { at }
    }

    /// Changes the function that each call calls.
    pub fn redirect_calls(&mut self, mut redirect: impl FnMut(FunctionId) -> FunctionId) {
        for &value in self.blocks.values().flat_map(|block| &block.body) {
            if let Op::Call(callee) = &mut self.values[value].op {
                *callee = redirect(*callee);
            }
        }
    }

    /// Every operand of the instructions and the exit of `block`.
    pub fn operands_in(&self, block: Block) -> impl Iterator<Item = Value> {
        let data = &self[block];
        data.body
            .iter()
            .flat_map(|&value| &self[value].args[..])
            .chain(data.exit.operands())
            .copied()
    }

    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::new();
        for operand in self.blocks.keys().flat_map(|block| self.operands_in(block)) {
            counts[operand] += 1;
        }
        counts
    }

    pub fn homes(&self) -> Homes {
        let mut homes = SecondaryMap::new();
        for (block, data) in &self.blocks {
            for &value in data.params.iter().chain(&data.body) {
                homes[value] = Some(block);
            }
        }
        homes
    }

    /// Forgets the values that are no longer used, and numbers the rest in order.
    pub fn compact(&mut self) {
        let old = std::mem::take(&mut self.values);
        let mut numbers = SecondaryMap::<Value, Option<Value>>::with_capacity(old.len());
        let mut renumber = |value: &mut Value, values: &mut PrimaryMap<Value, Instruction>| {
            *value = *numbers[*value].get_or_insert_with(|| values.push(old[*value].clone()));
        };
        for block in self.blocks.values_mut() {
            for value in block.params.iter_mut().chain(&mut block.body) {
                let mut args = old[*value].args.clone();
                args.iter_mut().for_each(|arg| renumber(arg, &mut self.values));
                renumber(value, &mut self.values);
                self.values[*value].args = args;
            }
            for operand in block.exit.operands_mut() {
                renumber(operand, &mut self.values);
            }
        }
        self.ranges = self
            .ranges
            .drain()
            .filter_map(|(value, range)| Some((numbers[value]?, range)))
            .collect();
        self.floating =
            self.floating.drain().filter_map(|(key, value)| Some((key, numbers[value]?))).collect();
    }

    /// Makes every use of a key a use of what it maps to, following chains.
    pub fn replace_uses(&mut self, replacements: &FxHashMap<Value, Value>) {
        if replacements.is_empty() {
            return;
        }
        let resolve = |operand: &mut Value| {
            while let Some(&replacement) = replacements.get(operand) {
                *operand = replacement;
            }
        };
        for block in self.blocks.values_mut() {
            for &value in &block.body {
                self.values[value].args.iter_mut().for_each(resolve);
            }
            block.exit.operands_mut().iter_mut().for_each(resolve);
        }
    }
}

impl Index<Value> for Function {
    type Output = Instruction;

    fn index(&self, value: Value) -> &Instruction {
        &self.values[value]
    }
}

impl IndexMut<Value> for Function {
    fn index_mut(&mut self, value: Value) -> &mut Instruction {
        &mut self.values[value]
    }
}

impl Index<Block> for Function {
    type Output = BlockData;

    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

impl IndexMut<Block> for Function {
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}
