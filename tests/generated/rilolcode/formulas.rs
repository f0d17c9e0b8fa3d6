//! Programs that print the values of random formulas, with what the model says those are.

use fastrand::Rng;

use super::model::{self, Value};
use super::{COMPARISONS, edges};
use crate::case::{Case, Ending, Run, one_in, pick};

const OPERATORS: [&str; 6] =
    ["PLUS", "MINUS", "MULTIPLY BY", "DIVIDED BY", "INTEGER DIVIDED BY", "MODULO"];
const PARAMETERS: [&str; 3] = ["a", "b", "c"];
const SIZES: [(u32, &str); 4] = [(16, "SHORT"), (32, "MEDIUM"), (64, "LONG"), (128, "LONGER")];

enum Formula {
    Parameter(usize),
    Constant(Value),
    Operation(&'static str, Box<Formula>, Box<Formula>),
}

/// Which numbers a parameter is given. One that keeps to a range can be left unboxed or unchecked.
#[derive(Clone, Copy)]
enum Range {
    SmallIntegers,
    Integers,
    Floats,
    Everything,
}

pub fn generate(rng: &mut Rng) -> Case {
    let (mut source, mut output) = ("START WITH 1.0\n".to_owned(), String::new());
    let mut failures = Vec::new();
    for number in 0..5 {
        let range = pick(rng, &Range::ALL);
        let ranges =
            PARAMETERS.map(|_| if one_in(rng, 4) { pick(rng, &Range::ALL) } else { range });
        let depth = rng.u32(1..=3);
        let formula = Formula::random(rng, range, depth);
        let (name, parameters) = (format!("f{number}"), PARAMETERS.join(", "));
        source += &format!("DEFINE A FUNCTION NAMED {name}. ");
        source += &format!("THE FOLLOWING ARGUMENTS ARE ACCEPTED: {parameters}\n{{\n");
        let line = source.lines().count() + 1;
        source += &format!("    RETURN {}\n}}\n", formula.text());

        let through_a_list = !one_in(rng, 4);
        let mut rows = Vec::new();
        for _ in 0..if through_a_list { 12 } else { 3 } {
            let arguments = ranges.map(|range| range.draw(rng));
            let row = arguments.each_ref().map(literal).join(", ");
            match formula.evaluate(&arguments) {
                Some(value) => {
                    output += &format!("{value}\n");
                    rows.push(row);
                }
                None => failures.push((line, format!("PRINT {name}({row})\n"))),
            }
        }
        if through_a_list {
            let rows: Vec<_> = rows.iter().map(|row| format!("\n    ({row})")).collect();
            source += &format!("LOOP THE CODES FOR (row IN [{}]) TIMES:\n", rows.join(","));
            source += &format!("    PRINT {name}(row[0], row[1], row[2])\nENDLOOP.\n");
        } else {
            source.extend(rows.iter().map(|row| format!("PRINT {name}({row})\n")));
        }
    }
    let mut ending = Ending::Normal;
    if let Some((line, call)) = rng.choice(failures) {
        source += &call;
        ending = Ending::Error { line };
    }
    let run = Run { input: Vec::new(), output: output.into_bytes(), ending };
    Case { source, flags: Vec::new(), runs: vec![run] }
}

fn literal(value: &Value) -> String {
    let size = SIZES
        .iter()
        .find(|(size, _)| matches!(value, Value::Integer(_, Some(bits)) if bits == size));
    match size {
        Some((_, size)) => format!("(FORCIBLY CHANGE THE VALUE OF {value} TO {size} INTEGER)"),
        None => value.to_string(),
    }
}

impl Range {
    const ALL: [Self; 4] = [Self::SmallIntegers, Self::Integers, Self::Floats, Self::Everything];

    fn draw(self, rng: &mut Rng) -> Value {
        match (self, rng.u32(..10)) {
            (Self::SmallIntegers, _) | (Self::Integers, 0..=2) => {
                Value::Integer(rng.i32(-9..=9).into(), None)
            }
            (Self::Integers, _) => Value::Integer(edges::integer(rng), None),
            (Self::Floats, 0..=3) => Value::Float(f64::from(rng.i32(-50..=50)) / 10.0),
            (Self::Floats, 4..=5) => {
                Value::Float((rng.f64() - 0.5) * 2f64.powi(rng.i32(-140..140)))
            }
            (Self::Floats, _) => Value::Float(edges::float(rng)),
            (Self::Everything, 0) => Value::Boolean(rng.bool()),
            (Self::Everything, 1) => {
                let large = Value::Integer(edges::integer(rng) << rng.u32(900..1100), None);
                if rng.bool() { large.to_float() } else { large }
            }
            (Self::Everything, 2..=3) => {
                let bits = Some(pick(rng, &SIZES).0);
                Value::sized(edges::integer(rng), bits)
                    .unwrap_or(Value::Integer(rng.i32(-9..=9).into(), bits))
            }
            (Self::Everything, 4..=6) => Self::Integers.draw(rng),
            (Self::Everything, _) => Self::Floats.draw(rng),
        }
    }
}

impl Formula {
    fn random(rng: &mut Rng, constants: Range, depth: u32) -> Self {
        if depth == 0 {
            return match rng.usize(..=PARAMETERS.len()) {
                0 => Self::Constant(constants.draw(rng)),
                n => Self::Parameter(n - 1),
            };
        }
        let operators = if one_in(rng, 7) { COMPARISONS } else { OPERATORS };
        let mut depths = [depth - 1, rng.u32(..depth)];
        rng.shuffle(&mut depths);
        let [left, right] = depths.map(|depth| Box::new(Self::random(rng, constants, depth)));
        Self::Operation(pick(rng, &operators), left, right)
    }

    fn text(&self) -> String {
        match self {
            Self::Parameter(n) => PARAMETERS[*n].to_owned(),
            Self::Constant(value) => literal(value),
            Self::Operation(operator, left, right) => {
                format!("({} {operator} {})", left.text(), right.text())
            }
        }
    }

    fn evaluate(&self, arguments: &[Value]) -> Option<Value> {
        match self {
            Self::Parameter(n) => Some(arguments[*n].clone()),
            Self::Constant(value) => Some(value.clone()),
            Self::Operation(operator, left, right) => {
                model::apply(operator, &left.evaluate(arguments)?, &right.evaluate(arguments)?)
            }
        }
    }
}
