//! ZTOALC L programs with tangled flow, shared arrays, and integers that outgrow a machine word.

mod arrays;
mod generator;
pub mod interpreter;
mod layout;

use fastrand::Rng;

use crate::case::{Case, Language, one_in, pick};
use generator::Row;
use layout::Layout;

pub const PROGRAMS: Language =
    Language { file_name: "generated.ztoalc", programs: 200, has_heap: true, generate };

pub const ARRAY_LOOPS: Language =
    Language { programs: 120, generate: generate_array_loops, ..PROGRAMS };

#[test]
fn executables_agree_with_the_interpreter() {
    PROGRAMS.check();
}

#[test]
fn array_loops_agree_with_the_interpreter() {
    ARRAY_LOOPS.check();
}

#[test]
fn programs_survive_the_round_trip() {
    let tangles =
        Language { generate: |rng| with_runs(tangle(rng), small_bytes(rng), rng), ..PROGRAMS };
    for (language, count) in [(PROGRAMS, 12), (tangles, 60)] {
        crate::round_trip::check(&language, count, |source, _, input| {
            interpreter::run(&interpreter::parse(source), input).0
        });
    }
}

fn generate(rng: &mut Rng) -> Case {
    let first = small_bytes(rng);
    let source = if one_in(rng, 10) {
        tangle(rng)
    } else {
        observed_program(generator::program(rng), &generator::OBSERVED, rng, &first)
    };
    with_runs(source, first, rng)
}

fn generate_array_loops(rng: &mut Rng) -> Case {
    let first = small_bytes(rng);
    let source = observed_program(arrays::program(rng), &arrays::OBSERVED, rng, &first);
    with_runs(source, first, rng)
}

fn small_bytes(rng: &mut Rng) -> Vec<u8> {
    (0..40).map(|_| rng.u8(..4)).collect()
}

/// `source`, run on the input `first` and on two like it.
fn with_runs(source: String, first: Vec<u8>, rng: &mut Rng) -> Case {
    let mut inputs = vec![first.clone(), first.clone(), first];
    inputs[1][rng.usize(..10)] = rng.u8(..8);
    inputs[2].truncate(rng.usize(..20));
    let program = interpreter::parse(&source);
    let runs = inputs.into_iter().filter_map(|input| interpreter::run(&program, input).0).collect();
    Case { source, flags: Vec::new(), runs }
}

/// A program that ends by showing the integers in `places`.
///
/// Only a byte can be printed, so a first run on `input` finds what to subtract from each.
fn observed_program(mut rows: Vec<Row>, places: &[&str], rng: &mut Rng, input: &[u8]) -> String {
    let first_probe = rows.len();
    for (number, place) in places.iter().enumerate() {
        rows.extend([format!("seen{number} = {place}"), String::new(), String::new()].map(Row::Do));
    }
    let layout = Layout::find(&rows, rng);
    let (_, integers) = interpreter::run(&interpreter::parse(&layout.text(&rows)), input.to_vec());
    for (number, probe) in rows[first_probe..].chunks_mut(3).enumerate() {
        let name = format!("seen{number}");
        let excess = integers.get(&name).cloned().unwrap_or_default() - 128;
        probe[1] = Row::Do(format!("{name} -= {excess}"));
        probe[2] = Row::Do(format!("print {name}"));
    }
    layout.text(&rows)
}

/// Instructions on random lines, wherever the pointer then goes.
fn tangle(rng: &mut Rng) -> String {
    const LINES: [&str; 12] = [
        "",
        "",
        "",
        "jump if 1",
        "jump if 0",
        "jump if input",
        "jump if input",
        "jump if a",
        "a = input",
        "a = 2",
        "a -= 1",
        "print a",
    ];
    let start = rng.u128(1..) >> rng.u8(..128) | 1;
    // With few real instructions, some cycles hold none at all.
    let sparse = one_in(rng, 3);
    let lines = (0..rng.usize(..120)).map(|line| match rng.u8(..6) {
        0 => format!("print {line}\n"),
        _ if sparse => pick(rng, &["\n", "\n", "jump if 1\n"]).into(),
        _ => format!("{}\n", pick(rng, &LINES)),
    });
    format!("{start}\n{}", lines.collect::<String>())
}
