//! Literals, and displays of containers.

use super::super::edges;
use super::{Generator, Kind};

impl Generator {
    /// A value of `kind` made afresh, whose parts are expressions of `depth`.
    pub(super) fn literal(&mut self, kind: &Kind, depth: u32) -> String {
        match kind {
            Kind::Integer => self.integer_literal(),
            Kind::Float if self.chance(self.habits.extreme_floats / 10) => "1e400".to_owned(),
            Kind::Float => self.float_literal(),
            Kind::Number if self.chance(self.habits.sized_numbers * 3) => {
                let value = self.rng.i32(-9..100);
                self.cast_to_sized(&value.to_string())
            }
            Kind::Number => {
                let kind = self.pick(&[Kind::Integer, Kind::Integer, Kind::Float, Kind::Boolean]);
                self.literal(&kind, depth)
            }
            Kind::Boolean => self.pick(&["TRUE", "FALSE"]).to_owned(),
            Kind::Character => format!("'{}'", self.pick(&["a", "b", "k", "\\0", "é", "Л"])),
            Kind::Text => {
                let texts =
                    ["a", "b", "k", "ab", "a b", "12", "é", "Лa", "a😀", "abcdefghijklmnopq"];
                format!("\"{}\"", self.pick(&texts))
            }
            Kind::Bits => {
                format!("(FORCIBLY CHANGE THE VALUE OF {} TO BITSET<70>)", self.rng.u64(..))
            }
            Kind::Any => self.stray_literal(),
            Kind::List(element) => {
                let count = self.rng.u32(1..=3);
                let elements: Vec<_> =
                    (0..count).map(|_| self.expression(element, depth)).collect();
                format!("[{}]", elements.join(", "))
            }
            Kind::Pair(first, second) => {
                format!("({}, {})", self.expression(first, depth), self.expression(second, depth))
            }
            Kind::Dictionary(key, value) => {
                let mut entries = format!("{}: {}", key.anchor(), self.expression(value, depth));
                if self.chance(40) {
                    entries +=
                        &format!(", {}: {}", self.expression(key, 0), self.expression(value, 0));
                }
                format!("{{{entries}}}")
            }
            Kind::Object => self.new_object(),
            Kind::Callback => self.pick(&self.callbacks.clone()),
        }
    }

    pub(super) fn integer_literal(&mut self) -> String {
        if self.chance(self.habits.extreme_integers) {
            return edges::integer(&mut self.rng).to_string();
        }
        if self.chance(80) { self.rng.i32(-3..10) } else { self.rng.i32(-300..1000) }.to_string()
    }

    pub(super) fn float_literal(&mut self) -> String {
        let value = if self.chance(self.habits.extreme_floats) {
            edges::float(&mut self.rng)
        } else {
            f64::from(self.rng.i32(-12..30)) / self.pick(&[1.0, 4.0, 10.0])
        };
        format!("{value:?}")
    }

    /// A literal that is not zero, of a numeric kind.
    pub(super) fn nonzero_literal(&mut self, kind: &Kind) -> String {
        let literal = match kind {
            Kind::Float => self.float_literal(),
            _ => self.integer_literal(),
        };
        if literal.parse() == Ok(0.0) { literal.replacen('0', "2", 1) } else { literal }
    }

    /// A value that upsets whatever was inferred. Sequences are empty, so repeating one is cheap.
    pub(super) fn stray_literal(&mut self) -> String {
        self.pick(&["NIL", "NIL", "TRUE", "7", "2.5", "-0.0", "1+2j", "\"\"", "[]", "()", "{}"])
            .to_owned()
    }

    pub(super) fn cast_to_sized(&mut self, value: &str) -> String {
        let types = [
            "SHORT INTEGER",
            "MEDIUM INTEGER",
            "LONG INTEGER",
            "LONGER INTEGER",
            "SINGLE FLOAT",
            "DOUBLE FLOAT",
            "LONG DOUBLE FLOAT",
        ];
        format!("(FORCIBLY CHANGE THE VALUE OF {value} TO {})", self.pick(&types))
    }
}
