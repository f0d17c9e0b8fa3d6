//! Functions, classes and methods, and calls to them.

use super::{Context, Generator, Kind, Variable};

/// A recursive function is called with a depth below this, and calls itself at most twice a level.
const DEPTH_LIMIT: u32 = 4;

/// How a call reaches a routine.
#[derive(Clone, PartialEq)]
enum Access {
    Function(String),
    /// A function whose first argument is the depth left.
    Recursive(String),
    /// The function being written; `depth` is its first parameter.
    Itself {
        name: String,
        depth: String,
    },
    /// The method of this name, which every class has.
    Method(String),
    Constructor,
    Callback,
}

#[derive(Clone)]
pub struct Routine {
    access: Access,
    parameters: Vec<Variable>,
    /// How many parameters have no default.
    required: usize,
    /// Whether it also takes `*rest, **options`.
    variadic: bool,
    result: Kind,
    /// How many statements a call runs at most.
    cost: u32,
}

impl Generator {
    pub(super) fn define_function(&mut self) {
        let name = self.fresh_name("f");
        let mut routine = self.signature(Access::Function(name.clone()));
        if self.chance(70) {
            routine.cost =
                self.write_routine(&name, None, &routine, |this| this.statements(0..=3, 2));
            return self.routines.push(routine);
        }
        let depth = Variable { name: self.fresh_name("v"), kind: Kind::Integer, assignable: false };
        let access = Access::Itself { name: name.clone(), depth: depth.name.clone() };
        let itself = Routine { access, ..routine.clone() };
        let cost = self.write_routine(&name, Some(depth.clone()), &routine, |this| {
            this.context.budget /= 4;
            let base = this.expression(&itself.result, 1);
            this.guarded(&format!("{} IS LESS THAN 1", depth.name), &format!("RETURN {base}"));
            for _ in 0..this.rng.u32(1..=2) {
                this.statements(0..=1, 1);
                let call = this.call(&itself, 1);
                let name = this.declare(itself.result.clone(), true);
                this.line(format!("DEFINE {name} AND INITIALIZE IT TO {call}"));
            }
        });
        self.routines.push(Routine {
            access: Access::Recursive(name),
            cost: cost << DEPTH_LIMIT,
            ..routine
        });
    }

    pub(super) fn define_callbacks(&mut self) {
        let kind = self.usual_kind();
        let parameter =
            Variable { name: self.fresh_name("v"), kind: kind.clone(), assignable: true };
        let mut routine = Routine {
            access: Access::Callback,
            parameters: vec![parameter],
            required: 1,
            variadic: false,
            result: kind,
            cost: 0,
        };
        for _ in 0..self.rng.u32(1..=3) {
            let name = self.fresh_name("f");
            let cost = self.write_routine(&name, None, &routine, |this| this.statements(0..=1, 0));
            routine.cost = routine.cost.max(cost);
            self.callbacks.push(name);
        }
        self.routines.push(routine);
        self.palette.push(Kind::Callback);
        self.define(Kind::Callback);
    }

    /// Classes with the same attributes and methods, so that one can stand in for another.
    pub(super) fn define_classes(&mut self) {
        for _ in 0..self.rng.u32(1..=3) {
            let attribute =
                Variable { name: self.fresh_name("a"), kind: self.usual_kind(), assignable: true };
            self.attributes.push(attribute);
        }
        let mut constructor =
            Routine { result: Kind::Object, ..self.signature(Access::Constructor) };
        let mut methods = Vec::new();
        for _ in 0..self.rng.u32(0..=2) {
            let name = self.fresh_name("m");
            methods.push((name.clone(), self.signature(Access::Method(name))));
        }
        if self.chance(40) {
            self.attributes.push(Variable {
                name: "next".to_owned(),
                kind: Kind::Object,
                assignable: true,
            });
        }
        let mut classes = Vec::new();
        for _ in 0..self.rng.u32(1..=3) {
            let name = self.fresh_name("C");
            self.line(format!("DEFINE A CLASS NAMED {name}."));
            self.line("{");
            self.block(|this| this.class_body(&mut constructor, &mut methods));
            self.line("}");
            classes.push(name);
        }
        self.classes = classes;
        self.routines.push(constructor);
        self.routines.extend(methods.into_iter().map(|(_, method)| method));
        self.palette.push(Kind::Object);
        self.define(Kind::Object);
        self.widen_palette(0..=1);
    }

    fn class_body(&mut self, constructor: &mut Routine, methods: &mut [(String, Routine)]) {
        let mut attributes = self.attributes.clone();
        self.rng.shuffle(&mut attributes);
        attributes.retain(|Variable { name, kind, .. }| {
            let declared = *kind != Kind::Object && self.chance(30);
            if declared {
                let value = self.expression(kind, 0);
                self.line(format!("DECLARE AN ATTRIBUTE {name} AND INITIALIZE IT TO {value}"));
            }
            !declared
        });
        // Until its attributes are set, `SELF` is not fit for use as an object.
        let unfinished = Variable { name: "SELF".to_owned(), kind: Kind::Any, assignable: false };
        let cost = self.write_routine("__init__", Some(unfinished.clone()), constructor, |this| {
            for Variable { name, kind, .. } in &attributes {
                if this.chance(12) {
                    this.line(format!("PRINT SELF.{name}"));
                }
                let value = if *kind == Kind::Object {
                    "SELF".to_owned()
                } else {
                    this.expression(kind, 1)
                };
                this.line(format!("SET SELF.{name} TO {value}"));
            }
        });
        constructor.cost = constructor.cost.max(cost);

        let receiver = Variable { kind: Kind::Object, ..unfinished };
        let known = self.routines.len();
        for (name, method) in methods {
            let cost = self.write_routine(name, Some(receiver.clone()), method, |this| {
                this.statements(0..=2, 1)
            });
            method.cost = method.cost.max(cost);
            // Whichever class it ends up in, a later method may call this one.
            self.routines.push(method.clone());
        }
        self.routines.truncate(known);
    }

    fn signature(&mut self, access: Access) -> Routine {
        let mut parameters = Vec::new();
        for _ in 0..self.rng.u32(0..=3) {
            // Callers that differ in what they pass ask for specialised copies.
            let kind = if self.chance(25) {
                self.pick(&[Kind::Number, Kind::Any])
            } else {
                self.usual_kind()
            };
            parameters.push(Variable { name: self.fresh_name("v"), kind, assignable: true });
        }
        let required = parameters.len()
            - if self.chance(35) { self.rng.usize(..=parameters.len()) } else { 0 };
        let variadic = self.chance(10);
        Routine { access, parameters, required, variadic, result: self.usual_kind(), cost: 0 }
    }

    /// Writes a routine whose parameters follow `first`, and gives its cost.
    fn write_routine(
        &mut self,
        name: &str,
        first: Option<Variable>,
        routine: &Routine,
        body: impl FnOnce(&mut Self),
    ) -> u32 {
        let outer_cost = std::mem::replace(&mut self.cost, 1);
        let mut parameters: Vec<_> = first.iter().map(|first| first.name.clone()).collect();
        // A method's default cannot see `SELF`, so it must not be deep enough to call a method.
        let depth = u32::from(!matches!(routine.access, Access::Method(_)));
        for (position, Variable { name, kind, .. }) in routine.parameters.iter().enumerate() {
            let default = (position >= routine.required)
                .then(|| format!("={}", self.expression(kind, depth)));
            parameters.push(format!("{name}{}", default.unwrap_or_default()));
        }
        parameters.extend(routine.variadic.then(|| "*rest, **options".to_owned()));
        let parameters = parameters.join(", ");
        self.line(format!(
            "DEFINE A FUNCTION NAMED {name}. THE FOLLOWING ARGUMENTS ARE ACCEPTED: {parameters}"
        ));
        self.line("{");
        self.block(|this| {
            let result = Some(routine.result.clone());
            this.context =
                Context { result, in_loop: false, repeats: 1, budget: 100, stored: true };
            this.variables.extend(first.into_iter().chain(routine.parameters.iter().cloned()));
            if routine.variadic {
                this.line("PRINT [rest, options]");
            }
            body(this);
            if routine.access != Access::Constructor && !this.mistake() {
                let value = this.expression(&routine.result, 2);
                this.line(format!("RETURN {value}"));
            }
        });
        self.line("}");
        std::mem::replace(&mut self.cost, outer_cost)
    }

    pub(super) fn call_each_routine(&mut self) {
        for routine in self.routines.clone() {
            let call = self.call(&routine, 0);
            self.line(format!("PRINT {call}"));
        }
    }

    pub(super) fn new_object(&mut self) -> String {
        match self.routines.iter().find(|routine| routine.access == Access::Constructor) {
            Some(constructor) => self.call(&constructor.clone(), 0),
            // Only a method can ask for an object before the classes are complete.
            None => "SELF".to_owned(),
        }
    }

    /// A call whose result will do as `kind`, if some routine within the budget gives one.
    pub(super) fn call_for(&mut self, kind: &Kind, depth: u32) -> Option<String> {
        let affordable = self.context.budget / self.context.repeats;
        let fits = |routine: &&Routine| routine.result.fits(kind) && routine.cost <= affordable;
        let routine =
            self.rng.choice(self.routines.iter().filter(fits).collect::<Vec<_>>())?.clone();
        Some(self.call(&routine, depth))
    }

    fn call(&mut self, routine: &Routine, depth: u32) -> String {
        self.cost += routine.cost * self.context.repeats;
        self.with_stored(true, |this| {
            let (callee, first) = match &routine.access {
                Access::Function(name) if this.chance(this.habits.interpret) => {
                    (this.interpreted(name), None)
                }
                Access::Function(name) => (name.clone(), None),
                Access::Recursive(name) => (name.clone(), Some(this.below(DEPTH_LIMIT))),
                Access::Itself { name, depth } => (name.clone(), Some(format!("{depth} MINUS 1"))),
                Access::Method(name) => {
                    let receiver = this.source(&Kind::Object).unwrap_or_else(|| this.new_object());
                    (format!("{receiver}.{name}"), None)
                }
                Access::Constructor => (this.pick(&this.classes.clone()), None),
                Access::Callback => {
                    let callee = this.source(&Kind::Callback);
                    (callee.unwrap_or_else(|| this.literal(&Kind::Callback, 0)), None)
                }
            };
            let arguments: Vec<_> =
                first.into_iter().chain(this.arguments(routine, depth)).collect();
            format!("{callee}({})", arguments.join(", "))
        })
    }

    /// Arguments by position, then by keyword; either group now and then comes in a splat.
    fn arguments(&mut self, routine: &Routine, depth: u32) -> Vec<String> {
        let count = routine.parameters.len();
        let by_position = if self.chance(70) {
            self.rng.usize(routine.required..=count)
        } else {
            self.rng.usize(..=count)
        };
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        for (position, Variable { name, kind, .. }) in routine.parameters.iter().enumerate() {
            if position < by_position {
                positional.push(self.expression(kind, depth));
            } else if position < routine.required || self.chance(40) {
                keywords.push((name.as_str(), self.expression(kind, depth)));
            }
        }
        if routine.variadic && self.chance(60) || self.mistake() && self.chance(30) {
            let extra = self.expression(&Kind::Integer, 0);
            if by_position == count {
                positional.push(extra)
            } else {
                keywords.push(("extra", extra))
            }
        }
        self.rng.shuffle(&mut keywords);
        if self.chance(6) {
            positional = vec![format!("*[{}]", positional.join(", "))];
        }
        if self.chance(6) {
            let entries: Vec<_> =
                keywords.iter().map(|(name, value)| format!("\"{name}\": {value}")).collect();
            positional.push(format!("**{{{}}}", entries.join(", ")));
        } else {
            positional.extend(keywords.iter().map(|(name, value)| format!("{name}={value}")));
        }
        positional
    }
}
