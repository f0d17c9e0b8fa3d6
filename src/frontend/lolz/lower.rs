//! Lowers a LOLZ program to the IR.
//!
//! Every value is a string by definition, but nearly all are integers written in decimal. So a
//! value is held in three [`Parts`], and the passes remove the ones that turn out to be constant.

use super::tree::{self, Operator, Statement, StatementKind};
use crate::abi::tag;
use crate::frontend::{Lowering, Tree, names};
use crate::ir::{
    self, Binary, Block, Builder, Comparison, Dynamic, Emit, NameId, Routine, ShownAs, Test, Type,
    Unary, Value, Variable,
};
use crate::source::Sources;

#[derive(Clone, Copy)]
struct Parts<T> {
    /// Whether the string has an integer value.
    numeric: T,
    /// That value, if so.
    word: T,
    /// The string itself, such as `007` or `abc`. It is `NIL` if the other parts determine it: when
    /// it is empty, or an integer in canonical form such as `7`.
    text: T,
}

const TYPES: Parts<Type> = Parts { numeric: Type::Bool, word: Type::Word, text: Type::Dyn };

impl<T: Copy> Parts<T> {
    fn map<U>(self, mut change: impl FnMut(T) -> U) -> Parts<U> {
        Parts { numeric: change(self.numeric), word: change(self.word), text: change(self.text) }
    }

    fn all(self) -> [T; 3] {
        [self.numeric, self.word, self.text]
    }
}

impl Tree for tree::Program {
    fn listing(&self, _: &Sources) -> String {
        self.to_string()
    }

    fn lower(&self, mut lowering: Lowering) -> ir::Program {
        let mut code = lowering.entry();
        let blocks = self.variables.iter().map(|_| TYPES.map(|ty| code.variable(ty))).collect();
        let names = lowering.name_variables(&self.variables, ShownAs::RawText);
        let mut lowerer = Lowerer { program: self, lowering, code, blocks, names };
        let empty = lowerer.literal("");
        (0..self.variables.len()).for_each(|block| lowerer.store(block, empty));
        lowerer.statements(&self.body);
        lowerer.lowering.finish(lowerer.code)
    }
}

struct Lowerer<'a> {
    program: &'a tree::Program,
    lowering: Lowering<'a>,
    code: Builder,
    blocks: Vec<Parts<Variable>>,
    names: Vec<Option<NameId>>,
}

impl Lowerer<'_> {
    fn statements<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        use StatementKind::{Do, If, Loop};
        for statement in statements {
            if !matches!(statement.kind, Loop { .. } | If { .. } | Do(_)) {
                self.start(statement);
            }
            self.statement(statement);
        }
    }

    fn start(&mut self, statement: &Statement) {
        self.lowering
            .statement_shown_as(&mut self.code, statement.span, || self.program.summary(statement));
    }

    fn statement(&mut self, statement: &Statement) -> Parts<Value> {
        match &statement.kind {
            StatementKind::Let(block, value) => {
                let value = self.statement(value);
                self.store(block.index(), value);
                value
            }
            StatementKind::Operator(operator, left, right) => {
                let (left, right) = (self.statement(left), self.statement(right));
                self.operator(*operator, left, right)
            }
            StatementKind::Remainder(left, right) => {
                let (left, right) = (self.statement(left), self.statement(right));
                let quotient = self.operator(Operator::Divide, left, right);
                let multiple = self.operator(Operator::Multiply, quotient, right);
                self.operator(Operator::Subtract, left, multiple)
            }
            StatementKind::Print(values) => {
                values.iter().for_each(|value| self.print(value));
                self.literal("")
            }
            StatementKind::ScanString => {
                let line = self.code.runtime(Routine::ScanLine, &[]);
                self.parts_of(line)
            }
            StatementKind::ScanInteger => {
                let numeric = self.code.boolean(true);
                let word = self.code.runtime(Routine::ScanWord, &[]);
                self.canonical(numeric, word)
            }
            StatementKind::Variable(block) => {
                self.blocks[block.index()].map(|variable| self.code.get(variable))
            }
            StatementKind::Value(text) => self.literal(text),
            StatementKind::Loop { condition, body } => {
                let (top, after) = (self.code.block(), self.code.block());
                self.code.fall_into(top);
                self.decide(statement, condition, after);
                self.statements(body);
                self.code.jump(top, &[]);
                self.code.enter(after);
                self.literal("")
            }
            StatementKind::If { condition, then, otherwise } => {
                let (other_way, after) = (self.code.block(), self.code.block());
                self.decide(statement, condition, other_way);
                self.statements([&**then]);
                self.code.jump(after, &[]);
                self.code.enter(other_way);
                self.statements(otherwise.as_deref());
                self.code.fall_into(after);
                self.literal("")
            }
            StatementKind::Do(body) => {
                self.statements(body);
                self.literal("")
            }
        }
    }

    fn store(&mut self, block: usize, value: Parts<Value>) {
        for (variable, part) in self.blocks[block].all().into_iter().zip(value.all()) {
            self.code.set(variable, part);
        }
        if let Some(name) = self.names[block] {
            let Parts { numeric, word, text } = value;
            let string = self.code.runtime(Routine::TextOfParts, &[text, numeric, word]);
            names::show(&mut self.code, name, string);
        }
    }

    /// An integer in canonical form, or the empty value if not `numeric`.
    fn canonical(&mut self, numeric: Value, word: Value) -> Parts<Value> {
        Parts { numeric, word, text: self.code.tagged(tag::NIL) }
    }

    fn literal(&mut self, text: &str) -> Parts<Value> {
        let integer = text.parse::<i64>().ok();
        let numeric = self.code.boolean(integer.is_some());
        let word = self.code.word(integer.unwrap_or(0));
        if integer.map_or(text.is_empty(), |integer| integer.to_string() == text) {
            return self.canonical(numeric, word);
        }
        Parts { numeric, word, text: self.lowering.text(&mut self.code, text) }
    }

    fn parts_of(&mut self, string: Value) -> Parts<Value> {
        let routines = Parts {
            numeric: Routine::IsIntegerText,
            word: Routine::IntegerOfText,
            text: Routine::NonCanonicalText,
        };
        routines.map(|routine| self.code.runtime(routine, &[string]))
    }

    fn print(&mut self, statement: &Statement) {
        if let StatementKind::Value(text) = &statement.kind {
            return self.lowering.write(&mut self.code, text);
        }
        let value = self.statement(statement);
        let code = &mut self.code;
        let (has_text, done) = (code.block(), code.block());
        let is_canonical = code.dynamic(Dynamic::Is(Test::NIL), &[value.text]);
        code.require(is_canonical, has_text);
        code.require(value.numeric, done);
        code.runtime(Routine::WriteWord, &[value.word]);
        code.jump(done, &[]);
        code.enter(has_text);
        code.runtime(Routine::WriteRaw, &[value.text]);
        code.fall_into(done);
    }

    /// Starts `statement`, and leaves for `otherwise` unless its `condition` is exactly `1`.
    fn decide(&mut self, statement: &Statement, condition: &Statement, otherwise: Block) {
        self.start(statement);
        let value = self.statement(condition);
        let code = &mut self.code;
        let is_canonical = code.dynamic(Dynamic::Is(Test::NIL), &[value.text]);
        let is_canonical_integer = code.binary(Binary::And, is_canonical, value.numeric);
        let is_one = code.compare_with(Comparison::Equal, value.word, 1);
        let goes_on = code.binary(Binary::And, is_canonical_integer, is_one);
        self.lowering.decide(code, goes_on, true, otherwise);
    }

    fn operator(
        &mut self,
        operator: Operator,
        left: Parts<Value>,
        right: Parts<Value>,
    ) -> Parts<Value> {
        let (a, b) = (left.word, right.word);
        let mut numeric = self.code.binary(Binary::And, left.numeric, right.numeric);
        let result = match operator {
            Operator::Add if self.lowering.dialect.compat => {
                return self.add_or_join(numeric, left, right);
            }
            Operator::Add => self.code.add(a, b),
            Operator::Subtract => self.code.subtract(a, b),
            Operator::Multiply => self.code.multiply(a, b),
            Operator::Divide => self.divide(a, b),
            Operator::Power => self.code.runtime(Routine::WrappingPower, &[a, b]),
            Operator::Greater => self.code.compare(Comparison::Less, b, a),
            Operator::Smaller => self.code.compare(Comparison::Less, a, b),
            Operator::Equal => {
                numeric = self.code.boolean(true);
                self.same_text(left, right)
            }
        };
        let word = if self.code.type_of(result) == Type::Bool {
            self.code.unary(Unary::Extend, result)
        } else {
            result
        };
        self.canonical(numeric, word)
    }

    fn same_text(&mut self, left: Parts<Value>, right: Parts<Value>) -> Value {
        let code = &mut self.code;
        let same_word = code.compare(Comparison::Equal, left.word, right.word);
        let neither = code.not(right.numeric);
        let same_integer = code.binary(Binary::And, right.numeric, same_word);
        let same_value = code.select(left.numeric, same_integer, neither);
        let same_text = code.runtime(Routine::SameText, &[left.text, right.text]);
        code.binary(Binary::And, same_value, same_text)
    }

    /// Most divisors are positive, and a loop's own test often shows that.
    fn divide(&mut self, dividend: Value, divisor: Value) -> Value {
        let code = &mut self.code;
        let (unusual, done) = (code.cold_block(), code.block());
        let zero = code.word(0);
        let is_positive = code.compare(Comparison::Less, zero, divisor);
        code.require(is_positive, unusual);
        let quotient = code.binary(Binary::Divide, dividend, divisor);
        code.jump(done, &[quotient]);

        code.enter(unusual);
        let (one, size) = (code.word(1), code.negate(divisor));
        let has_size = code.compare(Comparison::Less, zero, size);
        let size = code.select(has_size, size, one);
        let opposite = code.binary(Binary::Divide, dividend, size);
        let quotient = code.negate(opposite);
        // That leaves 0, which gives 0, and the least integer, which goes only into itself.
        let is_same = code.compare(Comparison::Equal, dividend, divisor);
        let sign_bit = code.binary_with(Binary::ShiftRight, divisor, 63);
        let extreme = code.select(is_same, sign_bit, zero);
        let result = code.select(has_size, quotient, extreme);
        code.jump(done, &[result]);
        code.enter(done);
        code.param(done, Type::Word)
    }

    fn add_or_join(
        &mut self,
        both_numeric: Value,
        left: Parts<Value>,
        right: Parts<Value>,
    ) -> Parts<Value> {
        let (join, done) = (self.code.block(), self.code.block());
        self.code.require(both_numeric, join);
        let sum = self.code.add(left.word, right.word);
        let sum = self.canonical(both_numeric, sum);
        self.code.jump(done, &sum.all());

        self.code.enter(join);
        let strings = [left, right].map(|parts| {
            self.code.runtime(Routine::TextOfParts, &[parts.text, parts.numeric, parts.word])
        });
        let joined = self.code.runtime(Routine::Concatenate, &strings);
        let joined = self.parts_of(joined);
        self.code.jump(done, &joined.all());
        self.code.enter(done);
        TYPES.map(|ty| self.code.param(done, ty))
    }
}
