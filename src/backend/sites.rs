//! The table of places that a run-time error can name. It is the same for every kind of machine.

use rustc_hash::FxHashMap;

use crate::abi::trace::Site;
use crate::ir::{Function, Position, Role, Tables};

#[derive(Default)]
pub struct Sites {
    /// The first has the number 1.
    pub list: Vec<Site>,
    numbers: FxHashMap<Site, u32>,
    /// Those of files and functions.
    pub names: Vec<String>,
    name_indexes: FxHashMap<String, u32>,
}

impl Sites {
    /// The number of the site for an instruction `at` a position in `function`.
    pub fn number(&mut self, at: Position, function: &Function, tables: &Tables) -> u32 {
        let (name, caller) = match at.inlined.map(|call| &tables.inlined_calls[call]) {
            Some(call) => (call.callee.as_str(), self.number(call.at, function, tables)),
            None if function.role == Role::Entry => (TOP_LEVEL, Site::NONE),
            // A piece of the entry function. Glue is defined nowhere too, but has no lines to show.
            None if function.at == Position::NOWHERE => (TOP_LEVEL, Site::ON_THE_STACK),
            None => (function.name.as_str(), Site::ON_THE_STACK),
        };
        let file = match at.is_built_in() {
            true => Site::BUILT_IN,
            false => self.name(&tables.files[at.file as usize]),
        };
        let site = Site { file, line: at.line, function: self.name(name), caller };
        *self.numbers.entry(site).or_insert_with(|| {
            self.list.push(site);
            self.list.len() as u32
        })
    }

    fn name(&mut self, name: &str) -> u32 {
        self.name_indexes.get(name).copied().unwrap_or_else(|| {
            let index = self.names.len() as u32;
            self.names.push(name.into());
            self.name_indexes.insert(name.into(), index);
            index
        })
    }
}

/// What a trace calls the code outside any function.
const TOP_LEVEL: &str = "the top level";
