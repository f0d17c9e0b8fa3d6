//! Random RiLOLCODE programs that use what the optimiser reasons about.
//!
//! Each variable has a [`Kind`] that its values mostly keep to, so most programs run to their end.
//! Every program stops soon and keeps its values small, by construction:
//! - each loop has a known greatest number of passes, and each call a known cost, within a budget;
//! - a routine calls only those written before it, or itself with a falling depth;
//! - a value that may be stored is at most a constant longer than one that it was made from.

mod expression;
mod kind;
mod literal;
mod place;
mod routine;
mod statement;

use std::ops::RangeInclusive;

use fastrand::Rng;

use kind::Kind;
use routine::Routine;

/// A program's text, and the input that it reads.
pub struct Program {
    pub source: String,
    pub input: String,
}

pub fn generate(rng: &mut Rng) -> Program {
    Generator::new(rng.fork()).program()
}

/// How often one program does each unusual thing, in percent. Each is often zero: a program that
/// did everything would leave inference nothing to find.
struct Habits {
    extreme_integers: u32,
    extreme_floats: u32,
    /// Sized types, whose bounds soon end a program.
    sized_numbers: u32,
    interpret: u32,
    /// Missing guards, and values of the wrong kind.
    mistakes: u32,
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: Kind,
    /// Not so for constants, and for the counters that make a program stop.
    assignable: bool,
}

/// Where the code that is being written stands.
#[derive(Clone)]
struct Context {
    /// What `RETURN` yields here; `None` outside routines.
    result: Option<Kind>,
    in_loop: bool,
    /// How often this place runs at most, for one run of its routine.
    repeats: u32,
    /// The most that a loop or call may cost here.
    budget: u32,
    /// Whether the value of the present expression may outlive its statement.
    stored: bool,
}

struct Generator {
    rng: Rng,
    habits: Habits,
    program: Program,
    indent: usize,
    names_used: u32,
    context: Context,
    /// How many statements the present routine runs at most.
    cost: u32,
    variables: Vec<Variable>,
    /// The kinds that this program's variables mostly have; few, so that values meet.
    palette: Vec<Kind>,
    /// The attributes that every class has, each class in its own order.
    attributes: Vec<Variable>,
    classes: Vec<String>,
    /// The functions that are used as values. They share one signature.
    callbacks: Vec<String>,
    routines: Vec<Routine>,
}

impl Generator {
    fn new(mut rng: Rng) -> Self {
        let mut habit =
            |programs, rate| if rng.u32(..100) < programs { rng.u32(1..=rate) } else { 0 };
        let habits = Habits {
            extreme_integers: habit(65, 50),
            extreme_floats: habit(40, 40),
            sized_numbers: habit(15, 15),
            interpret: habit(12, 10),
            mistakes: habit(30, 3),
        };
        Self {
            rng,
            habits,
            program: Program { source: String::new(), input: String::new() },
            indent: 0,
            names_used: 0,
            context: Context {
                result: None,
                in_loop: false,
                repeats: 1,
                budget: 800,
                stored: true,
            },
            cost: 0,
            variables: Vec::new(),
            palette: vec![Kind::Integer],
            attributes: Vec::new(),
            classes: Vec::new(),
            callbacks: Vec::new(),
            routines: Vec::new(),
        }
    }

    fn program(mut self) -> Program {
        for line in ["START WITH 1.0", "USE MATH", "USE STRING"] {
            self.line(line);
        }
        self.widen_palette(1..=3);
        self.define_input();
        self.define_globals();
        if self.chance(30) {
            self.define_callbacks();
        }
        if self.chance(45) {
            self.define_classes();
        }
        // A global that routines can use too early.
        let late =
            self.chance(self.habits.mistakes * 10).then(|| self.declare(Kind::Integer, true));
        for _ in 0..self.rng.u32(0..=3) {
            self.define_function();
        }
        self.variables.retain(|variable| Some(&variable.name) != late.as_ref());
        self.call_each_routine();
        if let Some(name) = late {
            self.line(format!("DEFINE {name} AND INITIALIZE IT TO 1"));
        }
        // Only code in loops and routines gets inline fast paths.
        self.counted_loop(2);
        self.statements(1..=3, 2);
        self.print_globals();
        self.program
    }

    fn widen_palette(&mut self, count: RangeInclusive<u32>) {
        for _ in 0..self.rng.u32(count) {
            let kind = self.new_kind(2);
            self.palette.push(kind);
        }
    }

    /// Defines a variable whose value the compiler cannot know.
    fn define_input(&mut self) {
        let kind = self.pick(&[Kind::Integer, Kind::Integer, Kind::Float]);
        let (value, type_name) = match kind {
            Kind::Integer => (self.integer_literal(), "INTEGER"),
            _ => (self.float_literal(), "FLOAT"),
        };
        let name = self.declare(kind, true);
        self.line(format!("DEFINE {name} AND SET ITS TYPE TO {type_name}"));
        self.line(format!("GET {name}"));
        self.program.input += &format!("{value}\n");
    }

    fn define_globals(&mut self) {
        for kind in self.palette.clone() {
            self.define(kind);
        }
        if self.chance(self.habits.interpret * 8) {
            let name = "INTERPRET (\"made\")".to_owned();
            let value = self.integer_literal();
            self.line(format!("DEFINE {name} AND INITIALIZE IT TO {value}"));
            self.variables.push(Variable { name, kind: Kind::Integer, assignable: true });
        }
    }

    fn print_globals(&mut self) {
        let mut shown = Vec::new();
        for Variable { name, kind, .. } in &self.variables {
            shown.push(name.clone());
            if *kind == Kind::Object {
                shown.extend(self.attributes.iter().map(|field| format!("{name}.{}", field.name)));
            }
        }
        self.line(format!("PRINT [{}]", shown.join(", ")));
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.program.source += &format!("{}{}\n", "    ".repeat(self.indent), text.as_ref());
    }

    /// Writes an indented block. Its variables and its changes to the context end with it.
    fn block(&mut self, body: impl FnOnce(&mut Self)) {
        let (variables, context) = (self.variables.len(), self.context.clone());
        self.indent += 1;
        body(self);
        self.indent -= 1;
        self.variables.truncate(variables);
        self.context = context;
    }

    fn fresh_name(&mut self, prefix: &str) -> String {
        self.names_used += 1;
        format!("{prefix}{}", self.names_used)
    }

    /// Brings a new variable into scope, and gives its name.
    fn declare(&mut self, kind: Kind, assignable: bool) -> String {
        let name = self.fresh_name("v");
        self.variables.push(Variable { name: name.clone(), kind, assignable });
        name
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn mistake(&mut self) -> bool {
        self.chance(self.habits.mistakes)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }
}
