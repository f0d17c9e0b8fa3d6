//! Statements. `depth` is how many more levels of blocks may open.

use std::ops::RangeInclusive;

use super::{Generator, Kind, Variable};
use crate::rilolcode::COMPARISONS;

/// No loop makes more passes than this.
const PASSES: u32 = 5;

impl Generator {
    pub(super) fn statements(&mut self, count: RangeInclusive<u32>, depth: u32) {
        for _ in 0..self.rng.u32(count) {
            self.cost += self.context.repeats;
            // A statement that finds nothing to work on writes nothing, and another is tried.
            while self.statement(depth).is_none() {}
        }
    }

    fn statement(&mut self, depth: u32) -> Option<()> {
        let may_loop = self.context.repeats * PASSES * 4 <= self.context.budget;
        match self.rng.u32(..if depth == 0 { 24 } else { 40 }) {
            0..=4 => self.assign()?,
            5..=7 => self.step()?,
            8..=10 => self.print(),
            11..=13 => {
                let kind = self.usual_kind();
                self.define(kind);
            }
            14..=16 => self.change_container()?,
            17 => self.append_text()?,
            18..=20 => {
                let call = self.call_for(&Kind::Any, 1)?;
                let prefix = if call.starts_with('(') || self.chance(70) { "PRINT " } else { "" };
                self.line(format!("{prefix}{call}"));
            }
            21 => self.leave()?,
            22 => self.guarded_element()?,
            23 => self.change_kind()?,
            24..=26 => self.branch(depth - 1),
            27..=30 => self.compare_then_compute(depth - 1)?,
            31 => self.switch(depth - 1),
            32..=35 if may_loop => self.counted_loop(depth - 1),
            36..=37 if may_loop => self.until_loop(depth - 1),
            38..=39 if may_loop => self.each_loop(depth - 1)?,
            _ => return None,
        }
        Some(())
    }

    pub(super) fn define(&mut self, kind: Kind) {
        if let Kind::List(element) = &kind
            && self.chance(30)
        {
            let first = self.expression(element, 1);
            let name = self.declare(kind, true);
            self.line(format!("DEFINE {name} AND SET ITS TYPE TO LIST"));
            return self.line(format!("{name}.APPEND({first})"));
        }
        if kind == Kind::Object
            && self.chance(15)
            && let Some(original) = self.variables.iter().rfind(|variable| variable.kind == kind)
        {
            let original = original.name.clone();
            let name = self.declare(kind, true);
            return self.line(format!(
                "DEFINE AN OBJECT {name} AND SET ITS TYPE TO THE TYPE OF {original}"
            ));
        }
        // Outside loops and routines a long expression would test little.
        let value = self.expression(&kind, if self.indent == 0 { 1 } else { 2 });
        let assignable = self.chance(92);
        let form = if assignable { "DEFINE" } else { "DECLARE A CONSTANT" };
        let name = self.declare(kind, assignable);
        self.line(format!("{form} {name} AND INITIALIZE IT TO {value}"));
    }

    fn print(&mut self) {
        let kind = if self.chance(60) { self.usual_kind() } else { self.pick(&Kind::SCALARS) };
        let value = self.passing(&kind, 2);
        // In a list, a character and a string of one letter print differently.
        let value = if self.chance(30) { format!("[{value}]") } else { value };
        self.line(format!("PRINT {value}"));
    }

    fn assign(&mut self) -> Option<()> {
        let target = self.place(|place| place.assignable)?;
        let value = self.expression(&target.kind, 2);
        self.line(format!("SET {} TO {value}", target.name));
        Some(())
    }

    fn step(&mut self) -> Option<()> {
        let Variable { name, kind, .. } =
            self.place(|place| place.assignable && place.kind.is_numeric())?;
        let line = match self.rng.u32(..6) {
            0 => format!("INCREASES {name}"),
            1 => format!("DECREASES {name} BY {}", self.expression(&kind, 1)),
            2 => format!("SET {name} TO {name} MULTIPLY BY {}", self.nonzero_literal(&kind)),
            _ => format!("INCREASES {name} BY {}", self.expression(&kind, 1)),
        };
        self.line(line);
        Some(())
    }

    /// Gives a place a value of another kind for a moment, under the eyes of whatever shares it.
    fn change_kind(&mut self) -> Option<()> {
        let target = self.place(|place| place.assignable && !place.name.contains("MODULO"))?;
        let (name, stray) = (&target.name, self.stray_literal());
        let held = self.declare(target.kind.clone(), true);
        self.line(format!("DEFINE {held} AND INITIALIZE IT TO {name}"));
        self.line(format!("SET {name} TO {stray}"));
        let witness = self.pick(&self.variables.clone()).name;
        self.line(format!("PRINT [{name}, {witness}]"));
        self.line(format!("SET {name} TO {held}"));
        Some(())
    }

    /// Appends to a string, and often looks at an older copy, which must not have changed.
    fn append_text(&mut self) -> Option<()> {
        let name = self.place(|place| place.assignable && place.kind == Kind::Text)?.name;
        let pieces = [self.piece(), self.piece()];
        let copy = self.chance(60).then(|| self.declare(Kind::Text, true));
        if let Some(copy) = &copy {
            self.line(format!("DEFINE {copy} AND INITIALIZE IT TO {name}"));
        }
        let line = match self.rng.bool() {
            true => format!("SET {name} TO {name} PLUS {}", pieces[0]),
            false => format!("SET {name} TO LINK {name} AND {} TOGETHER", pieces[0]),
        };
        self.line(line);
        if let Some(copy) = copy {
            self.line(format!("PRINT [{copy} PLUS {}, {copy}, {name}]", pieces[1]));
        }
        Some(())
    }

    pub(super) fn container(&mut self) -> Option<Variable> {
        self.place(|place| matches!(place.kind, Kind::List(_) | Kind::Dictionary(..)))
    }

    fn change_container(&mut self) -> Option<()> {
        let Variable { name, kind, .. } = self.container()?;
        match kind {
            Kind::List(element) if self.chance(70) => {
                let value = self.expression(&element, 2);
                self.line(format!("{name}.APPEND({value})"));
            }
            Kind::Dictionary(key, value) if self.chance(75) => {
                let line = format!(
                    "SET {name}[{}] TO {}",
                    self.expression(&key, 1),
                    self.expression(&value, 2)
                );
                self.line(line);
            }
            Kind::Dictionary(key, _) => {
                let (gone, anchor) = (self.expression(&key, 0), key.anchor());
                let guard =
                    format!("BOTH {name}.CONTAINS({gone}) AND {gone} IS NOT EQUAL TO {anchor}");
                self.guarded(&guard, &format!("{name}.REMOVE({gone})"));
            }
            _ => self.guarded(
                &format!("{name}.LENGTH IS GREATER THAN 1"),
                &format!("PRINT {name}.POP()"),
            ),
        }
        Some(())
    }

    /// Reads an element after a check that makes the one in the access needless, or nearly so.
    fn guarded_element(&mut self) -> Option<()> {
        let Variable { name, kind, .. } = self.container()?;
        let (guard, at) = if let Kind::Dictionary(key, _) = kind {
            let at = self.expression(&key, 0);
            (format!("{name}.CONTAINS({at})"), at)
        } else {
            let at = self.source(&Kind::Integer)?;
            let least = self.pick(&["0".to_owned(), "-1".to_owned(), format!("-{name}.LENGTH")]);
            let below =
                if self.habits.mistakes > 0 { "IS LESS OR EQUAL TO" } else { "IS LESS THAN" };
            (format!("BOTH {at} IS GREATER OR EQUAL TO {least} AND {at} {below} {name}.LENGTH"), at)
        };
        self.guarded(&guard, &format!("PRINT {name}[{at}]"));
        Some(())
    }

    pub(super) fn guarded(&mut self, condition: &str, statement: &str) {
        self.line(format!("IF {condition} IS TRUE:"));
        self.block(|this| this.line(statement));
        self.line("ENDIF");
    }

    fn leave(&mut self) -> Option<()> {
        let statement = match self.context.result.clone() {
            _ if self.context.in_loop && self.chance(70) => {
                self.pick(&["BREAK", "CONTINUE"]).to_owned()
            }
            result => format!("RETURN {}", self.expression(&result?, 1)),
        };
        let condition = self.condition(1);
        self.guarded(&condition, &statement);
        Some(())
    }

    fn branch(&mut self, depth: u32) {
        let header =
            format!("IF {} IS {}:", self.condition(2), self.pick(&["TRUE", "TRUE", "NOT TRUE"]));
        self.line(header);
        self.block(|this| this.statements(1..=2, depth));
        if self.chance(20) {
            let condition = self.condition(1);
            self.line(format!("OTHERWISE IF {condition} IS TRUE:"));
            self.block(|this| this.statements(1..=1, depth));
        }
        if self.chance(40) {
            self.line("OTHERWISE:");
            self.block(|this| this.statements(1..=2, depth));
        }
        self.line("ENDIF");
    }

    /// Compares a number, then computes with it on both sides, where its range is narrower.
    fn compare_then_compute(&mut self, depth: u32) -> Option<()> {
        let Variable { name, kind, .. } = self.place(|place| place.kind.is_numeric())?;
        let bound = if self.chance(70) {
            self.literal(&kind, 0)
        } else {
            self.expression(&Kind::Number, 0)
        };
        let (left, right) = if self.chance(70) { (&name, &bound) } else { (&bound, &name) };
        let comparison = self.pick(&COMPARISONS);
        for header in [format!("IF {left} {comparison} {right} IS TRUE:"), "OTHERWISE:".to_owned()]
        {
            self.line(header);
            self.block(|this| {
                this.statements(0..=1, depth);
                let operator =
                    this.pick(&["PLUS", "MINUS", "MULTIPLY BY", "INTEGER DIVIDED BY", "MODULO"]);
                let operand = match operator {
                    "PLUS" | "MULTIPLY BY" if this.chance(40) => name.clone(),
                    _ => this.nonzero_literal(&kind),
                };
                this.line(format!("PRINT {name} {operator} {operand}"));
            });
        }
        self.line("ENDIF");
        Some(())
    }

    fn switch(&mut self, depth: u32) {
        let (subject, mut cases) = match self.rng.u32(..3) {
            0 => (self.passing(&Kind::Any, 1), ["NIL", "TRUE", "0.0", "\"a\"", "2.5"]),
            1 => (self.passing(&Kind::Character, 1), ["'a'", "\"b\"", "'k'", "'Л'", "97"]),
            _ => (
                format!("{} MODULO 4", self.passing(&Kind::Number, 1)),
                ["0", "1", "2.0", "3", "-1"],
            ),
        };
        self.rng.shuffle(&mut cases);
        let mut labels: Vec<_> = cases[..self.rng.usize(1..=3)]
            .iter()
            .map(|case| format!("IF RETURNS {case} THEN"))
            .collect();
        labels.extend(self.chance(60).then(|| "DEFAULT".to_owned()));
        self.line(format!("SWITCH {subject}"));
        for label in labels {
            self.line(label);
            self.block(|this| {
                this.statements(0..=1, depth);
                if this.chance(60) {
                    this.line("BREAK");
                }
            });
        }
        self.line("HCTIWS");
    }

    pub(super) fn counted_loop(&mut self, depth: u32) {
        if self.chance(20) {
            let count = self.below(PASSES - 1);
            return self.write_loop(&format!("FOR {count} PLUS 2 TIMES"), depth, |_| {});
        }
        let step = self.pick(&[1, 1, 1, 1, -1, 2, -3, 1i64 << 61]);
        let first =
            if self.chance(50) { self.below(3) } else { self.expression(&Kind::Integer, 0) };
        // Working the first value out twice could give two values, and a range of any length.
        let from = if first.parse::<i128>().is_ok() { first } else { self.hold(&first) };
        let span = i128::from(step) * self.rng.i128(1..PASSES.into());
        let last = match from.parse::<i128>().map(|from| from.checked_add(span)) {
            Ok(Some(last)) => last.to_string(),
            _ => format!("{from} PLUS {span}"),
        };
        let step = if step == 1 { String::new() } else { format!(", {step}") };
        let name = self.fresh_name("v");
        let header = format!("FOR ({name} IN RANGE({from}, {last}{step})) TIMES");
        self.write_loop(&header, depth, |this| {
            this.variables.push(Variable { name, kind: Kind::Integer, assignable: true });
        });
    }

    fn until_loop(&mut self, depth: u32) {
        let first = self.integer_literal();
        let counter = self.hold(&first);
        let (step, end) = if self.chance(60) {
            ("INCREASES", format!("{counter} IS GREATER THAN {first} PLUS {}", self.below(PASSES)))
        } else {
            (
                "DECREASES",
                format!("{counter} IS EQUAL TO {first} MINUS {}", self.rng.u32(1..=PASSES)),
            )
        };
        self.write_loop(&format!("UNTIL {end} IS TRUE"), depth, |this| {
            this.line(format!("{step} {counter}"))
        });
    }

    fn each_loop(&mut self, depth: u32) -> Option<()> {
        let iterable = |kind: &Kind| {
            matches!(kind, Kind::List(_) | Kind::Dictionary(..) | Kind::Text | Kind::Bits)
        };
        let Variable { name: mut sequence, kind, .. } =
            self.place(|place| iterable(&place.kind))?;
        let element = match kind {
            Kind::List(element) => *element,
            Kind::Dictionary(key, _) => {
                if self.chance(50) {
                    sequence = format!("(FORCIBLY CHANGE THE VALUE OF {sequence} TO TUPLE)");
                }
                if let Kind::Pair(..) = *key { *key } else { Kind::Any }
            }
            Kind::Text => Kind::Character,
            _ => Kind::Boolean,
        };
        // The body may make the sequence longer.
        let passes = self.hold("0");
        let name = self.fresh_name("v");
        self.write_loop(&format!("FOR ({name} IN {sequence}) TIMES"), depth, |this| {
            this.line(format!("INCREASES {passes}"));
            this.guarded(&format!("{passes} IS GREATER THAN {PASSES}"), "BREAK");
            this.variables.push(Variable { name, kind: element, assignable: true });
        });
        Some(())
    }

    /// Puts an integer in a new variable that no other statement sets.
    fn hold(&mut self, value: &str) -> String {
        let name = self.declare(Kind::Integer, false);
        self.line(format!("DEFINE {name} AND INITIALIZE IT TO {value}"));
        name
    }

    fn write_loop(&mut self, header: &str, depth: u32, open: impl FnOnce(&mut Self)) {
        self.line(format!("LOOP THE CODES {header}:"));
        self.block(|this| {
            this.context.in_loop = true;
            this.context.repeats *= PASSES;
            open(this);
            this.statements(2..=3 + depth, depth);
        });
        self.line("ENDLOOP.");
    }
}
