//! The formatter, on generated programs with random blanks and comments.
//!
//! A program does the same after formatting if it compiles to the same IR, which has its lines too.

use fastrand::Rng;

use crate::case::{Language, one_in, pick};
use crate::compiler::seeds;
use crate::support::{PATIENCE, check_all, esoc, options_for, run};
use crate::{omgrofl, rilolcode, ztoalc};

struct Syntax {
    name: &'static str,
    /// What may end a line. Without any, blank lines matter and must stay.
    comments: &'static [&'static str],
}

const OMGROFL: Syntax = Syntax { name: "omgrofl", comments: &["w00t a  b", "W00T", "more  words"] };
const ZTOALC: Syntax = Syntax { name: "ztoalc", comments: &[] };
const RILOLCODE: Syntax =
    Syntax { name: "rilolcode", comments: &["P.S.: a  \"b", "EXEGESIS:", "#--- {  é ---#"] };

#[test]
fn formatting_is_stable_and_keeps_what_a_program_does() {
    check_all(seeds(25), |seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut source = |language: Language| (language.generate)(rng).source;
        let programs = [
            (OMGROFL, source(omgrofl::PROGRAMS)),
            (ZTOALC, source(ztoalc::PROGRAMS)),
            (RILOLCODE, source(rilolcode::FORMULAS)),
            (RILOLCODE, source(rilolcode::SCENES)),
            (RILOLCODE, rilolcode::program::generate(rng).source),
        ];
        programs.iter().try_for_each(|(syntax, source)| {
            syntax.check(source, rng).map_err(|fault| format!("seed {seed}: {fault}\n{source}"))
        })
    });
}

impl Syntax {
    fn check(&self, source: &str, rng: &mut Rng) -> Result<(), String> {
        let plain = self.commented(source, rng);
        let tidy = self.formatted(&scattered(&plain, rng))?;
        let printing = |text: &str| String::from_iter(text.split_whitespace());
        let mut options = options_for(&["-O0"]);
        options.language = esoc::Language::named(self.name);
        let ir = |text: &str| {
            let checked = esoc::check("generated", text, &options, &mut esoc::NoFiles);
            checked.compile(esoc::Output::Ir).map_err(|error| error.to_string())
        };
        let fault = if self.formatted(&tidy)? != tidy {
            "formatting it again changes it"
        } else if printing(&tidy) != printing(&plain) {
            "more than white space has changed"
        } else if ir(&tidy)? != ir(&plain)? {
            "it compiles to another program"
        } else {
            return Ok(());
        };
        Err(format!("{fault}\n{tidy}\nfrom"))
    }

    fn commented(&self, source: &str, rng: &mut Rng) -> String {
        if self.comments.is_empty() {
            return source.into();
        }
        let lines = source.lines().filter(|line| !line.trim().is_empty());
        String::from_iter(lines.map(|line| match one_in(rng, 4) {
            true => format!("{line} {}\n", pick(rng, self.comments)),
            false => format!("{line}\n"),
        }))
    }

    fn formatted(&self, text: &str) -> Result<String, String> {
        let outcome =
            run(esoc().args(["fmt", "--lang", self.name, "-"]), text.as_bytes(), PATIENCE);
        match outcome.status {
            Some(0) => Ok(String::from_utf8(outcome.stdout).unwrap()),
            _ => Err(outcome.stderr),
        }
    }
}

/// `text` with more blanks beside its blanks and brackets, up to any quote on each line.
fn scattered(text: &str, rng: &mut Rng) -> String {
    let (mut result, mut is_code) = (String::new(), true);
    for character in text.chars() {
        is_code = character == '\n' || is_code && !matches!(character, '"' | '\'');
        let mut blanks = || match is_code && " \n()[],".contains(character) {
            true => pick(rng, &["", "", " ", "   ", "\t"]),
            false => "",
        };
        result += &format!("{}{character}{}", blanks(), blanks());
    }
    result
}
