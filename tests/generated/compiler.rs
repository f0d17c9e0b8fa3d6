//! Which programs to try, and how they are compiled.

use std::env;
use std::ops::Range;
use std::panic::catch_unwind;

use esoc::{NoFiles, Options, Output};

use crate::support::{Executable, MODES, is_thorough, options_for};

/// The seeds that `ESOC_SEED` and `ESOC_PROGRAMS` ask for, or else the first ones: `thorough` in a
/// thorough run, and a quarter as many in any other.
pub fn seeds(thorough: u64) -> Range<u64> {
    let usual = if is_thorough() { thorough } else { thorough.div_ceil(4) };
    let first = setting("ESOC_SEED").unwrap_or(0);
    first..first + setting("ESOC_PROGRAMS").unwrap_or(usual)
}

/// The first `ESOC_MODES` modes, or else all of them.
pub fn modes() -> &'static [&'static [&'static str]] {
    &MODES[..setting("ESOC_MODES").map_or(MODES.len(), |count| count as usize)]
}

pub fn setting(name: &str) -> Option<u64> {
    env::var(name).ok().map(|text| text.parse().expect(name))
}

pub fn compile(name: &str, source: &str, flags: &[&str]) -> Result<Executable, String> {
    compile_with(name, source, &options_for(flags))
}

/// Calls the compiler as a function, since starting it would take as long as it then works.
pub fn compile_with(name: &str, source: &str, options: &Options) -> Result<Executable, String> {
    match catch_unwind(|| {
        let checked = esoc::check(name, source, options, &mut NoFiles);
        checked.compile(Output::Executable).map_err(|error| error.to_string())
    }) {
        Ok(Ok(bytes)) => Ok(Executable::from_bytes(&bytes)),
        Ok(Err(error)) => Err(format!("no executable: {error}")),
        Err(_) => Err("the compiler panicked".into()),
    }
}
