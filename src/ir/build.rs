//! Writing IR.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::{
    Access, AliasClass, Binary, Block, Comparison, Dynamic, Exit, Function, FunctionId, Op,
    Operands, Position, Routine, Type, Unary, Value, Variable,
};

/// Somewhere that instructions can be added, with a short way to write each common one.
pub trait Emit {
    fn function(&mut self) -> &mut Function;

    fn emit_typed(&mut self, op: Op, args: &[Value], ty: Type) -> Value;

    fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        let last_operand = args.last().map(|&last| self.type_of(last));
        let ty = op.result_type(last_operand).expect("this op's type must be given");
        self.emit_typed(op, args, ty)
    }

    fn type_of(&mut self, value: Value) -> Type {
        self.function()[value].ty
    }

    fn constant(&mut self, ty: Type, bits: i64) -> Value {
        self.function().constant(ty, bits)
    }

    /// A constant of the same type as `other`.
    fn constant_like(&mut self, other: Value, bits: i64) -> Value {
        let ty = self.type_of(other);
        self.constant(ty, bits)
    }

    fn word(&mut self, bits: i64) -> Value {
        self.constant(Type::Word, bits)
    }

    fn boolean(&mut self, truth: bool) -> Value {
        self.constant(Type::Bool, truth.into())
    }

    fn float(&mut self, number: f64) -> Value {
        self.constant(Type::Float, number.to_bits() as i64)
    }

    /// A dynamic value that needs no cell.
    fn tagged(&mut self, word: u64) -> Value {
        self.constant(Type::Dyn, word as i64)
    }

    fn unary(&mut self, op: Unary, operand: Value) -> Value {
        self.emit(Op::Unary(op), &[operand])
    }

    fn not(&mut self, condition: Value) -> Value {
        self.unary(Unary::Not, condition)
    }

    fn binary(&mut self, op: Binary, left: Value, right: Value) -> Value {
        self.emit(Op::Binary(op), &[left, right])
    }

    fn binary_with(&mut self, op: Binary, left: Value, right: i64) -> Value {
        let right = self.constant_like(left, right);
        self.binary(op, left, right)
    }

    fn add(&mut self, left: Value, right: Value) -> Value {
        self.binary(Binary::Add, left, right)
    }

    fn subtract(&mut self, left: Value, right: Value) -> Value {
        self.binary(Binary::Subtract, left, right)
    }

    fn multiply(&mut self, left: Value, right: Value) -> Value {
        self.binary(Binary::Multiply, left, right)
    }

    fn negate(&mut self, operand: Value) -> Value {
        let zero = self.constant_like(operand, 0);
        self.subtract(zero, operand)
    }

    fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Value {
        self.emit(Op::Compare(comparison), &[left, right])
    }

    fn compare_with(&mut self, comparison: Comparison, left: Value, right: i64) -> Value {
        let right = self.constant_like(left, right);
        self.compare(comparison, left, right)
    }

    fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        self.emit(Op::Select, &[condition, if_true, if_false])
    }

    /// Whether `word` is at least `low` and at most `high`.
    fn is_between(&mut self, word: Value, [low, high]: [i64; 2]) -> Value {
        let above_low = self.binary_with(Binary::Subtract, word, low);
        self.compare_with(Comparison::Below, above_low, high.wrapping_sub(low).wrapping_add(1))
    }

    /// `access`, noting whether it relies on `address` as a proof.
    fn through(&mut self, address: Value, access: Access) -> Access {
        Access { is_refined: self.function().is_refined(address), ..access }
    }

    fn load(&mut self, class: AliasClass, ty: Type, address: Value, offset: i32) -> Value {
        let access = self.through(address, Access::at(class, offset));
        self.emit_typed(Op::Load(access), &[address], ty)
    }

    fn store(&mut self, class: AliasClass, address: Value, offset: i32, value: Value) {
        let access = self.through(address, Access::at(class, offset));
        self.emit(Op::Store(access), &[address, value]);
    }

    fn state(&mut self) -> Value {
        self.function().floating(Op::State, Type::Word)
    }

    fn variable(&mut self, ty: Type) -> Variable {
        self.function().variables.push(ty)
    }

    /// A variable that was never set reads as all zero bits.
    fn get(&mut self, variable: Variable) -> Value {
        let ty = self.function().variables[variable];
        self.emit_typed(Op::Get(variable), &[], ty)
    }

    fn set(&mut self, variable: Variable, value: Value) {
        self.emit(Op::Set(variable), &[value]);
    }

    fn runtime(&mut self, routine: Routine, args: &[Value]) -> Value {
        self.emit(Op::Runtime(routine), args)
    }

    fn dynamic(&mut self, op: Dynamic, args: &[Value]) -> Value {
        self.emit(Op::Dynamic(op), args)
    }
}

/// Writes a function block by block. Whatever follows an exit goes to a block that nothing reaches.
pub struct Builder {
    function: Function,
    current: Option<Block>,
    /// The blocks in the order they were entered.
    entered: Vec<Block>,
    /// The position of the instructions to come.
    pub at: Position,
}

impl Builder {
    /// Starts at the end of the entry block's body.
    pub fn new(function: Function) -> Self {
        let entry = function.entry();
        Self { at: function.at, function, current: Some(entry), entered: vec![entry] }
    }

    /// The function, with its blocks numbered in the order they were written.
    pub fn finish(mut self) -> Function {
        let mut numbers = SecondaryMap::<Block, Option<Block>>::new();
        let mut blocks = PrimaryMap::new();
        for block in self.entered.into_iter().chain(self.function.blocks.keys()) {
            numbers[block]
                .get_or_insert_with(|| blocks.push(std::mem::take(&mut self.function[block])));
        }
        for target in blocks.values_mut().flat_map(|block| block.exit.successors_mut()) {
            *target = numbers[*target].expect("every block has a number");
        }
        self.function.blocks = blocks;
        self.function
    }

    pub fn block(&mut self) -> Block {
        self.function.add_block()
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.function[block].cold = true;
        block
    }

    pub fn param(&mut self, block: Block, ty: Type) -> Value {
        self.function.add_param(block, ty)
    }

    /// Adds a parameter to the function.
    pub fn function_param(&mut self, ty: Type) -> Value {
        self.param(self.function.entry(), ty)
    }

    /// Goes on at the end of `block`'s body.
    pub fn enter(&mut self, block: Block) {
        self.entered.push(block);
        self.current = Some(block);
    }

    /// Jumps to `block`, and goes on there.
    pub fn fall_into(&mut self, block: Block) {
        self.jump(block, &[]);
        self.enter(block);
    }

    pub fn current(&mut self) -> Block {
        self.current.unwrap_or_else(|| {
            let unreached = self.block();
            self.enter(unreached);
            unreached
        })
    }

    /// Calls a function that has these results.
    pub fn call(&mut self, callee: FunctionId, args: &[Value], results: &[Type]) -> Operands {
        let first = results.first().copied().unwrap_or(Type::Unit);
        let call = self.emit_typed(Op::Call(callee), args, first);
        let result = |(index, &ty)| match index {
            0 => call,
            _ => self.emit_typed(Op::Result(index), &[call], ty),
        };
        (0..).zip(results).map(result).collect()
    }

    /// Puts an instruction that is in no block next.
    pub fn append(&mut self, value: Value) {
        let block = self.current();
        self.function[block].body.push(value);
    }

    pub fn exit(&mut self, exit: Exit) {
        if let Some(block) = self.current.take() {
            self.function[block].exit = exit;
        }
    }

    pub fn jump(&mut self, target: Block, args: &[Value]) {
        self.exit(Exit::Jump(target, args.into()));
    }

    pub fn branch(&mut self, condition: Value, if_true: Block, if_false: Block) {
        self.exit(Exit::Branch(condition, [if_true, if_false]));
    }

    /// Goes on if `condition` is true, and else leaves for `otherwise`.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.block();
        self.branch(condition, next, otherwise);
        self.enter(next);
    }

    /// Leaves for `target` if `condition` is true, and else goes on.
    pub fn leave_if(&mut self, condition: Value, target: Block) {
        let next = self.block();
        self.branch(condition, target, next);
        self.enter(next);
    }

    /// Returns from the function.
    pub fn leave(&mut self, result: Option<Value>) {
        self.exit(Exit::Return(result.into_iter().collect()));
    }

    /// Calls a routine that never returns.
    pub fn diverge(&mut self, routine: Routine, args: &[Value]) {
        self.runtime(routine, args);
        self.exit(Exit::Unreachable);
    }
}

impl Emit for Builder {
    fn function(&mut self) -> &mut Function {
        &mut self.function
    }

    fn emit_typed(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        let value = self.function.add_value(op, args, ty, self.at);
        self.append(value);
        value
    }
}
