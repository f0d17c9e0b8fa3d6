//! Turns dynamic values into machine values, and gives dynamic operations inline fast paths.
//!
//! ```text
//! c = @Add a, b    =>    if a and b are small and a + b fits { c = a + b } else { c = @Add a, b }
//! ```
//!
//! Each check that inference has made needless is left out. A value that is always a number of one
//! type, other than `INTEGER` and `LONG DOUBLE FLOAT`, is held unboxed. One that may have several
//! such types is [NaN-boxed](nan_boxing) or [mixed]. An `INTEGER` that fills 64 bits is [unsigned], and
//! every other value becomes its tagged word. Code that runs only once keeps its plain calls, which are
//! quicker to compile.

mod allocation;
mod bits;
mod comparisons;
mod complex;
mod containers;
mod conventions;
mod conversions;
mod dictionaries;
mod floats;
mod integers;
mod mixed;
mod nan_boxing;
mod numbers;
mod objects;
mod outliers;
mod packed_keys;
mod paths;
mod proofs;
mod representation;
mod sized;
mod text;
mod text_equality;
mod types;
mod unsigned;
mod wide;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::abi::elements::Elements;
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::flow::Flow;
use crate::ir::{
    Block, Builder, Claim, Comparison, Dynamic, Emit, Exit, Function, FunctionId, Global, Op,
    Operands, Program, Routine, Tables, Type, Value, loops,
};
use crate::passes::analysis::infer::{Facts, FunctionFacts, Inferred, Kinds};
use crate::passes::runner;
use conventions::Conventions;
use representation::{Form, Held};

/// Without inference, every operation is a call.
pub fn run(program: &mut Program, inferred: Option<&Inferred>) {
    let conventions = Conventions::new(program, inferred);
    let tables = &program.tables;
    runner::for_all(&mut program.functions, |id, function| {
        *function = Expander::expand(id, function, &conventions, tables);
    });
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
    values: SecondaryMap<Value, Option<Held>>,
    /// The results of the latest call of a function.
    results: Vec<Held>,
    /// The float operations that are written as part of the one that uses them.
    deferred: EntitySet<Value>,
    /// The operations on integers that are done [modulo 2^64](unsigned).
    wrapping: EntitySet<Value>,
    /// The tuples that are [only keys](packed_keys).
    packed_keys: EntitySet<Value>,
    /// Whether the code being written is worth making fast.
    is_hot: bool,
    /// Whether it is likely to meet floats, where it may meet integers too.
    expects_floats: bool,
}

impl<'a> Expander<'a> {
    fn expand(
        id: FunctionId,
        old: &'a Function,
        conventions: &'a Conventions<'a>,
        tables: &'a Tables,
    ) -> Function {
        let signature = &conventions.signatures[id];
        let mut new = old.without_code();
        new.results = signature.result_types();
        let mut this = Self {
            conventions,
            tables,
            old,
            known: conventions.inferred.map(|inferred| &inferred.functions[id]),
            code: Builder::new(new),
            blocks: SecondaryMap::new(),
            values: SecondaryMap::new(),
            results: Vec::new(),
            deferred: EntitySet::new(),
            wrapping: EntitySet::new(),
            packed_keys: EntitySet::new(),
            is_hot: false,
            expects_floats: false,
        };

        let flow = Flow::of(old);
        for &block in &flow.order {
            let is_entry = block == old.entry();
            let new = if is_entry { this.code.current() } else { this.code.block() };
            this.code.function()[new].cold = old[block].cold;
            this.blocks[block] = Some(new);
            for (index, &param) in old[block].params.iter().enumerate() {
                let form =
                    if is_entry { signature.params[index] } else { this.natural_form(param) };
                let held = this.param(new, form);
                this.define(param, held, 0);
            }
        }
        let (repeating, uses) = (loops::repeating_blocks(old, &flow), old.use_counts());
        this.find_wrapping_operations(&flow, &uses);
        this.find_packed_keys(&uses);
        for &block in &flow.order {
            this.is_hot = this.known.is_some() && repeating.contains(block) && !old[block].cold;
            this.expects_floats = this.is_hot && this.computes_with_floats(block);
            if this.is_hot {
                this.defer_float_operations(block, &uses);
            }
            this.block(block, &signature.results);
        }
        this.code.finish()
    }

    fn facts(&self, value: Value) -> &'a Facts {
        self.known.map_or(Facts::ANYTHING, |known| known.of(value))
    }

    fn natural_form(&self, value: Value) -> Form {
        Form::of(self.old[value].ty, self.facts(value))
    }

    fn args(&self, value: Value) -> &'a [Value] {
        &self.old[value].args
    }

    fn new_block(&self, block: Block) -> Block {
        self.blocks[block].expect("the block is reachable")
    }

    fn block(&mut self, block: Block, results: &[Form]) {
        let old = self.old;
        self.code.enter(self.new_block(block));
        for &value in &old[block].body {
            if self.deferred.contains(value) {
                continue;
            }
            self.code.at = old[value].at;
            let first_new = self.code.function().values.len();
            let expanded = self.instruction(value);
            let held = self.known_constant(value).map_or(expanded, Held::Plain);
            self.define(value, held, first_new);
        }
        let exit = match old[block].exit {
            Exit::Jump(target, ref args) => {
                let forms = Vec::from_iter(
                    old[target].params.iter().map(|&param| self.natural_form(param)),
                );
                Exit::Jump(self.new_block(target), self.passed(args, forms))
            }
            Exit::Branch(condition, targets) => {
                Exit::Branch(self.machine(condition), targets.map(|target| self.new_block(target)))
            }
            Exit::Return(ref values) => Exit::Return(self.passed(values, results.iter().copied())),
            Exit::Guard(..) => unreachable!("only a later stage has guards"),
            Exit::Unreachable => Exit::Unreachable,
        };
        self.code.exit(exit);
    }

    /// The facts about `value` hold only here, so they give no range to what was written before the
    /// value numbered `first_new`, or for arithmetic, which may move.
    fn define(&mut self, value: Value, held: Held, first_new: usize) {
        let op = self.code.function()[held.first()].op;
        let is_anchored =
            held.first().index() >= first_new && !op.is_floating() && !op.is_speculable();
        if is_anchored && self.old[value].ty == Type::Dyn {
            self.state_range(held, self.facts(value));
        }
        self.values[value] = Some(held);
    }

    /// The constant that inference shows `value` always to be.
    fn known_constant(&mut self, value: Value) -> Option<Value> {
        let facts = self.facts(value);
        let integer = facts.range.single().filter(|_| facts.is_small());
        match self.old[value].ty {
            Type::Bool => integer.map(|bit| self.code.constant(Type::Bool, bit)),
            Type::Dyn if facts.is(Kinds::NIL) => Some(self.code.word(tag::NIL as i64)),
            Type::Dyn => integer.map(|integer| self.code.word(tag::small(integer) as i64)),
            _ => None,
        }
    }

    fn instruction(&mut self, value: Value) -> Held {
        let args = self.args(value);
        match self.old[value].op {
            Op::Runtime(routine) => {
                self.flag_outlier(routine, value);
                self.fast_path(routine, value).unwrap_or_else(|| self.call(value))
            }
            Op::Dynamic(Dynamic::Box) => {
                let machine_value = self.machine(args[0]);
                self.boxing(machine_value)
            }
            Op::Dynamic(Dynamic::Pi { .. }) => self.pi(value),
            Op::Dynamic(Dynamic::Is(test)) => self.test(args[0], test).into(),
            _ if self.is_hot && self.packed_keys.contains(value) => self.new_key(value),
            Op::Dynamic(Dynamic::NewSequence(kind)) => self.new_sequence(value, kind).into(),
            Op::Dynamic(Dynamic::NewObject(class)) => self.new_object(class, args).into(),
            Op::Dynamic(Dynamic::GetField(member)) => self.get_field(value, member),
            Op::Dynamic(Dynamic::SetField(member)) => self.set_field(args[0], member, args[1]),
            Op::Call(callee) => self.call_function(callee, args),
            Op::Result(index) => self.results[usize::from(index)],
            Op::LoadGlobal(global) => self.load_global(value, global),
            op @ Op::StoreGlobal(global) => {
                let stored = self.passed(args, [self.conventions.globals[global]]);
                self.code.emit(op, &stored).into()
            }
            op => self.with_plain_operands(op, value).into(),
        }
    }

    fn load_global(&mut self, load: Value, global: Global) -> Held {
        let loaded = self.code.emit_typed(Op::LoadGlobal(global), &[], self.tables.globals[global]);
        let (held, form) =
            (self.conventions.globals[global].holding(&[loaded]), self.natural_form(load));
        if matches!(form, Form::Mixed(_)) || form.parts().len() < 2 {
            return held;
        }
        // A number of two words is in a cell, but a global may be copied before it is first set.
        let is_unset = self.code.compare_with(Comparison::Equal, loaded, 0);
        self.either(form, is_unset, |this, is_unset| {
            if is_unset {
                return this.zero(form);
            }
            let set = this.code.emit(Op::Refine(Claim::Untestable), &[loaded]);
            this.convert(set.into(), form)
        })
    }

    fn call_function(&mut self, callee: FunctionId, args: &[Value]) -> Held {
        let signature = &self.conventions.signatures[callee];
        let args = self.passed(args, signature.params.iter().copied());
        let mut parts = self.code.call(callee, &args, &signature.result_types()).into_iter();
        let result = |form: &Form| {
            form.holding(&Operands::from_iter(parts.by_ref().take(form.parts().len())))
        };
        self.results = signature.results.iter().map(result).collect();
        self.results.first().copied().unwrap_or_else(|| self.nothing())
    }

    /// The same operation, with any dynamic operands and result as tagged words.
    fn with_plain_operands(&mut self, op: Op, value: Value) -> Value {
        let old = self.old;
        let plain =
            |value: Value| if old[value].ty == Type::Dyn { Type::Word } else { old[value].ty };
        let args =
            self.passed(&old[value].args, old[value].args.iter().map(|&arg| plain(arg).into()));
        self.code.emit_typed(op, &args, plain(value))
    }

    /// Leaves a routine to the runtime, with any operations that were deferred to it.
    fn call(&mut self, value: Value) -> Held {
        for &arg in self.args(value) {
            if self.deferred.contains(arg) {
                self.values[arg] = Some(self.call(arg));
            }
        }
        let op = match self.old[value].op {
            Op::Runtime(Routine::NewArray)
                if self.layout(self.facts(value)).elements == Elements::HalfWords =>
            {
                Op::Runtime(Routine::NewHalfWordArray)
            }
            op => op,
        };
        let result = self.with_plain_operands(op, value);
        self.clobber(value);
        self.share_length(value, result);
        result.into()
    }

    /// Inline code for a call of a routine, if it has any that is worth writing here.
    fn fast_path(&mut self, routine: Routine, call: Value) -> Option<Held> {
        use Routine::*;
        let (args, result) = (self.args(call), self.facts(call));
        if let Some(free) =
            self.on_unsigned(routine, call).or_else(|| self.without_checks(routine, call))
        {
            return Some(free);
        }
        let needs_no_checks = args.iter().all(|&arg| self.facts(arg).is_small())
            && (result.is_small() || self.old[call].ty != Type::Dyn);
        if result.is_nothing() || !(self.is_hot || needs_no_checks) {
            return None;
        }
        match routine {
            _ if self.is_float_operation(call) => Some(self.float_expression(call)),
            RealPart | ImaginaryPart | Abs
                if self.facts(args[0]).may_be(Kinds::COMPLEX) && result.is(Kinds::FLOAT) =>
            {
                Some(self.of_complex(routine, call))
            }
            Add | Subtract | Multiply | Divide | FloorDivide | Modulo | Negate | Abs
            | AddInPlace | SubtractInPlace => self.arithmetic(routine, call),
            Pow if self.is_square(call) => self.arithmetic(routine, call),
            Less | LessOrEqual => self.order(routine, call),
            Equal | SameText => self.equal(call),
            Truth => self.truth(call),
            Cast => self.cast(call),
            Floor | Ceil => self.rounded(routine, call),
            BitAnd | BitOr | BitXor | BitNot | ShiftLeft | ShiftRight | BitCount | BitLength => {
                self.on_bits(routine, call)
            }
            CodeOf | FromCode => Some(self.recode(routine, call)),
            Count | AsInteger | IsNonZero | IsPositive | ByteOf => {
                self.of_small_integer(routine, call)
            }
            Share => self.share(call),
            SkipRemoved | WalkEnd | ItemAt if self.facts(args[0]).may_be(Kinds::DICTIONARY) => {
                Some(self.walk(routine, call))
            }
            Length | StartWalk | WalkEnd => self.length(routine, call),
            Element | SetElement if self.is_access_by_key(args[0], args[1]) => {
                Some(self.entry(routine, call))
            }
            Element | ArrayElement | ItemAt => self.element(routine, call),
            SetElement | SetArrayElement => self.set_element(routine, call),
            Append => self.append(call),
            Pop => self.pop(call),
            _ => None,
        }
    }

    /// The result of a call that inference has made trivial.
    fn without_checks(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let args = self.args(call);
        let first = self.facts(*args.first()?);
        match routine {
            Routine::PrintedForm if first.is(Kinds::STRING) => Some(self.held(args[0])),
            Routine::Count
            | Routine::AsInteger
            | Routine::Floor
            | Routine::Ceil
            | Routine::Round
                if first.is(Kinds::INTEGER) =>
            {
                Some(self.held(args[0]))
            }
            Routine::NewComplex => Some(Held::Unboxed(
                NumberType::Complex,
                [0, 1].map(|index| self.machine(args[index])),
            )),
            Routine::SkipRemoved if !first.may_be(Kinds::DICTIONARY) => Some(self.held(args[1])),
            Routine::Share if first.range.is_small() => Some(self.nothing()),
            Routine::RequireList if first.is(Kinds::LIST) => Some(self.nothing()),
            Routine::RequireDictionary if first.is(Kinds::DICTIONARY) => Some(self.nothing()),
            Routine::RequireSearchable if first.is(Kinds::CONTAINER | Kinds::TEXT) => {
                Some(self.nothing())
            }
            Routine::SameText
                if args.iter().any(|&arg| self.facts(arg).is(Kinds::NIL | Kinds::SHORT_STRING)) =>
            {
                Some(self.same_word(args[0], args[1]).into())
            }
            _ => None,
        }
    }

    /// Stands for the result of an operation that yields none.
    fn nothing(&mut self) -> Held {
        self.code.constant(Type::Unit, 0).into()
    }
}
