//! A builder that folds as it writes: it applies algebraic identities, and reuses an equal
//! instruction that it has already written.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::evaluate::evaluate;
use crate::ir::{Binary, Comparison, Emit, Function, Op, Position, Routine, Type, Unary, Value};
use crate::passes::analysis::scoped::ScopedMap;

type Expression = (Op, SmallVec<[Value; 3]>, Type);

pub struct Folder<'a> {
    pub function: &'a mut Function,
    /// The instructions written so far, which the caller puts in a block.
    pub body: Vec<Value>,
    pub at: Position,
    pub available: ScopedMap<Expression, Value>,
}

/// A value's definition, in a form that patterns can match.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Constant(i64),
    Sum(Value, Value),
    Difference(Value, Value),
    Negation(Value),
    Product(Value, Value),
    Not(Value),
    /// A `Bool` as 0 or 1.
    Indicator(Value),
    Choice(Value, Value, Value),
    Other,
}

impl Emit for Folder<'_> {
    fn function(&mut self) -> &mut Function {
        self.function
    }

    fn emit_typed(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        self.write(op, args, ty, None)
    }
}

impl<'a> Folder<'a> {
    pub fn new(function: &'a mut Function, at: Position) -> Self {
        Self { function, body: Vec::new(), at, available: ScopedMap::default() }
    }

    /// Writes an existing instruction with new operands. The result is `value` itself, unless
    /// something simpler will do.
    pub fn rewrite(&mut self, value: Value, args: &[Value]) -> Value {
        self.at = self.function[value].at;
        self.write(self.function[value].op, args, self.function[value].ty, Some(value))
    }

    fn write(&mut self, op: Op, args: &[Value], ty: Type, reused: Option<Value>) -> Value {
        let mut args = SmallVec::<[Value; 3]>::from(args);
        let op = self.with_offset(op, &mut args);
        if commutes(op) && self.sort_key(args[0]) > self.sort_key(args[1]) {
            args.swap(0, 1);
        }
        let expression = op.is_repeatable().then(|| (op, args.clone(), ty));
        if let Some(expression) = &expression
            && let Some(simpler) =
                self.available.get(expression).or_else(|| self.simplify(op, &args, ty))
        {
            return simpler;
        }
        let value = reused.unwrap_or_else(|| self.function.add_value(op, &[], ty, self.at));
        self.function[value].op = op;
        self.function[value].args = args[..].into();
        self.body.push(value);
        // A checked result means nothing where it has overflowed, so it is offered only below its test.
        if let Some(expression) = expression.filter(|_| !op.is_checked()) {
            self.available.insert(expression, value);
        }
        value
    }

    /// Moves a constant term of an address into its access. A checked difference becomes a sum too.
    fn with_offset(&mut self, mut op: Op, args: &mut [Value]) -> Op {
        match &mut op {
            Op::Load(access) | Op::Store(access) if !access.is_indexed() => {
                let (address, constant) = self.function.split_constant(args[0]);
                if let Ok(constant) = i16::try_from(constant) {
                    (args[0], access.offset) = (address, access.offset + i32::from(constant));
                }
            }
            Op::Binary(op @ Binary::CheckedSubtract) => {
                if let Some(opposite) = self.known(args[1]).and_then(i64::checked_neg) {
                    (*op, args[1]) = (Binary::CheckedAdd, self.word(opposite));
                }
            }
            _ => {}
        }
        op
    }

    /// Constants go on the right.
    fn sort_key(&self, value: Value) -> (bool, Value) {
        (self.known(value).is_some(), value)
    }

    pub fn known(&self, value: Value) -> Option<i64> {
        self.function.as_constant(value)
    }

    fn shape(&self, value: Value) -> Shape {
        match (self.function[value].op, &self.function[value].args[..]) {
            (Op::Constant(bits), _) => Shape::Constant(bits),
            (Op::Binary(Binary::Add), &[left, right]) => Shape::Sum(left, right),
            (Op::Binary(Binary::Subtract), &[left, right]) if self.known(left) == Some(0) => {
                Shape::Negation(right)
            }
            (Op::Binary(Binary::Subtract), &[left, right]) => Shape::Difference(left, right),
            (Op::Binary(Binary::Multiply), &[left, right]) => Shape::Product(left, right),
            (Op::Unary(Unary::Not), &[operand]) => Shape::Not(operand),
            (Op::Unary(Unary::Extend), &[operand]) if self.function[operand].ty == Type::Bool => {
                Shape::Indicator(operand)
            }
            (Op::Select, &[condition, if_true, if_false]) => {
                Shape::Choice(condition, if_true, if_false)
            }
            _ => Shape::Other,
        }
    }

    fn simplify(&mut self, op: Op, args: &[Value], ty: Type) -> Option<Value> {
        let constants: Option<SmallVec<[i64; 3]>> =
            args.iter().map(|&arg| self.known(arg)).collect();
        if let Some(constants) = constants {
            return evaluate(op, &constants, ty).map(|bits| self.constant(ty, bits));
        }
        // (c ? 1 : 2) + 3  =>  c ? 4 : 5
        if let (Op::Binary(Binary::Add | Binary::Multiply) | Op::Compare(_), &[left, right]) =
            (op, args)
            && let Shape::Choice(condition, if_true, if_false) = self.shape(left)
            && [if_true, if_false, right].iter().all(|&value| self.known(value).is_some())
        {
            let [if_true, if_false] = [if_true, if_false].map(|arm| self.emit(op, &[arm, right]));
            return Some(self.select(condition, if_true, if_false));
        }
        match (op, args) {
            (Op::Unary(op), &[operand]) => {
                self.undo(op, operand).or_else(|| self.low_byte(op, operand))
            }
            (Op::Binary(Binary::Add), &[left, right]) => {
                self.sum(left, right).or_else(|| self.sum(right, left))
            }
            (Op::Binary(Binary::Subtract), &[left, right]) => self.difference(left, right),
            (Op::Binary(Binary::Multiply), &[left, right]) => {
                self.product(left, right).or_else(|| self.product(right, left))
            }
            (Op::Binary(op), &[left, right]) => self.bitwise(op, left, right, ty),
            (Op::Compare(comparison), &[left, right]) => self.comparison(comparison, left, right),
            (Op::Select, &[condition, if_true, if_false]) => {
                self.choice(condition, if_true, if_false)
            }
            (Op::Runtime(Routine::WrappingPower), &[base, exponent]) => self.power(base, exponent),
            _ => None,
        }
    }

    /// A shift for a power of two, and repeated squaring for a constant exponent.
    fn power(&mut self, base: Value, exponent: Value) -> Option<Value> {
        let [zero, one] = [0, 1].map(|word| self.word(word));
        if self.known(base) == Some(2) {
            let fits = self.compare_with(Comparison::Below, exponent, i64::BITS.into());
            let shifted = self.binary(Binary::ShiftLeft, one, exponent);
            return Some(self.select(fits, shifted, zero));
        }
        let exponent = u8::try_from(self.known(exponent)?).ok()?;
        Some((0..u8::BITS).rev().fold(one, |power, bit| {
            let square = self.multiply(power, power);
            if exponent >> bit & 1 == 1 { self.multiply(square, base) } else { square }
        }))
    }

    /// The operand of the operation that `op` undoes.
    fn undo(&mut self, op: Unary, operand: Value) -> Option<Value> {
        use Unary::*;
        let Op::Unary(inner) = self.function[operand].op else { return None };
        let original = self.function[operand].args[0];
        match (op, inner) {
            (Not, Not)
            | (FloatToSingle, SingleToFloat)
            | (FloatToBits, BitsToFloat)
            | (BitsToFloat, FloatToBits) => Some(original),
            (Truncate, Extend) if self.type_of(original) == Type::Byte => Some(original),
            _ => None,
        }
    }

    /// The operand of `value`, if that is `op` with this constant.
    fn operand_of(&self, value: Value, op: Binary, constant: i64) -> Option<Value> {
        let instruction = &self.function[value];
        (instruction.op == Op::Binary(op) && self.known(instruction.args[1]) == Some(constant))
            .then(|| instruction.args[0])
    }

    /// The bits of `value` that are plainly set.
    fn set_bits(&self, value: Value) -> i64 {
        let instruction = &self.function[value];
        let mask = (instruction.op == Op::Binary(Binary::Or)).then(|| instruction.args[1]);
        mask.and_then(|mask| self.known(mask)).unwrap_or(0)
    }

    /// The byte that `word` is the small integer of.
    fn tagged_byte(&self, word: Value) -> Option<Value> {
        let integer = &self.function[self.operand_of(word, Binary::ShiftLeft, 1)?];
        let byte = *integer.args.first().filter(|_| integer.op == Op::Unary(Unary::Extend))?;
        (self.function[byte].ty == Type::Byte).then_some(byte)
    }

    /// The low byte of a small integer comes from the low bytes of its terms.
    fn low_byte(&mut self, op: Unary, integer: Value) -> Option<Value> {
        let word = self
            .operand_of(integer, Binary::SignedShiftRight, 1)
            .filter(|_| op == Unary::Truncate)?;
        let of_word = |this: &mut Self, word| {
            let integer = this.binary_with(Binary::SignedShiftRight, word, 1);
            this.unary(Unary::Truncate, integer)
        };
        if let Some(unmasked) = self.operand_of(word, Binary::And, 0x1fe) {
            return Some(of_word(self, unmasked));
        }
        let (Op::Binary(op @ (Binary::Add | Binary::Subtract)), &[left, right]) =
            (self.function[word].op, &self.function[word].args[..])
        else {
            return self.tagged_byte(word);
        };
        let is_even = self.known(right).is_some_and(|constant| constant & 1 == 0)
            || self.tagged_byte(right).is_some();
        is_even.then(|| {
            let [left, right] = [left, right].map(|term| of_word(self, term));
            self.binary(op, left, right)
        })
    }

    fn sum(&mut self, left: Value, right: Value) -> Option<Value> {
        Some(match (self.shape(left), self.shape(right)) {
            (_, Shape::Constant(0)) => left,
            (Shape::Sum(x, c), Shape::Constant(_)) if self.known(c).is_some() => {
                let total = self.add(c, right);
                self.add(x, total)
            }
            (Shape::Difference(c, x), Shape::Constant(_)) if self.known(c).is_some() => {
                let total = self.add(c, right);
                self.subtract(total, x)
            }
            (_, Shape::Negation(x)) => self.subtract(left, x),
            (Shape::Difference(x, y), _) if y == right => x,
            _ => return None,
        })
    }

    fn difference(&mut self, left: Value, right: Value) -> Option<Value> {
        Some(match (self.shape(left), self.shape(right)) {
            _ if left == right => self.constant_like(left, 0),
            (_, Shape::Constant(c)) => self.binary_with(Binary::Add, left, c.wrapping_neg()),
            (_, Shape::Negation(x)) => self.add(left, x),
            (Shape::Constant(0), Shape::Difference(x, y)) => self.subtract(y, x),
            (Shape::Constant(1), Shape::Indicator(condition)) => {
                let opposite = self.not(condition);
                self.unary(Unary::Extend, opposite)
            }
            (Shape::Constant(_), Shape::Sum(x, c)) if self.known(c).is_some() => {
                let rest = self.subtract(left, c);
                self.subtract(rest, x)
            }
            (Shape::Sum(x, y), _) if y == right => x,
            (Shape::Sum(x, y), _) if x == right => y,
            (_, Shape::Sum(x, y)) if x == left => self.negate(y),
            (_, Shape::Difference(x, y)) if x == left => y,
            _ => return None,
        })
    }

    fn product(&mut self, left: Value, right: Value) -> Option<Value> {
        let minus_one = self.type_of(left).wrap(-1);
        Some(match (self.shape(left), self.shape(right)) {
            (_, Shape::Constant(0)) => right,
            (_, Shape::Constant(1)) => left,
            (_, Shape::Constant(c)) if c == minus_one => self.negate(left),
            (Shape::Product(x, c), Shape::Constant(_)) if self.known(c).is_some() => {
                let factor = self.multiply(c, right);
                self.multiply(x, factor)
            }
            (_, Shape::Negation(x)) => {
                let product = self.multiply(left, x);
                self.negate(product)
            }
            (_, Shape::Indicator(condition)) => {
                let zero = self.word(0);
                self.select(condition, left, zero)
            }
            _ => return None,
        })
    }

    fn bitwise(&mut self, op: Binary, left: Value, right: Value, ty: Type) -> Option<Value> {
        use Binary::*;
        let all_ones = ty.wrap(-1);
        let opposites =
            self.shape(left) == Shape::Not(right) || self.shape(right) == Shape::Not(left);
        Some(match (op, self.known(right)) {
            (And | Or, _) if left == right => left,
            (And | Or, _) if opposites => self.boolean(op == Or),
            (And, Some(c)) if c == all_ones => left,
            (And, Some(c)) if self.set_bits(left) & c == c => right,
            (Or, Some(c)) if c == all_ones => right,
            (Or | Xor | ShiftLeft | ShiftRight | SignedShiftRight, Some(0)) => left,
            (Divide | NaturalDivide, Some(1)) => left,
            (RotateLeft, Some(bits)) => self.operand_of(left, RotateLeft, 64 - bits)?,
            // The constant only fills the bits that are shifted out again.
            (ShiftRight, Some(bits @ 1..32)) => {
                let (shifted, constant) = self.function.split_constant(left);
                self.operand_of(shifted, ShiftLeft, bits)
                    .filter(|_| constant > 0 && constant >> bits == 0)?;
                self.binary(ShiftRight, shifted, right)
            }
            _ => return None,
        })
    }

    fn comparison(&mut self, comparison: Comparison, left: Value, right: Value) -> Option<Value> {
        use Comparison::*;
        let ty = self.type_of(left);
        Some(match (comparison, self.shape(left), self.shape(right)) {
            (Equal | Below | Less, ..) if left == right => self.boolean(comparison == Equal),
            (Below, _, Shape::Constant(0)) => self.boolean(false),
            (Below, _, Shape::Constant(1)) => self.compare_with(Equal, left, 0),
            (Below, Shape::Constant(c), _) if c == ty.wrap(-1) => self.boolean(false),
            (Below, Shape::Constant(0), _) => {
                let is_zero = self.compare(Equal, right, left);
                self.not(is_zero)
            }
            (Equal, _, Shape::Constant(0)) if ty == Type::Bool => self.not(left),
            (Equal, _, Shape::Constant(_)) if ty == Type::Bool => left,
            (Equal, _, Shape::Constant(c))
                if c & !0x1fe == 0
                    && let Some(byte) = self.tagged_byte(left) =>
            {
                self.compare_with(Equal, byte, c >> 1)
            }
            (Equal, Shape::Sum(a, c), Shape::Sum(b, d)) if c == d && self.known(c).is_some() => {
                self.compare(Equal, a, b)
            }
            (Equal, _, Shape::Constant(0))
                if ty == Type::Word
                    && let Op::Binary(Binary::Subtract | Binary::CheckedSubtract) =
                        self.function[left].op =>
            {
                let [a, b] = [0, 1].map(|index| self.function[left].args[index]);
                self.compare(Equal, a, b)
            }
            // A sum of two conditions is how LOLZ says "or", and "and".
            (Equal, Shape::Sum(a, b), Shape::Constant(c @ (0 | 2)))
                if let (Shape::Indicator(a), Shape::Indicator(b)) =
                    (self.shape(a), self.shape(b)) =>
            {
                let joined = self.binary(if c == 0 { Binary::Or } else { Binary::And }, a, b);
                self.compare_with(Equal, joined, c / 2)
            }
            (Less, Shape::Constant(0), Shape::Sum(a, b))
                if let (Shape::Indicator(a), Shape::Indicator(b)) =
                    (self.shape(a), self.shape(b)) =>
            {
                self.binary(Binary::Or, a, b)
            }
            (Equal, Shape::Indicator(condition), Shape::Constant(c @ 0..=1)) => {
                self.compare_with(Equal, condition, c)
            }
            (Equal, Shape::Indicator(_), Shape::Constant(_)) => self.boolean(false),
            // (c ? x : 0) == 1  =>  c and x == 1
            (Equal, Shape::Choice(condition, if_true, if_false), Shape::Constant(c))
                if self.known(if_false).is_some_and(|other| other != c) && ty == Type::Word =>
            {
                let equal = self.compare(Equal, if_true, right);
                self.binary(Binary::And, condition, equal)
            }
            (Equal, Shape::Choice(condition, if_true, if_false), Shape::Constant(c))
                if self.known(if_true).is_some_and(|other| other != c) && ty == Type::Word =>
            {
                let (opposite, equal) = (self.not(condition), self.compare(Equal, if_false, right));
                self.binary(Binary::And, opposite, equal)
            }
            _ => return None,
        })
    }

    fn choice(&mut self, condition: Value, if_true: Value, if_false: Value) -> Option<Value> {
        let is_bool = self.type_of(if_true) == Type::Bool;
        Some(match (self.shape(condition), self.shape(if_true), self.shape(if_false)) {
            _ if if_true == if_false => if_true,
            (Shape::Constant(0), ..) => if_false,
            (Shape::Constant(_), ..) => if_true,
            (Shape::Not(opposite), ..) => self.select(opposite, if_false, if_true),
            (_, Shape::Choice(same, x, _), _) if same == condition => {
                self.select(condition, x, if_false)
            }
            (_, _, Shape::Choice(same, _, x)) if same == condition => {
                self.select(condition, if_true, x)
            }
            (_, Shape::Constant(1), _) if is_bool => self.binary(Binary::Or, condition, if_false),
            (_, _, Shape::Constant(0)) if is_bool => self.binary(Binary::And, condition, if_true),
            (_, Shape::Constant(_), _) if is_bool => {
                let opposite = self.not(condition);
                self.binary(Binary::And, opposite, if_false)
            }
            (_, _, Shape::Constant(_)) if is_bool => {
                let opposite = self.not(condition);
                self.binary(Binary::Or, opposite, if_true)
            }
            // n == 0 ? a : a + n  =>  a + n
            _ => {
                let test = &self.function[condition];
                let (Op::Compare(Comparison::Equal), &[tested, equal]) = (test.op, &test.args[..])
                else {
                    return None;
                };
                return (self.substitute(if_false, tested, equal, 3) == if_true)
                    .then_some(if_false);
            }
        })
    }

    /// The arithmetic that computes `value`, with `new` in the place of `old`.
    fn substitute(&mut self, value: Value, old: Value, new: Value, depth: u32) -> Value {
        match (self.function[value].op, &self.function[value].args[..]) {
            _ if value == old => new,
            (
                Op::Binary(op @ (Binary::Add | Binary::Subtract | Binary::Multiply)),
                &[left, right],
            ) if depth > 0 => {
                let changed =
                    [left, right].map(|operand| self.substitute(operand, old, new, depth - 1));
                if changed == [left, right] {
                    value
                } else {
                    self.binary(op, changed[0], changed[1])
                }
            }
            _ => value,
        }
    }
}

fn commutes(op: Op) -> bool {
    use Binary::*;
    matches!(
        op,
        Op::Binary(Add | CheckedAdd | Multiply | CheckedMultiply | And | Or | Xor)
            | Op::Compare(Comparison::Equal)
    )
}

/// Replaces each instruction for which `cheaper` writes other code.
pub fn rewrite(function: &mut Function, cheaper: impl Fn(&mut Folder, Value) -> Option<Value>) {
    let mut replacements = FxHashMap::default();
    for block in function.blocks.keys() {
        let body = std::mem::take(&mut function[block].body);
        let mut code = Folder::new(function, Position::NOWHERE);
        for value in body {
            for arg in &mut code.function[value].args {
                *arg = replacements.get(arg).copied().unwrap_or(*arg);
            }
            code.at = code.function[value].at;
            match cheaper(&mut code, value) {
                Some(new) => _ = replacements.insert(value, new),
                None => code.body.push(value),
            }
        }
        function[block].body = code.body;
    }
    function.replace_uses(&replacements);
}
