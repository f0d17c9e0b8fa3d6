//! Disassembles generated programs and assembles them again.

use esoc::{Options, Translated};
use fastrand::Rng;

use crate::case::{Case, Ending, Language, Run};
use crate::compiler::seeds;
use crate::support::check_all;

/// Checks that each program that comes back does what the first did. `interpret` takes a program,
/// whether it needs `--compat`, and its input.
pub fn check(language: &Language, count: u64, interpret: fn(&str, bool, Vec<u8>) -> Option<Run>) {
    check_all(seeds(count), |seed| {
        let Case { source, flags, runs } = (language.generate)(&mut Rng::with_seed(seed));
        let mut options = Options::default();
        options.language = language.file_name.rsplit('.').next().and_then(esoc::Language::named);
        options.compat = flags.contains(&"--compat");
        let text = |translated: Translated| {
            let failure = || format!("seed {seed}: {:?}\n{source}", translated.diagnostics());
            translated.text().map(String::from).ok_or_else(failure)
        };
        let readable = text(esoc::disassemble(language.file_name, source.as_str(), &options))?;
        let program = text(esoc::assemble("readable.txt", readable.as_str(), &options))?;
        for before in runs {
            let after = interpret(&program, options.compat, before.input.clone());
            if !after.is_some_and(|after| is_same(&before, &after)) {
                return Err(format!("seed {seed}, input {:?}:\n{readable}", before.input));
            }
        }
        Ok(())
    });
}

/// An error may have moved to another line.
fn is_same(a: &Run, b: &Run) -> bool {
    let both_fail = matches!((a.ending, b.ending), (Ending::Error { .. }, Ending::Error { .. }));
    a.output == b.output && (a.ending == b.ending || both_fail)
}
