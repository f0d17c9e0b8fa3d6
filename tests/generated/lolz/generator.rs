//! Writes LOLZ programs, in every spelling that a number has.

use fastrand::Rng;

use crate::case::{one_in, pick};

/// The blocks that statements change freely. Each open loop counts in one of its own.
const BLOCKS: [u8; 6] = [0, 1, 2, 77, 128, 255];
const FIRST_COUNTER: u8 = 10;
const DEEPEST: u8 = 3;

const ADD: u8 = 0;
const SUBTRACT: u8 = 1;
const MULTIPLY: u8 = 2;
const DIVIDE: u8 = 3;
const POWER: u8 = 4;
const EQUAL: u8 = 5;
const GREATER: u8 = 6;
const SMALLER: u8 = 7;

const TEXTS: [&str; 10] =
    ["", "a", "Zq!", "01", "007", "00", "1 ", "1.5", "x,y:\n", "9223372036854775808"];

const LARGE: [&str; 8] = [
    "1073741824",
    "2147483647",
    "4294967296",
    "3037000500",
    "2305843009213693952",
    "4611686018427387903",
    "4611686018427387904",
    "9223372036854775807",
];

pub fn program(rng: &mut Rng) -> String {
    // One text among the integers spreads through arithmetic, so many programs have none.
    let has_text = !one_in(rng, 3);
    let mut generator = Generator { rng, has_text, loops: 0 };
    let mut statements = Vec::new();
    for block in BLOCKS {
        if !has_text || !one_in(generator.rng, 8) {
            let value = if generator.rng.bool() { generator.scan() } else { generator.literal() };
            statements.push(generator.set(block, value));
        }
    }
    for _ in 0..generator.rng.usize(2..8) {
        statements.push(generator.statement());
    }
    for block in BLOCKS {
        let value = generator.get(block);
        statements.push(generator.show(value));
    }
    statements.join("\n")
}

struct Generator<'a> {
    rng: &'a mut Rng,
    has_text: bool,
    loops: u8,
}

impl Generator<'_> {
    fn statement(&mut self) -> String {
        let block = pick(self.rng, &BLOCKS);
        match self.rng.u8(..15) {
            0..3 if self.loops < DEEPEST => self.counting_loop(),
            3 if self.loops < DEEPEST => self.branch(),
            4 | 5 => {
                let value = self.expression(3);
                self.show(value)
            }
            12 | 13 => self.division(block),
            14 => self.congruence(block),
            6..9 => {
                let (old, change) = (self.get(block), self.expression(1));
                let operator = pick(self.rng, &[ADD, ADD, ADD, SUBTRACT, MULTIPLY]);
                let value = self.operator(operator, old, change);
                self.set(block, value)
            }
            _ => {
                let value = self.expression(2);
                self.set(block, value)
            }
        }
    }

    fn counting_loop(&mut self) -> String {
        let counter = FIRST_COUNTER + self.loops;
        let (step, test) = pick(self.rng, &[(ADD, SMALLER), (SUBTRACT, GREATER)]);
        let near = self.small();
        let far = if one_in(self.rng, 3) { self.leaf() } else { self.integer(4..20) };
        let (first, bound) = if step == ADD { (near, far) } else { (far, near) };
        let start = self.set(counter, first);
        let now = self.get(counter);
        let mut condition = self.operator(test, now.clone(), bound);
        if one_in(self.rng, 5) {
            let also = self.comparison();
            condition = self.operator(MULTIPLY, condition, also);
        }
        let amount = if one_in(self.rng, 4) { self.integer(2..5) } else { self.value("1") };
        let next = self.operator(step, now, amount);
        let advance = self.set(counter, next);
        start + &self.repeat(condition, advance)
    }

    /// A loop that runs at most once, which is how LOLZ spells `if`.
    fn branch(&mut self) -> String {
        let flag = FIRST_COUNTER + self.loops;
        let test = if one_in(self.rng, 4) { self.expression(1) } else { self.comparison() };
        let cleared = pick(self.rng, &["0", "0", "", "01"]);
        let (condition, cleared) = (self.get(flag), self.value(cleared));
        let clear = self.set(flag, cleared);
        self.set(flag, test) + &self.repeat(condition, clear)
    }

    fn repeat(&mut self, condition: String, advance: String) -> String {
        self.loops += 1;
        let mut body: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.statement()).collect();
        self.loops -= 1;
        body.insert(self.rng.usize(..=body.len()), advance);
        format!("lol {condition}\n{}\nz", body.join("\n"))
    }

    /// Stores `x - x / n * n`, which is how LOLZ spells a remainder, or a near miss of it.
    fn division(&mut self, block: u8) -> String {
        let (x, n) = (self.division_operand(), self.division_operand());
        let mut quotient = self.operator(DIVIDE, x.clone(), n.clone());
        let mut before = String::new();
        if self.rng.bool() {
            // This block may be an operand too, which then changes between its uses.
            let kept = pick(self.rng, &BLOCKS);
            before = self.set(kept, quotient);
            quotient = self.get(kept);
        }
        let mut factors = [quotient, if one_in(self.rng, 8) { self.division_operand() } else { n }];
        self.rng.shuffle(&mut factors);
        let [left, right] = factors;
        let product = self.operator(MULTIPLY, left, right);
        let mut result = self.operator(SUBTRACT, x, product);
        if one_in(self.rng, 3) {
            let zero = self.value("0");
            result = self.operator(EQUAL, result, zero);
        }
        let stored = self.set(block, result);
        before + &self.show(stored)
    }

    /// Scales a block and takes its remainder, which in a loop may or may not keep it from wrapping.
    fn congruence(&mut self, block: u8) -> String {
        let (old, factor, modulus) = (self.get(block), self.literal(), self.literal());
        let x = self.operator(MULTIPLY, old, factor);
        let quotient = self.operator(DIVIDE, x.clone(), modulus.clone());
        let multiple = self.operator(MULTIPLY, quotient, modulus);
        let remainder = self.operator(SUBTRACT, x, multiple);
        self.set(block, remainder)
    }

    /// Often 0, -1 or an extreme, as a constant or on one pass of a loop.
    fn division_operand(&mut self) -> String {
        let (from, less) = match self.rng.u8(..10) {
            0 => (self.value("0"), self.small()),
            1 => {
                let (zero, greatest) = (self.value("0"), self.value(&i64::MAX.to_string()));
                (self.operator(SUBTRACT, zero, greatest), self.integer(0..2))
            }
            2 => (self.leaf(), self.small()),
            3 | 4 if self.loops > 0 => {
                (self.get(FIRST_COUNTER + self.loops - 1), self.integer(0..6))
            }
            5 => return self.literal(),
            _ => return self.leaf(),
        };
        self.operator(SUBTRACT, from, less)
    }

    fn comparison(&mut self) -> String {
        let operator = pick(self.rng, &[EQUAL, GREATER, SMALLER]);
        if one_in(self.rng, 6) {
            let (first, second, count) = (self.comparison(), self.comparison(), self.small());
            let how_many_hold = self.operator(ADD, first, second);
            return self.operator(operator, how_many_hold, count);
        }
        let (left, right) = (self.expression(1), self.leaf());
        self.operator(operator, left, right)
    }

    fn expression(&mut self, depth: u8) -> String {
        if depth == 0 || one_in(self.rng, 4) {
            return self.leaf();
        }
        let operand = self.expression(depth - 1);
        match self.rng.u8(..20) {
            0 | 1 => {
                let block = pick(self.rng, &BLOCKS);
                self.set(block, operand)
            }
            2 if self.has_text => self.print(operand),
            3 if self.has_text => {
                let never = self.value("0");
                format!("lol{never}{operand}z")
            }
            _ => {
                let common = [ADD, ADD, SUBTRACT, SUBTRACT, MULTIPLY, DIVIDE, POWER, EQUAL];
                let operator =
                    if self.rng.bool() { pick(self.rng, &common) } else { self.rng.u8(..8) };
                let right = self.expression(depth - 1);
                self.operator(operator, operand, right)
            }
        }
    }

    fn leaf(&mut self) -> String {
        match self.rng.u8(..12) {
            0 => self.scan(),
            1..5 => self.literal(),
            5 | 6 if self.loops > 0 => {
                let counter = FIRST_COUNTER + self.rng.u8(..self.loops);
                self.get(counter)
            }
            _ => {
                let block = pick(self.rng, &BLOCKS);
                self.get(block)
            }
        }
    }

    fn literal(&mut self) -> String {
        let text = match self.rng.u8(..8) {
            0 if self.has_text => pick(self.rng, &TEXTS),
            1 => pick(self.rng, &LARGE),
            2 => return self.integer(0..1000),
            _ => return self.small(),
        };
        self.value(text)
    }

    fn small(&mut self) -> String {
        self.integer(0..4)
    }

    fn integer(&mut self, range: std::ops::Range<u32>) -> String {
        let integer = self.rng.u32(range);
        self.value(&integer.to_string())
    }

    fn scan(&mut self) -> String {
        let function = if self.has_text && self.rng.bool() { 1 } else { 2 };
        self.number(2, 3) + &self.number(function, 2)
    }

    /// Prints `value` and a comma.
    fn show(&mut self, value: String) -> String {
        let comma = self.value(",");
        self.print(value) + &self.print(comma)
    }

    fn print(&mut self, value: String) -> String {
        let function = pick(self.rng, &[0, 0, 0, 3]);
        self.number(2, 3) + &self.number(function, 2) + &value
    }

    fn set(&mut self, block: u8, value: String) -> String {
        self.number(0, 3) + &self.number(block, 8) + &value
    }

    fn get(&mut self, block: u8) -> String {
        self.number(3, 3) + &self.number(block, 8)
    }

    fn operator(&mut self, operator: u8, left: String, right: String) -> String {
        self.number(1, 3) + &self.number(operator, 3) + &left + &right
    }

    fn value(&mut self, text: &str) -> String {
        let mut letters = String::from("loo");
        for byte in text.bytes() {
            let (kind, index, width) = match byte {
                b'A'..=b'Z' => (0, byte - b'A', 5),
                b'a'..=b'z' => (1, byte - b'a', 5),
                b'0'..=b'9' => (2, byte - b'0', 4),
                _ => (3, " \n.,:!?".find(char::from(byte)).unwrap() as u8, 3),
            };
            letters += &(self.number(kind, 2) + &self.number(index, width));
        }
        letters + "z"
    }

    /// `value` in binary, filling its field or cut short with `z`.
    fn number(&mut self, value: u8, width: usize) -> String {
        let padded = if self.rng.bool() { width } else { 1 };
        let digits = format!("{value:0padded$b}").replace('0', "o").replace('1', "l");
        if digits.len() < width { digits + "z" } else { digits }
    }
}
