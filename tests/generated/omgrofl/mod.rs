//! Omgrofl programs that are mostly counting loops, and near misses of them.

mod generator;
mod interpreter;

use fastrand::Rng;

use crate::case::{Case, Language, one_in, pick};

pub const PROGRAMS: Language =
    Language { file_name: "generated.omg", programs: 400, has_heap: false, generate };

#[test]
fn executables_agree_with_the_interpreter() {
    PROGRAMS.check();
}

fn generate(rng: &mut Rng) -> Case {
    const INPUTS: usize = 5;
    let source = generator::program(rng);
    let program = interpreter::parse(&source);
    let runs = (0..INPUTS).filter_map(|_| interpreter::run(&program, input(rng))).collect();
    Case { source, flags: Vec::new(), runs }
}

fn input(rng: &mut Rng) -> Vec<u8> {
    // Small values let deeply nested loops end within the interpreter's limit.
    let small = one_in(rng, 3);
    (0..rng.usize(8..20)).map(|_| if small { rng.u8(..8) } else { byte(rng) }).collect()
}

/// Any byte, but often one at which arithmetic goes wrong.
fn byte(rng: &mut Rng) -> u8 {
    match rng.u8(..3) {
        0 => pick(rng, &[0, 0, 1, 2, 127, 128, 129, 254, 255]),
        1 => rng.u8(..16),
        _ => rng.u8(..),
    }
}
