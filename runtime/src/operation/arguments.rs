//! Arguments that are gathered at run time: a list of positional ones, and a dictionary of
//! keywords.

use super::walk;
use crate::abi::layout::CellKind;
use crate::failure::fail;
use crate::value::dictionary::Dictionary;
use crate::value::display::Described;
use crate::value::sequence::Sequence;
use crate::value::{Value, View};

fn list(positional: Value) -> Sequence {
    let (View::List(list) | View::Tuple(list)) = positional.view() else { unreachable!() };
    list
}

fn dictionary(keywords: Value) -> &'static Dictionary {
    let View::Dictionary(dictionary) = keywords.view() else {
        fail!("** needs a dictionary, not {}", Described(keywords))
    };
    dictionary
}

fn given_twice(name: Value) -> ! {
    fail!("the argument `{name}` is given twice")
}

pub fn spread_positional(positional: Value, values: Value) {
    walk::items(values).for_each(|value| list(positional).push(value));
}

pub fn spread_keywords(keywords: Value, values: Value) {
    for (name, value) in dictionary(values).entries() {
        let Some(text) = name.as_text() else {
            fail!("a keyword must be a string, not {}", Described(name))
        };
        if dictionary(keywords).get(name).is_some() {
            given_twice(name);
        }
        dictionary(keywords).set(text.to_text().into(), value);
    }
}

/// The argument for the parameter `name`, or unset. Its `index` is negative if it is keyword-only.
pub fn take(positional: Value, keywords: Value, index: i64, name: Value) -> Value {
    let positional = list(positional);
    let index = usize::try_from(index).ok().filter(|&index| index < positional.len());
    let by_position = index.map(|index| positional.get(index));
    match (by_position, dictionary(keywords).remove(name)) {
        (Some(_), Some(_)) => given_twice(name),
        (Some(argument), None) => argument,
        (None, by_keyword) => by_keyword.unwrap_or(Value::UNSET),
    }
}

/// A tuple of the positional arguments that no parameter takes.
pub fn further(positional: Value, from: i64) -> Value {
    list(positional).tail(CellKind::Tuple, from as usize).into()
}
