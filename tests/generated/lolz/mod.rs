//! LOLZ programs whose blocks change between integers and text, and texts of random letters.

mod generator;
pub mod interpreter;

use fastrand::Rng;

use crate::case::{Case, Language, one_in, pick};

pub const PROGRAMS: Language =
    Language { file_name: "generated.lolz", programs: 250, has_heap: true, generate };

#[test]
fn executables_agree_with_the_interpreter() {
    PROGRAMS.check();
}

#[test]
fn programs_survive_the_round_trip() {
    crate::round_trip::check(&PROGRAMS, 300, |source, compat, input| {
        interpreter::run(&interpreter::parse(source, compat), compat, input)
    });
}

fn generate(rng: &mut Rng) -> Case {
    const INPUTS: usize = 3;
    let compat = one_in(rng, 4);
    let source = match rng.u8(..10) {
        0 => (0..rng.usize(..400)).map(|_| pick(rng, &['l', 'l', 'o', 'o', 'z'])).collect(),
        1 => damaged(generator::program(rng), rng),
        _ => generator::program(rng),
    };
    let program = interpreter::parse(&source, compat);
    let runs = (0..INPUTS).filter_map(|_| interpreter::run(&program, compat, input(rng))).collect();
    Case { source, flags: if compat { vec!["--compat"] } else { Vec::new() }, runs }
}

/// `source` without one of its letters, or without its end.
fn damaged(mut source: String, rng: &mut Rng) -> String {
    let place = rng.usize(..source.len());
    let end = if rng.bool() { place + 1 } else { source.len() };
    source.replace_range(place..end, "");
    source
}

fn input(rng: &mut Rng) -> Vec<u8> {
    const ODD_WORDS: [&str; 16] = [
        "",
        "abc",
        "+07",
        "007",
        "-0",
        "-",
        "+-1",
        "1x",
        "é",
        "4611686018427387904",
        "-4611686018427387905",
        "9223372036854775807",
        "9223372036854775808",
        "-9223372036854775808",
        "-9223372036854775809",
        "000000000000000000000000000001",
    ];
    let mut text = String::new();
    for _ in 0..rng.usize(..20) {
        text += &match rng.u8(..6) {
            0 => pick(rng, &ODD_WORDS).into(),
            1 => (rng.i64(..) >> rng.u8(..64)).to_string(),
            _ => rng.i8(-3..12).to_string(),
        };
        text += pick(rng, &["\n", "\n", "\n", "\n", "\n", "\r\n", " ", " \t", ""]);
    }
    text.into_bytes()
}
