//! Short ways to write the tests' programs. In each, `;` separates lines.

use super::optimised::Optimised;

pub fn program(name: &str, lines: &str) -> Optimised {
    Optimised::of(name, lines.replace(';', "\n"))
}

/// An Omgrofl program with the variables `a` to `e`, which come from the input and are printed.
pub fn omgrofl(body: &str) -> Optimised {
    let name = |letter: u8| format!("l{}l", "o".repeat(usize::from(letter - b'a') + 1));
    let each =
        |verb: &str| ('a'..='e').map(|letter| format!("{verb} {letter} ; ")).collect::<String>();
    let lines = format!("{}{} ; {}", each("stfw"), body.replace(';', " ; "), each("rofl"));
    let words = lines.split_whitespace().map(|word| match word.as_bytes() {
        &[letter @ b'a'..=b'e'] => name(letter),
        _ => word.to_owned(),
    });
    program("test.omg", &Vec::from_iter(words).join(" "))
}

/// A RiLOLCODE program that first reads the integer `n`.
pub fn rilolcode(body: &str) -> Optimised {
    let start = "START WITH 1.0;DEFINE n AND SET ITS TYPE TO INTEGER;GET n";
    program("test.rilol", &format!("{start};{body}"))
}

/// A ZTOALC L program, from its readable form.
pub fn ztoalc(readable: &str) -> Optimised {
    let language = crate::Language::named("ztoalc");
    let options = crate::Options { language, ..crate::Options::default() };
    let assembled = crate::assemble("test.txt", readable.replace(';', "\n"), &options);
    let source = assembled.text().unwrap_or_else(|| panic!("{:?}", assembled.diagnostics()));
    Optimised::of("test.ztoalc", source.into())
}
