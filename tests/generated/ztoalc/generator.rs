//! Writes ZTOALC L instructions in running order, with jumps between them.

use fastrand::Rng;

use crate::case::{one_in, pick};

pub enum Row {
    Do(String),
    /// Goes to the row with this index.
    Goto(usize),
    GotoIf(usize, String),
}

const INTEGERS: [&str; 4] = ["a", "b", "c", "d"];

/// `p` and `q` hold arrays of three integers. `r` holds an integer, a pair like itself, and an
/// array like `p`.
const ELEMENTS: [&str; 8] = ["p[0]", "p[1]", "p[2]", "q[0]", "q[2]", "r[0]", "r[1][0]", "r[2][1]"];

/// The places whose last values are compared.
pub const OBSERVED: [&str; 8] = ["sum", "a", "b", "c", "d", "p[0]", "q[2]", "r[1][0]"];

const DEEPEST: usize = 2;

pub fn program(rng: &mut Rng) -> Vec<Row> {
    let faults = usize::from(one_in(rng, 4));
    let mut generator = Generator { rng, rows: Vec::new(), loops: 0, faults };
    generator.emit("sum = 0; p = [3]; q = [3]; r = [3]; r[1] = r; r[2] = q");
    for name in INTEGERS {
        let start = generator.literal();
        generator.emit(&format!("{name} = {start}"));
        if !one_in(generator.rng, 4) {
            generator.emit(&format!("{name} += input"));
        }
    }
    for _ in 0..generator.rng.usize(1..=2) {
        generator.statements(0..=2);
        generator.repeat();
    }
    generator.rows
}

struct Generator<'a> {
    rng: &'a mut Rng,
    rows: Vec<Row>,
    loops: usize,
    /// How many more instructions may be ones that can fail.
    faults: usize,
}

impl Generator<'_> {
    fn emit(&mut self, instructions: &str) {
        self.rows.extend(instructions.split("; ").map(|text| Row::Do(text.into())));
    }

    /// Leaves room for a jump, which `land` fills in.
    fn jump_ahead(&mut self) -> usize {
        self.rows.push(Row::Goto(0));
        self.rows.len() - 1
    }

    fn land(&mut self, jump: usize) {
        self.rows[jump] = Row::GotoIf(self.rows.len(), self.condition());
    }

    fn statements(&mut self, count: std::ops::RangeInclusive<usize>) {
        for _ in 0..self.rng.usize(count) {
            match self.rng.u8(..14) {
                0 if self.loops < DEEPEST => self.repeat(),
                1 => self.branch(),
                2..5 => self.change_arrays(),
                5 | 6 if self.faults > 0 => self.fault(),
                _ => self.change_integers(),
            }
        }
    }

    /// A counted loop. A second way in makes the flow irreducible.
    fn repeat(&mut self) {
        let counter = format!("k{}", self.loops);
        let passes = pick(self.rng, if self.loops == 0 { &[2, 5, 9, 35, 70] } else { &[1, 2, 4] });
        self.emit(&format!("{counter} = {passes}"));
        if self.rng.bool() {
            self.emit(&format!("{counter} += input; {counter} += 1"));
        }
        self.loops += 1;
        let side_entry = one_in(self.rng, 3).then(|| self.jump_ahead());
        let top = self.rows.len();
        self.statements(1..=3);
        if let Some(jump) = side_entry {
            self.land(jump);
        }
        let side_exit = one_in(self.rng, 8).then(|| self.jump_ahead());
        self.statements(1..=3);
        let watched = self.place();
        self.emit(&format!("sum += {watched}; {counter} -= 1"));
        self.rows.push(Row::GotoIf(top, counter));
        if let Some(jump) = side_exit {
            self.land(jump);
        }
        self.loops -= 1;
    }

    fn branch(&mut self) {
        let test = self.jump_ahead();
        self.statements(1..=2);
        let over_else = self.rng.bool().then(|| self.jump_ahead());
        self.land(test);
        if let Some(jump) = over_else {
            self.statements(1..=2);
            self.rows[jump] = Row::Goto(self.rows.len());
        }
    }

    fn change_integers(&mut self) {
        let (x, y, value) = (self.place(), self.place(), self.value());
        let (sign, step) = (pick(self.rng, &["+=", "-="]), self.rng.u8(1..4));
        let boundary = self.boundary();
        let instructions = match self.rng.u8(..14) {
            0..3 => format!("{x} {sign} {step}"),
            3 => format!("{x} += {x}"),
            4 => format!("t = 0; t -= {x}; {x} = t"),
            5 => format!("{x} = {value}"),
            // A change in place must not show through a copy.
            6 | 7 => format!("{y} = {x}; {x} {sign} {value}"),
            8 => format!("t = {x}; {x} += {y}; {y} = t"),
            // Out of a word and back: the result must work as a small integer again.
            9 => {
                format!("t = {x}; t += {boundary}; t += {step}; t -= {x}; t -= {boundary}; print t")
            }
            10 => format!("t = {x}; t -= {x}; p[t] {sign} {value}"),
            _ => format!("{x} {sign} {value}"),
        };
        self.emit(&instructions);
    }

    fn change_arrays(&mut self) {
        let value = self.value();
        let instructions = match self.rng.u8(..10) {
            0 => "q = p".into(),
            1 => "t = p; p = q; q = t".into(),
            2 => format!("p = [3]; p[1] = {value}"),
            3 => "r[2] = p".into(),
            4 => "q = r[1][2]".into(),
            5 => format!("t = [3]; t[0] = {value}; t[1] = r; t[2] = q; r = t"),
            6 => "r = r[1]".into(),
            7 => "r[1][1] = r".into(),
            8 => format!("t = [260]; t[200] = t; t[200][2] = {value}; q = t"),
            _ => format!("t = input; t += 2; t = [t]; t[0] = {value}; sum += t[0]"),
        };
        self.emit(&instructions);
    }

    /// An instruction that fails, at once or on some later pass.
    fn fault(&mut self) {
        self.faults -= 1;
        let (x, boundary) = (self.place(), self.boundary());
        let instructions = match self.rng.u8(..14) {
            0 => format!("{x} += t"),
            1 => format!("{x} = p"),
            2 => format!("q = {x}"),
            3 => format!("p[{x}] = 1"),
            4 => format!("{x} += p[input]"),
            5 => format!("print {x}"),
            6 => format!("t = [{x}]"),
            7 => format!("{x} = {x}[0]"),
            8 => format!("{x} -= r[1]"),
            9 => "p[input] += q[input]".into(),
            10 => "k1 += 1".into(),
            11 => "p[k0] = r[k0]".into(),
            12 => format!("{x} = p[{boundary}]"),
            _ => "t = p[r]".into(),
        };
        self.emit(&instructions);
    }

    fn condition(&mut self) -> String {
        if self.rng.bool() { "input".into() } else { self.place().into() }
    }

    fn place(&mut self) -> &'static str {
        let places: &[_] = if one_in(self.rng, 3) { &ELEMENTS } else { &INTEGERS };
        pick(self.rng, places)
    }

    fn value(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => "input".into(),
            1 | 2 => self.literal(),
            3 if self.loops > 0 => "k0".into(),
            _ => self.place().into(),
        }
    }

    fn literal(&mut self) -> String {
        let base = if one_in(self.rng, 3) { 0 } else { self.boundary() };
        (base + self.rng.i128(-6..=6)).to_string()
    }

    /// A power of two at which some representation of integers ends.
    fn boundary(&mut self) -> i128 {
        pick(self.rng, &[1, -1]) << pick(self.rng, &[30, 31, 32, 60, 61, 62, 62, 63, 63, 64, 126])
    }
}
