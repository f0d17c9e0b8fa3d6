//! Places that hold values: variables, and the elements and attributes reached from them.

use super::{Generator, Kind, Variable};

impl Generator {
    /// A place that `accept` takes, if a few random walks from the variables in scope find one.
    /// Its name is the text that reaches it.
    pub(super) fn place(&mut self, accept: impl Fn(&Variable) -> bool) -> Option<Variable> {
        for _ in 0..self.variables.len() * 2 {
            // The later of two: locals and parameters are the more interesting.
            let [a, b] = [(); 2].map(|()| self.rng.usize(..self.variables.len()));
            let mut place = self.variables[a.max(b)].clone();
            if place.name.starts_with('v') && self.chance(self.habits.interpret) {
                place.name = self.interpreted(&place.name);
            }
            for _ in 0..3 {
                let inner = self.step_into(&place);
                if accept(&place) && (inner.is_none() || self.chance(80)) {
                    return Some(place);
                }
                let Some(inner) = inner else { break };
                place = inner;
            }
        }
        None
    }

    /// A place whose value will do as `kind`.
    pub(super) fn source(&mut self, kind: &Kind) -> Option<String> {
        self.place(|place| place.kind.fits(kind)).map(|place| place.name)
    }

    /// `INTERPRET` of a name that is either written out or put together at run time.
    pub(super) fn interpreted(&mut self, name: &str) -> String {
        let (first, rest) = name.split_at(1);
        if self.chance(50) {
            format!("INTERPRET (\"{name}\")")
        } else {
            format!("INTERPRET (LINK \"{first}\" AND \"{rest}\" TOGETHER)")
        }
    }

    fn step_into(&mut self, outer: &Variable) -> Option<Variable> {
        let (step, kind, assignable) = match &outer.kind {
            Kind::List(element) => (self.index(&outer.name), (**element).clone(), true),
            Kind::Bits => (self.index(&outer.name), Kind::Boolean, true),
            Kind::Text => (self.index(&outer.name), Kind::Character, false),
            Kind::Pair(first, second) => {
                let (index, kind) =
                    self.pick(&[(0, first), (1, second), (-2, first), (-1, second)]);
                (format!("[{index}]"), (**kind).clone(), false)
            }
            Kind::Dictionary(key, value) => {
                (format!("[{}]", key.anchor()), (**value).clone(), true)
            }
            Kind::Object => {
                let Variable { name, kind, .. } = self.pick(&self.attributes.clone());
                (format!(".{name}"), kind, true)
            }
            _ => return None,
        };
        Some(Variable { name: format!("{}{step}", outer.name), kind, assignable })
    }

    /// A subscript that is within `sequence`, unless it is a mistake.
    fn index(&mut self, sequence: &str) -> String {
        let integers = self.variables.iter().filter(|variable| variable.kind == Kind::Integer);
        let integers: Vec<_> = integers.map(|variable| variable.name.clone()).collect();
        let integer = self.rng.choice(integers).unwrap_or_else(|| "1".to_owned());
        match self.rng.u32(..6) {
            _ if self.mistake() => format!("[{integer}]"),
            0 => "[0]".to_owned(),
            1 => "[-1]".to_owned(),
            2 => format!("[{sequence}.LENGTH MINUS 1]"),
            3 => format!("[{integer} MODULO -{sequence}.LENGTH]"),
            _ => format!("[{integer} MODULO {sequence}.LENGTH]"),
        }
    }
}
