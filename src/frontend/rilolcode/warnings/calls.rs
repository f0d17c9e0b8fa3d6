//! Warns of calls whose arguments cannot fit the parameters.

use rustc_hash::FxHashSet;

use crate::frontend::rilolcode::tree::{
    Argument, ArgumentKind, Function, Parameter, ParameterKind, Program,
};
use crate::frontend::shared::Quoted;

/// Why `function`, which is in the tree `home`, cannot be called with a `program`'s `arguments`, if that is
/// certain.
pub fn misfit(
    (home, function): (&Program, &Function),
    program: &Program,
    arguments: &[Argument],
) -> Option<String> {
    let name_of = |parameter: &Parameter| &*home.symbols[home.variables[parameter.variable].name];
    let parameters = &function.parameters[usize::from(function.class.is_some())..];
    let of_kind = |kind| parameters.iter().filter(move |parameter| parameter.kind == kind);

    let (given, most) = (positional_count(arguments)?, of_kind(ParameterKind::Positional).count());
    if given > most && of_kind(ParameterKind::Rest).next().is_none() {
        return Some(too_many(most, given));
    }
    let named = || of_kind(ParameterKind::Positional).chain(of_kind(ParameterKind::KeywordOnly));
    let mut unfilled: FxHashSet<_> = named().skip(given.min(most)).map(name_of).collect();
    let filled: FxHashSet<_> = named().take(given.min(most)).map(name_of).collect();
    let takes_any_keyword = of_kind(ParameterKind::KeywordRest).next().is_some();
    for argument in arguments {
        let ArgumentKind::Keyword(name) = argument.kind else { continue };
        let name = &*program.symbols[name];
        if filled.contains(&name) {
            return Some(format!("{} is given twice", Quoted(name)));
        }
        if !unfilled.remove(&name) && !takes_any_keyword {
            return Some(format!("there is no parameter {}", Quoted(name)));
        }
    }
    let mut required = named().filter(|parameter| parameter.default.is_none()).map(name_of);
    let missing = required.find(|name| unfilled.contains(name))?;
    Some(format!("the argument {} is missing", Quoted(missing)))
}

/// The same for a class without `__init__`.
pub fn no_arguments_misfit(arguments: &[Argument]) -> Option<String> {
    positional_count(arguments)?;
    (!arguments.is_empty()).then(|| "there is no `__init__` to take arguments".into())
}

/// `None` if `*` or `**` hides how many arguments there are.
fn positional_count(arguments: &[Argument]) -> Option<usize> {
    arguments.iter().try_fold(0, |count, argument| match argument.kind {
        ArgumentKind::Positional => Some(count + 1),
        ArgumentKind::Keyword(_) => Some(count),
        ArgumentKind::Spread | ArgumentKind::KeywordSpread => None,
    })
}

fn too_many(most: usize, given: usize) -> String {
    format!("there are too many arguments: {given}, for at most {most}")
}
