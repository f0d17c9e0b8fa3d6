//! Turns dynamic values into machine values, and gives dynamic operations inline fast paths.
//!
//! ```text
//! c = @Add a, b    =>    if a and b are small and a + b fits { c = a + b } else { c = @Add a, b }
//! ```
//!
//! Each check that inference has made needless is left out. A value that is always a float is held
//! unboxed; every other dynamic value becomes its tagged word. Code that runs only once keeps its
//! plain calls, which are quicker to compile.

mod allocation;
mod containers;
mod conversions;
mod equality;
mod floats;
mod integers;
mod objects;
mod paths;
mod representation;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::abi::tag;
use crate::ir::flow::Flow;
use crate::ir::{
    Block, Builder, Dynamic, Emit, Exit, Function, FunctionId, Member, Op, Program, Routine,
    Tables, Type, Value, loops, verify,
};
use crate::passes::analysis::infer::{Classes, Facts, FunctionFacts, Inferred, Kinds, Place};
use crate::passes::runner;
use objects::Directory;

/// Without inference, every operation is a call. `finish` gets each function as it is done.
pub fn run(program: &mut Program, inferred: Option<&Inferred>, finish: fn(&mut Function, &Tables)) {
    let conventions = Conventions::new(program, inferred);
    for (global, ty) in &mut program.tables.globals {
        *ty = conventions.type_at(Place::Global(global), *ty);
    }
    let tables = &program.tables;
    runner::for_all(&mut program.functions, |id, function| {
        *function = Expander::expand(id, function, &conventions, tables);
        verify::function_after("expand", function, tables);
        finish(function, tables);
        function.compact();
    });
}

/// The representations that all functions must agree on.
struct Conventions<'a> {
    inferred: Option<&'a Inferred>,
    classes: Classes,
    directories: FxHashMap<Member, Directory>,
    signatures: PrimaryMap<FunctionId, Signature>,
}

/// The machine types of a function's parameters and result.
struct Signature {
    params: Vec<Type>,
    result: Type,
}

impl<'a> Conventions<'a> {
    fn new(program: &mut Program, inferred: Option<&'a Inferred>) -> Self {
        let classes = Classes::of(&program.tables);
        let directories = objects::directories(&classes, &mut program.tables);
        let mut conventions =
            Self { inferred, classes, directories, signatures: PrimaryMap::new() };
        for (id, function) in &program.functions {
            let param_type = |(index, &param): (usize, &Value)| {
                conventions.type_at(Place::Parameter(id, index), function[param].ty)
            };
            let params = function.params().iter().enumerate().map(param_type).collect();
            let result = conventions.type_at(Place::Result(id), function.result);
            conventions.signatures.push(Signature { params, result });
        }
        conventions
    }

    fn type_at(&self, place: Place, ty: Type) -> Type {
        machine_type(ty, self.inferred.map_or(Facts::ANYTHING, |inferred| inferred.at(place)))
    }
}

fn machine_type(ty: Type, facts: Facts) -> Type {
    match ty {
        Type::Dyn if facts.is(Kinds::FLOAT) => Type::Float,
        Type::Dyn => Type::Word,
        _ => ty,
    }
}

/// Writes the expanded form of one function.
///
/// Unless they say otherwise, its methods take values of the old function and give values of the
/// new one.
struct Expander<'a> {
    conventions: &'a Conventions<'a>,
    tables: &'a Tables,
    old: &'a Function,
    known: Option<&'a FunctionFacts>,
    code: Builder,
    blocks: SecondaryMap<Block, Option<Block>>,
    values: SecondaryMap<Value, Option<Value>>,
    /// The float operations that are written as part of the one that uses them.
    deferred: EntitySet<Value>,
    /// Whether the code being written is worth making fast.
    is_hot: bool,
}

impl<'a> Expander<'a> {
    fn expand(
        id: FunctionId,
        old: &'a Function,
        conventions: &'a Conventions<'a>,
        tables: &'a Tables,
    ) -> Function {
        let signature = &conventions.signatures[id];
        let mut this = Self {
            conventions,
            tables,
            old,
            known: conventions.inferred.map(|inferred| &inferred.functions[id]),
            code: Builder::new(Function::new(old.name.clone(), old.role, old.at, signature.result)),
            blocks: SecondaryMap::new(),
            values: SecondaryMap::new(),
            deferred: EntitySet::new(),
            is_hot: false,
        };

        let flow = Flow::of(old);
        for &block in &flow.order {
            let is_entry = block == old.entry();
            let new = if is_entry { this.code.current() } else { this.code.block() };
            this.code.function()[new].cold = old[block].cold;
            this.blocks[block] = Some(new);
            for (index, &param) in old[block].params.iter().enumerate() {
                let ty = if is_entry { signature.params[index] } else { this.natural_type(param) };
                this.values[param] = Some(this.code.param(new, ty));
            }
        }
        let (repeating, uses) = (loops::repeating_blocks(old, &flow), old.use_counts());
        for &block in &flow.order {
            this.is_hot = this.known.is_some() && repeating.contains(block) && !old[block].cold;
            if this.is_hot {
                this.defer_float_operations(block, &uses);
            }
            this.block(block);
        }
        this.code.finish()
    }

    fn facts(&self, value: Value) -> Facts {
        self.known.map_or(Facts::ANYTHING, |known| known.of(value))
    }

    fn natural_type(&self, value: Value) -> Type {
        machine_type(self.old[value].ty, self.facts(value))
    }

    fn args(&self, value: Value) -> &'a [Value] {
        &self.old[value].args
    }

    fn new_block(&self, block: Block) -> Block {
        self.blocks[block].expect("the block is reachable")
    }

    fn block(&mut self, block: Block) {
        let old = self.old;
        self.code.enter(self.new_block(block));
        for &value in &old[block].body {
            if self.deferred.contains(value) {
                continue;
            }
            self.code.at = old[value].at;
            let expanded = self.instruction(value);
            self.values[value] = Some(self.known_constant(value).unwrap_or(expanded));
        }
        let exit = match old[block].exit {
            Exit::Jump(target, ref args) => {
                let passed = args
                    .iter()
                    .zip(&old[target].params)
                    .map(|(&arg, &param)| self.as_type(arg, self.natural_type(param)))
                    .collect();
                Exit::Jump(self.new_block(target), passed)
            }
            Exit::Branch(condition, targets) => {
                Exit::Branch(self.held(condition), targets.map(|target| self.new_block(target)))
            }
            Exit::Return(result) => {
                let ty = self.code.function().result;
                Exit::Return(result.map(|result| self.as_type(result, ty)))
            }
            Exit::Unreachable => Exit::Unreachable,
        };
        self.code.exit(exit);
    }

    /// The constant that inference shows `value` always to be.
    fn known_constant(&mut self, value: Value) -> Option<Value> {
        let facts = self.facts(value);
        let integer = facts.range.single().filter(|_| facts.is(Kinds::INTEGER));
        match self.old[value].ty {
            Type::Bool => integer.map(|bit| self.code.constant(Type::Bool, bit)),
            Type::Dyn if facts.is(Kinds::NIL) => Some(self.code.word(tag::NIL as i64)),
            Type::Dyn => integer.map(|integer| self.code.word(tag::small(integer) as i64)),
            _ => None,
        }
    }

    fn instruction(&mut self, value: Value) -> Value {
        let args = self.args(value);
        match self.old[value].op {
            Op::Runtime(routine) => {
                self.fast_path(routine, value).unwrap_or_else(|| self.call(value))
            }
            Op::Dynamic(Dynamic::Box) => self.boxing(args[0]),
            Op::Dynamic(Dynamic::Narrow { .. }) => self.held(args[0]),
            Op::Dynamic(Dynamic::Is(test)) => self.test(args[0], test),
            Op::Dynamic(Dynamic::NewSequence(kind)) => self.new_sequence(kind, args),
            Op::Dynamic(Dynamic::NewObject(class)) => self.new_object(class, args),
            Op::Dynamic(Dynamic::GetField(member)) => self.get_field(value, member),
            Op::Dynamic(Dynamic::SetField(member)) => self.set_field(args[0], member, args[1]),
            op @ Op::Call(callee) => {
                let Signature { params, result } = &self.conventions.signatures[callee];
                let args: Vec<Value> =
                    args.iter().zip(params).map(|(&arg, &ty)| self.as_type(arg, ty)).collect();
                self.code.emit_typed(op, &args, *result)
            }
            op @ Op::LoadGlobal(global) => {
                self.code.emit_typed(op, &[], self.tables.globals[global])
            }
            op @ Op::StoreGlobal(global) => {
                let stored = self.as_type(args[0], self.tables.globals[global]);
                self.code.emit(op, &[stored])
            }
            op => self.with_plain_operands(op, value),
        }
    }

    /// The same operation, with any dynamic operands and result as tagged words.
    fn with_plain_operands(&mut self, op: Op, value: Value) -> Value {
        let old = self.old;
        let plain = |value: Value| machine_type(old[value].ty, Facts::ANYTHING);
        let args = Vec::from_iter(old[value].args.iter().map(|&arg| self.as_type(arg, plain(arg))));
        self.code.emit_typed(op, &args, plain(value))
    }

    /// Leaves a routine to the runtime, with any operations that were deferred to it.
    fn call(&mut self, value: Value) -> Value {
        for &arg in self.args(value) {
            if self.deferred.contains(arg) {
                self.values[arg] = Some(self.call(arg));
            }
        }
        self.with_plain_operands(self.old[value].op, value)
    }

    /// Inline code for a call of a routine, if it has any that is worth writing here.
    fn fast_path(&mut self, routine: Routine, call: Value) -> Option<Value> {
        use Routine::*;
        let (args, result) = (self.args(call), self.facts(call));
        if let Some(free) = self.without_checks(routine, call) {
            return Some(free);
        }
        let needs_no_checks = args.iter().all(|&arg| self.facts(arg).is_small())
            && (result.is_small() || self.old[call].ty != Type::Dyn);
        if result.is_nothing() || !(self.is_hot || needs_no_checks) {
            return None;
        }
        match routine {
            _ if self.is_float_operation(call) => Some(self.float_expression(call)),
            Add | Subtract | Multiply | Divide | FloorDivide | Modulo | Negate | Abs
            | AddInPlace | SubtractInPlace => self.arithmetic(routine, call),
            Less | LessOrEqual => self.order(routine, call),
            Equal => self.equal(call),
            Truth => self.truth(call),
            Cast => self.cast(call),
            Floor | Ceil => self.rounded(routine, call),
            Count | IsNonZero | IsPositive | ByteOf => self.of_small_integer(routine, call),
            Share => self.share(call),
            Length | StartWalk | WalkEnd => self.length(routine, call),
            Element | ArrayElement | ItemAt => self.element(routine, call),
            SetElement | SetArrayElement => self.set_element(routine, call),
            Append => self.append(call),
            Pop => self.pop(call),
            _ => None,
        }
    }

    /// The result of a call that inference has made trivial.
    fn without_checks(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let args = self.args(call);
        let first = self.facts(*args.first()?);
        match routine {
            Routine::PrintedForm if first.is(Kinds::STRING) => Some(self.held(args[0])),
            Routine::Count | Routine::Floor | Routine::Ceil if first.is(Kinds::INTEGER) => {
                Some(self.held(args[0]))
            }
            Routine::SkipRemoved if !first.may_be(Kinds::DICTIONARY) => Some(self.held(args[1])),
            Routine::Share if first.range.is_small() => Some(self.nothing()),
            Routine::RequireList if first.is(Kinds::LIST) => Some(self.nothing()),
            Routine::RequireDictionary if first.is(Kinds::DICTIONARY) => Some(self.nothing()),
            Routine::RequireSearchable if first.is(Kinds::CONTAINER | Kinds::TEXT) => {
                Some(self.nothing())
            }
            Routine::SameText if args.iter().any(|&arg| self.facts(arg).is(Kinds::NIL)) => {
                Some(self.same_word(args[0], args[1]))
            }
            _ => None,
        }
    }

    /// Stands for the result of an operation that yields none.
    fn nothing(&mut self) -> Value {
        self.code.constant(Type::Unit, 0)
    }
}
