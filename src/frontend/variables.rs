//! Numbers the variables of a language that has one scope, and finds those read while unset.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::source::Span;

/// A variable, numbered densely from 0 in order of appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub u32);

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Uses<Name> {
    name: Name,
    first_read: Option<Span>,
    /// Reads at or after this offset may come after an assignment at run time.
    set_from: Option<u32>,
}

/// A read of a variable that is certainly still unset.
pub struct UnsetRead<Name> {
    pub name: Name,
    pub span: Span,
    /// Whether the variable is assigned at all.
    pub set_later: bool,
}

/// The variables met so far. `Name` is whatever tells them apart in the language.
#[derive(Default)]
pub struct Variables<Name> {
    numbers: FxHashMap<Name, Variable>,
    uses: Vec<Uses<Name>>,
}

impl<Name: Copy + Eq + Hash> Variables<Name> {
    pub fn read(&mut self, name: Name, span: Span) -> Variable {
        let variable = self.number(name);
        self.uses[variable.index()].first_read.get_or_insert(span);
        variable
    }

    /// Records an assignment that may run before any read in the program.
    pub fn set(&mut self, name: Name) -> Variable {
        self.set_from(name, 0)
    }

    /// Records an assignment that only reads at or after `offset` can see.
    pub fn set_from(&mut self, name: Name, offset: u32) -> Variable {
        let variable = self.number(name);
        let earliest = self.uses[variable.index()].set_from.get_or_insert(offset);
        *earliest = offset.min(*earliest);
        variable
    }

    /// Every variable's name, in the order of their numbers.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.uses.iter().map(|uses| uses.name)
    }

    /// The names of the variables that are assigned somewhere.
    pub fn assigned(&self) -> impl Iterator<Item = Name> {
        self.uses.iter().filter(|uses| uses.set_from.is_some()).map(|uses| uses.name)
    }

    /// The first read of each variable that cannot have been set by then.
    pub fn unset_reads(&self) -> impl Iterator<Item = UnsetRead<Name>> {
        self.uses.iter().filter_map(|&Uses { name, first_read, set_from }| {
            let span = first_read.filter(|read| set_from.is_none_or(|from| read.start < from))?;
            Some(UnsetRead { name, span, set_later: set_from.is_some() })
        })
    }

    fn number(&mut self, name: Name) -> Variable {
        *self.numbers.entry(name).or_insert_with(|| {
            self.uses.push(Uses { name, first_read: None, set_from: None });
            Variable(self.uses.len() as u32 - 1)
        })
    }
}
