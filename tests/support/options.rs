//! The library's options for the flags that tests give.

use esoc::{Options, Target};

use super::flags_under_test;

/// What the command line makes of `flags`, followed by the [flags under test](flags_under_test).
pub fn options_for(flags: &[&str]) -> Options {
    let (mut options, more) = (Options::default(), flags_under_test());
    for flag in flags.iter().copied().chain(more.iter().map(String::as_str)) {
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("-O0", "") => options.optimise = false,
            ("-O2", "") => options.optimise = true,
            ("-g", "") => options.debug = Some(".".into()),
            ("--compat", "") => options.compat = true,
            ("--collect-always", "") => options.collect_always = true,
            ("--check-facts", "") => options.check_facts = true,
            ("--tiny-pieces", "") => options.tiny_pieces = true,
            ("--eof", number) => options.eof = number.parse().expect(flag),
            ("--target", name) => options.target = Target::named(name).expect(flag),
            _ => panic!("the tests know no option for `{flag}`"),
        }
    }
    options
}
