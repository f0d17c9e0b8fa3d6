//! Writes Omgrofl programs. Values come from input, so that the optimiser cannot just fold them.

use fastrand::Rng;

use super::byte;
use crate::case::{one_in, pick};

const VARIABLES: [&str; 10] = [
    "lol",
    "lool",
    "loool",
    "looool",
    "loooool",
    "looooool",
    "loooooool",
    "looooooool",
    "loooooooool",
    "looooooooool",
];

const RELATIONS: [&str; 4] = ["liek", "nope liek", "uber", "nope uber"];

const UP: &str = "lmao";
const DOWN: &str = "roflmao";

const DEEPEST: usize = 3;

type Variable = &'static str;

pub fn program(rng: &mut Rng) -> String {
    let mut generator = Generator { rng, reserved: Vec::new(), loops: 0 };
    let mut text = String::new();
    for variable in VARIABLES {
        text += &match generator.rng.u8(..8) {
            0 => format!("{variable} to /dev/null\n"),
            1 => format!("{variable} iz {}\n", byte(generator.rng)),
            _ => format!("stfw {variable}\n"),
        };
    }
    for _ in 0..generator.rng.usize(1..=4) {
        text += &if one_in(generator.rng, 4) { generator.plain(2) } else { generator.any_loop() };
        // Leaving some results unseen makes dead code, and loops that only decide whether to end.
        let sparse = one_in(generator.rng, 6);
        for variable in VARIABLES {
            if !sparse || one_in(generator.rng, 4) {
                text += &format!("rofl {variable}\n");
            }
        }
    }
    if text.contains("n00b") {
        text += "4 lol iz 1 2 4\nl33t lool\nrofl lool\nhaxor lool\nrofl lool\nbrb\n";
    }
    text
}

struct Generator<'a> {
    rng: &'a mut Rng,
    /// The counters and bounds of the open loops, which only a near miss changes.
    reserved: Vec<Variable>,
    loops: usize,
}

impl Generator<'_> {
    fn any_loop(&mut self) -> String {
        let outer = self.reserved.len();
        self.loops += 1;
        let text = match self.rng.u8(..10) {
            0..3 => self.for_loop(),
            3 => self.division(),
            _ => self.counting_loop(),
        };
        self.loops -= 1;
        self.reserved.truncate(outer);
        text
    }

    fn for_loop(&mut self) -> String {
        let (from, to) = (self.operand(), self.operand());
        let counter = self.reserve();
        let mut parts = self.body(counter);
        if one_in(self.rng, 5) {
            parts.push(self.step(counter));
        }
        if one_in(self.rng, 5) {
            parts.push(self.exit(counter));
        }
        self.rng.shuffle(&mut parts);
        format!("4 {counter} iz {from} 2 {to}\n{}brb\n", parts.concat())
    }

    /// Shuffling puts the test at the top, at the bottom or in the middle.
    fn counting_loop(&mut self) -> String {
        let counter = self.reserve();
        let start = if self.loops > 1 || self.rng.bool() {
            format!("{counter} iz {}\n", self.operand())
        } else {
            String::new()
        };
        let mut parts = vec![self.exit(counter), self.step(counter)];
        parts.extend(self.body(counter));
        if one_in(self.rng, 5) {
            let other = if self.rng.bool() { counter } else { self.reserve() };
            parts.extend([self.exit(other), self.step(other)]);
        }
        self.rng.shuffle(&mut parts);
        format!("{start}rtfm\n{}brb\n", parts.concat())
    }

    /// Division by repeated subtraction.
    fn division(&mut self) -> String {
        let (rest, quotient, divisor) = (self.reserve(), self.reserve(), self.bound());
        let test = match self.rng.u8(..2) {
            0 => format!("{divisor} iz uber {rest}"),
            _ => format!("{rest} iz nope uber {divisor}"),
        };
        format!(
            "rtfm\nwtf {test}\ntldr\nbrb\n{}lmao {quotient}\nbrb\n",
            self.add(rest, DOWN, &divisor)
        )
    }

    fn exit(&mut self, counter: Variable) -> String {
        let bound = self.bound();
        let relation = pick(self.rng, &["liek", "liek", "liek", "liek", "uber", "nope uber"]);
        let relation = if one_in(self.rng, 20) { "nope liek" } else { relation };
        let test = match self.rng.u8(..3) {
            0 => format!("{bound} iz {relation} {counter}"),
            _ => format!("{counter} iz {relation} {bound}"),
        };
        let last_words = if one_in(self.rng, 6) { self.plain(0) } else { String::new() };
        let leave = if one_in(self.rng, 40) { "stfu" } else { "tldr" };
        format!("wtf {test}\n{last_words}{leave}\nbrb\n")
    }

    /// Steps of more than one can jump over the bound, and even ones may never meet it.
    fn step(&mut self, counter: Variable) -> String {
        let direction = self.direction();
        match self.rng.u8(..12) {
            0 => {
                let amount = self.bound();
                self.add(counter, direction, &amount)
            }
            1..4 => format!("{direction} {counter}\n").repeat(self.rng.usize(2..=7)),
            _ => format!("{direction} {counter}\n"),
        }
    }

    fn body(&mut self, counter: Variable) -> Vec<String> {
        (0..self.rng.usize(0..=3)).map(|_| self.effect(counter)).collect()
    }

    /// What a loop does on each pass.
    fn effect(&mut self, counter: Variable) -> String {
        let (target, direction) = (self.target(), self.direction());
        match self.rng.u8(..20) {
            0..5 => self.step(target),
            5 | 6 => self.add(target, direction, counter),
            7 => self.add(target, UP, target),
            8 | 9 => {
                let amount = self.operand();
                self.add(target, direction, &amount)
            }
            10 | 11 => self.carry(target),
            12 => format!("wtf {}\n{}brb\n", self.condition(), self.step(target)),
            13 => format!("{target} iz {}\n", self.operand()),
            14..18 if self.loops < DEEPEST => self.any_loop(),
            _ => self.plain(1),
        }
    }

    /// A counter that starts again at a limit and carries into another, which divides.
    fn carry(&mut self, low: Variable) -> String {
        let (limit, high) = (self.bound(), self.target());
        let relation = pick(self.rng, &["liek", "liek", "liek", "uber"]);
        let (step, test, restart) = match self.rng.u8(..8) {
            0 | 1 => (DOWN, format!("{low} iz liek 0"), limit),
            2 => (UP, format!("{low} iz {relation} {limit}"), self.operand()),
            _ => (UP, format!("{low} iz {relation} {limit}"), "0".into()),
        };
        let mut parts = [
            format!("{step} {low}\n"),
            format!("wtf {test}\n{low} iz {restart}\nlmao {high}\nbrb\n"),
        ];
        if one_in(self.rng, 4) {
            parts.reverse();
        }
        parts.concat()
    }

    /// Moves `target` by `amount`, in one of the usual spellings.
    fn add(&mut self, target: Variable, direction: &str, amount: &str) -> String {
        self.reserved.push(target);
        let spare = self.target();
        self.reserved.pop();
        let (step, stop) = (format!("{direction} {target}\n"), "tldr\nbrb\n");
        match self.rng.u8(..4) {
            0 => format!("4 {spare} iz 1 2 {amount}\n{step}brb\n"),
            1 if amount != target => format!(
                "{spare} iz 0\nrtfm\nwtf {spare} iz liek {amount}\n{stop}lmao {spare}\n{step}brb\n"
            ),
            _ => format!(
                "{spare} iz {amount}\nrtfm\nwtf {spare} iz liek 0\n{stop}{step}roflmao {spare}\nbrb\n"
            ),
        }
    }

    /// Code without loops, with `wtf`s nested up to `depth`.
    fn plain(&mut self, depth: usize) -> String {
        (0..self.rng.usize(1..=1 + 2 * depth)).map(|_| self.plain_statement(depth)).collect()
    }

    fn plain_statement(&mut self, depth: usize) -> String {
        match self.rng.u8(..14) {
            0 if depth > 0 => self.either_way(depth - 1),
            1..4 if depth > 0 => {
                format!("wtf {}\n{}brb\n", self.condition(), self.plain(depth - 1))
            }
            4 | 5 => format!("rofl {}\n", self.operand()),
            6 | 7 => format!("n00b {}\n", self.operand()),
            8 | 9 => format!("{} {}\n", pick(self.rng, &["l33t", "haxor", "stfw"]), self.target()),
            10 | 11 => format!("{} {}\n", self.direction(), self.target()),
            _ => format!("{} iz {}\n", self.target(), self.operand()),
        }
    }

    /// Two `wtf`s on the same operands, as `else` is written. The first body may change them.
    fn either_way(&mut self, depth: usize) -> String {
        let (left, right) = (self.operand(), self.operand());
        let comparison = pick(self.rng, &["liek", "uber"]);
        let mut relations = [comparison.to_owned(), format!("nope {comparison}")];
        self.rng.shuffle(&mut relations);
        relations
            .map(|relation| format!("wtf {left} iz {relation} {right}\n{}brb\n", self.plain(depth)))
            .concat()
    }

    fn condition(&mut self) -> String {
        format!("{} iz {} {}", self.operand(), pick(self.rng, &RELATIONS), self.operand())
    }

    fn direction(&mut self) -> &'static str {
        pick(self.rng, &[UP, DOWN])
    }

    fn operand(&mut self) -> String {
        match self.rng.u8(..3) {
            0 => byte(self.rng).to_string(),
            _ => pick(self.rng, &VARIABLES).into(),
        }
    }

    /// An operand that the rest of the loop leaves alone.
    fn bound(&mut self) -> String {
        match self.rng.u8(..5) {
            0 => "0".into(),
            1 | 2 => byte(self.rng).to_string(),
            _ => self.reserve().into(),
        }
    }

    fn reserve(&mut self) -> Variable {
        let variable = self.target();
        self.reserved.push(variable);
        variable
    }

    /// A variable to change. Now and then it is one that a loop depends on.
    fn target(&mut self) -> Variable {
        let free: Vec<_> = VARIABLES.into_iter().filter(|v| !self.reserved.contains(v)).collect();
        let near_miss = free.is_empty() || one_in(self.rng, 30);
        pick(self.rng, if near_miss { &VARIABLES } else { &free })
    }
}
