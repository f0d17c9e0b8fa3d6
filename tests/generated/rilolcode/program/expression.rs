//! Expressions of a wanted kind. Each is a primary or in parentheses, so it can stand anywhere.

use super::{Generator, Kind, Variable};
use crate::rilolcode::COMPARISONS;

impl Generator {
    pub(super) fn expression(&mut self, kind: &Kind, depth: u32) -> String {
        if self.mistake() && self.chance(10) {
            return self.stray_literal();
        }
        let Some(depth) = depth.checked_sub(1).filter(|_| self.chance(85)) else {
            let source = if self.chance(75) { self.source(kind) } else { None };
            return source.unwrap_or_else(|| self.literal(kind, 0));
        };
        if self.chance(25)
            && let Some(call) = self.call_for(kind, depth)
        {
            return call;
        }
        match kind {
            Kind::Integer => self.integer(depth),
            Kind::Float => self.float(depth),
            Kind::Number => self.number(depth),
            Kind::Boolean => self.boolean(depth),
            Kind::Text => self.text(depth),
            Kind::Character => {
                format!("{}[{}]", self.expression(&Kind::Text, depth), self.rng.i32(-1..=0))
            }
            Kind::Any => {
                let kind =
                    if self.chance(50) { self.usual_kind() } else { self.pick(&Kind::SCALARS) };
                self.expression(
                    if kind.fits(&Kind::Any) { &kind } else { &Kind::Integer },
                    depth + 1,
                )
            }
            Kind::List(_) => self.list(kind, depth),
            Kind::Dictionary(..) if self.chance(30) => self.cast(kind, "DICTIONARY", depth),
            _ if self.chance(40) => self.expression(kind, 0),
            _ => self.literal(kind, depth),
        }
    }

    /// An expression whose value is used up at once, and so may be of any size.
    pub(super) fn passing(&mut self, kind: &Kind, depth: u32) -> String {
        self.with_stored(false, |this| this.expression(kind, depth))
    }

    pub(super) fn with_stored<T>(&mut self, stored: bool, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context.stored, stored);
        let written = write(self);
        self.context.stored = outer;
        written
    }

    /// An integer from 0 up to but not including `limit`.
    pub(super) fn below(&mut self, limit: u32) -> String {
        if self.chance(50) {
            return self.rng.u32(..limit).to_string();
        }
        format!("({} MODULO {limit})", self.passing(&Kind::Integer, 0))
    }

    fn integer(&mut self, depth: u32) -> String {
        let kind = &Kind::Integer;
        match self.rng.u32(..24) {
            0 => self.cast(&Kind::Number, "INTEGER", depth),
            1 => {
                format!(
                    "{}({})",
                    self.pick(&["FLOOR", "CEIL"]),
                    self.expression(&Kind::Number, depth)
                )
            }
            2 | 3 => {
                let has_length =
                    |kind: &Kind| matches!(kind, Kind::List(_) | Kind::Dictionary(..) | Kind::Text);
                let sequence = self.place(|place| has_length(&place.kind));
                sequence.map_or_else(|| self.below(9), |place| format!("{}.LENGTH", place.name))
            }
            4 => match self.rng.u32(..5) {
                4 => format!("(POW({}, 2) MODULO 9973)", self.expression(kind, 0)),
                0 => format!("POW({}, {})", self.rng.i32(-3..=3), self.below(66)),
                1 => format!("FIND({}, {})", self.passing(&Kind::Text, depth), self.letters(0)),
                2 => format!(
                    "({} PLUS {})",
                    self.passing(&Kind::Boolean, depth),
                    self.expression(kind, 0)
                ),
                _ => format!(
                    "(FORCIBLY CHANGE THE VALUE OF {} TO INTEGER)",
                    self.literal(&Kind::Character, 0)
                ),
            },
            _ => self.arithmetic(kind, kind, depth),
        }
    }

    fn float(&mut self, depth: u32) -> String {
        let other = &self.pick(&[Kind::Float, Kind::Float, Kind::Integer]);
        match self.rng.u32(..14) {
            0 => self.cast(&Kind::Number, "FLOAT", depth),
            1..=3 => format!(
                "({} DIVIDED BY {})",
                self.expression(other, depth),
                self.divisor(other, depth)
            ),
            4 if self.habits.extreme_floats == 0 || self.chance(20) => {
                let function = self.pick(&["SQRT", "SQRT", "SIN", "COS"]);
                format!("{function}(ABS({}))", self.passing(other, depth))
            }
            _ => self.arithmetic(&Kind::Float, other, depth),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        if self.chance(self.habits.sized_numbers) {
            let value = self.expression(&Kind::Number, depth);
            return self.cast_to_sized(&value);
        }
        match self.rng.u32(..4) {
            0 => self.integer(depth),
            1 => self.float(depth),
            _ => self.arithmetic(&Kind::Number, &Kind::Number, depth),
        }
    }

    /// An operation that keeps the kind of its first operand.
    fn arithmetic(&mut self, kind: &Kind, other: &Kind, depth: u32) -> String {
        let a = self.expression(kind, depth);
        match self.rng.u32(..16) {
            0..=2 => format!("({a} PLUS {})", self.expression(other, depth)),
            3..=4 => format!("({a} MINUS {})", self.expression(other, depth)),
            5 => format!("({} MINUS {a})", self.expression(other, depth)),
            6..=7 => format!("({a} MULTIPLY BY {})", self.literal(other, 0)),
            8..=9 => {
                let product = format!("({a} MULTIPLY BY {})", self.expression(other, depth));
                if !self.context.stored {
                    return product;
                }
                format!("({product} MODULO {})", self.nonzero_literal(other))
            }
            10 => format!("({a} INTEGER DIVIDED BY {})", self.divisor(other, depth)),
            11..=12 => format!("({a} MODULO {})", self.divisor(other, depth)),
            13 => format!(
                "({} IN {a} AND {})",
                self.pick(&["MAXIMA", "MINIMA"]),
                self.expression(kind, depth)
            ),
            14 => format!("(-({a}))"),
            _ => format!("ABS({a})"),
        }
    }

    /// A number that is not zero, unless it is a mistake.
    fn divisor(&mut self, kind: &Kind, depth: u32) -> String {
        match self.rng.u32(..6) {
            _ if self.mistake() => self.expression(kind, depth),
            0 => format!("(ABS({}) PLUS 1)", self.expression(kind, depth)),
            1 => format!("(MINIMA IN {} AND -1)", self.expression(kind, depth)),
            2 if *kind == Kind::Integer => {
                format!("({} MULTIPLY BY 2 PLUS 1)", self.expression(kind, depth))
            }
            _ => self.nonzero_literal(kind),
        }
    }

    fn boolean(&mut self, depth: u32) -> String {
        self.with_stored(false, |this| match this.rng.u32(..14) {
            0 => format!("(NOT {})", this.condition(depth)),
            1 => format!("(BOTH {} AND {})", this.condition(depth), this.condition(depth)),
            2 => format!("(EITHER {} OR {})", this.condition(depth), this.condition(depth)),
            3 => format!("({}).POSITIVE", this.expression(&Kind::Number, depth)),
            4 => format!(
                "({} {} {})",
                this.letters(depth),
                this.pick(&COMPARISONS),
                this.letters(depth)
            ),
            5 | 6 => {
                let kind = this.usual_kind();
                let other = if this.chance(60) { &kind } else { &Kind::Any };
                let equality = this.pick(&COMPARISONS[..2]);
                format!(
                    "({} {equality} {})",
                    this.expression(&kind, depth),
                    this.expression(other, 0)
                )
            }
            7 => match this.container() {
                Some(Variable {
                    name, kind: Kind::List(part) | Kind::Dictionary(part, _), ..
                }) => {
                    format!("{name}.CONTAINS({})", this.expression(&part, depth))
                }
                _ => {
                    format!("{}.CONTAINS({})", this.expression(&Kind::Text, depth), this.letters(0))
                }
            },
            _ => {
                let kind = &this.pick(&[Kind::Integer, Kind::Integer, Kind::Number]);
                let comparison = this.pick(&COMPARISONS);
                format!(
                    "({} {comparison} {})",
                    this.expression(kind, depth),
                    this.expression(kind, 0)
                )
            }
        })
    }

    /// A boolean, or now and then the truth of any other value.
    pub(super) fn condition(&mut self, depth: u32) -> String {
        let kind = if self.chance(85) { Kind::Boolean } else { self.usual_kind() };
        self.passing(&kind, depth)
    }

    /// A string or a character.
    fn letters(&mut self, depth: u32) -> String {
        let kind = self.pick(&[Kind::Text, Kind::Character]);
        self.expression(&kind, depth)
    }

    /// A string or character of a few letters at most.
    pub(super) fn piece(&mut self) -> String {
        if self.chance(50) {
            self.expression(&Kind::Character, 0)
        } else {
            self.literal(&Kind::Text, 0)
        }
    }

    fn text(&mut self, depth: u32) -> String {
        let text = self.expression(&Kind::Text, depth);
        let unbounded = match self.rng.u32(..12) {
            0..=2 => return format!("({text} PLUS {})", self.piece()),
            3 => return format!("({} PLUS {text})", self.piece()),
            4 => return format!("(LINK {text} AND {} TOGETHER)", self.below(1000)),
            5 => return format!("{}({text})", self.pick(&["UPPER", "LOWER"])),
            6 => format!("({text} PLUS {})", self.letters(depth)),
            7 => format!("({text} MULTIPLY BY ({} PLUS 1))", self.below(3)),
            8 => format!("JOIN(SPLIT({text}, \"a\"), {})", self.piece()),
            9 => {
                let name = self.pick(&self.variables.clone()).name;
                format!("f\"<{{{}}}>\"", if name.contains('"') { "PI" } else { &name })
            }
            _ => format!("(LINK {} AND {text} TOGETHER)", self.passing(&Kind::Any, depth)),
        };
        if self.context.stored {
            format!("SUBSTRING({unbounded}, 0, {})", self.rng.u32(1..40))
        } else {
            unbounded
        }
    }

    fn list(&mut self, kind: &Kind, depth: u32) -> String {
        match self.rng.u32(..6) {
            0 => format!("({} PLUS {})", self.expression(kind, depth), self.literal(kind, 0)),
            1 => format!("({} MULTIPLY BY ({} PLUS 1))", self.literal(kind, depth), self.below(3)),
            2 => self.cast(kind, "LIST", depth),
            3 => self.expression(kind, 0),
            _ => self.literal(kind, depth),
        }
    }

    fn cast(&mut self, from: &Kind, to: &str, depth: u32) -> String {
        format!("(FORCIBLY CHANGE THE VALUE OF {} TO {to})", self.expression(from, depth))
    }
}
