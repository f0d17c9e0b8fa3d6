//! Programs of a few scenes, each of which loops over lists, objects, numbers or text.
//!
//! A scene is written from `common.grammar` and its topic's grammar. It may end in an error, so the
//! input says which scene to start with, and the program is run again from the one after.

use std::sync::LazyLock;

use fastrand::Rng;
use num_bigint::BigInt;

use super::{edges, interpreter};
use crate::case::{Case, Ending, Run, one_in, pick};
use crate::grammar::Grammar;

const SCENES: usize = 3;

/// A scene whose loops make fewer passes than this is written again.
const FEWEST_PASSES: u32 = 4;

/// The variables that every program reads: the first scene to run, a length, a small offset and an
/// integer at some bound. The compiler cannot know their values.
const INPUTS: [&str; 4] = ["first", "n", "c", "big"];

macro_rules! topics {
    ($([$($file:literal),+]),+) => {
        vec![$(Grammar::new(&[
            include_str!("common.grammar"),
            include_str!("values.grammar"),
            $(include_str!(concat!($file, ".grammar"))),+
        ])),+]
    };
}

/// A topic's second file adds to its first.
static TOPICS: LazyLock<Vec<Grammar>> = LazyLock::new(|| {
    topics![
        ["lists"],
        ["lists", "list_library"],
        ["lists", "types"],
        ["objects"],
        ["numbers"],
        ["floats"],
        ["copies"],
        ["integers"],
        ["integers", "bits"],
        ["tape"],
        ["text"],
        ["records"],
        ["keys"],
        ["optionals"],
        ["locals"]
    ]
});

/// The values of all the inputs but the first.
type Setting = [BigInt; 3];

pub fn generate(rng: &mut Rng) -> Case {
    let settings: [Setting; 3] = [
        [rng.u8(4..10).into(), rng.u8(..3).into(), edges::integer(rng)],
        [pick(rng, &[3, 5, 8, 9, 16, 17]).into(), rng.i8(-2..4).into(), edges::integer(rng)],
        [rng.u8(..4).into(), rng.i8(-1..2).into(), rng.i8(..).into()],
    ];
    let mut source = prelude();
    let mut last_lines = Vec::new();
    for number in 0..SCENES {
        source += &lively_scene(number, &settings, rng);
        last_lines.push(source.lines().count());
    }
    let program = interpreter::parse(&source);
    let mut runs = Vec::new();
    for setting in &settings {
        let mut first = 0;
        while first < SCENES
            && let Some((run, _)) = interpreter::run(&program, &input(first, setting))
        {
            first = match run.ending {
                Ending::Error { line } => {
                    last_lines.partition_point(|&last| last < line).max(first) + 1
                }
                _ => SCENES,
            };
            runs.push(run);
        }
    }
    Case { source, flags: Vec::new(), runs }
}

fn prelude() -> String {
    let reads =
        INPUTS.map(|name| format!("DEFINE {name} AND SET ITS TYPE TO INTEGER\nGET {name}\n"));
    let uses =
        ["BITS", "DICTIONARY", "LIST", "MATH", "STDLIB", "STRING"].map(|it| format!("USE {it}\n"));
    format!("START WITH 1.0\n{}{}", uses.concat(), reads.concat())
}

fn input(first: usize, setting: &Setting) -> Vec<BigInt> {
    [&[first.into()], &setting[..]].concat()
}

/// A scene that gets well into its loops under the first setting, and mostly to its end.
fn lively_scene(number: usize, settings: &[Setting], rng: &mut Rng) -> String {
    let grammar = &TOPICS[rng.usize(..TOPICS.len())];
    let may_fail = one_in(rng, 3);
    loop {
        let text = grammar.write("scene", rng).replace("THIS_SCENE", &number.to_string());
        let scene = indented(&with_own_names(&text, number));
        let source = prelude() + &scene;
        let program = interpreter::parse(&source);
        let run = |first| interpreter::run(&program, &input(first, &settings[0]));
        // Its globals are set up even when it is skipped.
        if let Some((Run { ending: Ending::Normal, .. }, idle)) = run(SCENES)
            && let Some((Run { ending, .. }, passes)) = run(number)
            && passes >= idle + FEWEST_PASSES
            && (may_fail || ending == Ending::Normal)
        {
            return scene;
        }
    }
}

/// Puts the scene's number after each of its names, which are its words in lower case.
fn with_own_names(text: &str, number: usize) -> String {
    let mut renamed = String::new();
    let mut is_quoted = false;
    for piece in text.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_') {
        let word =
            piece.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
        renamed += word;
        if !is_quoted && word.starts_with(char::is_lowercase) && !INPUTS.contains(&word) {
            renamed += &number.to_string();
        }
        renamed += &piece[word.len()..];
        is_quoted ^= piece.ends_with(['"', '\'']);
    }
    renamed
}

fn indented(text: &str) -> String {
    let (mut laid_out, mut depth) = (String::new(), 0);
    for line in text.lines() {
        depth -= usize::from(matches!(line, "}" | "ENDIF" | "OTHERWISE:" | "ENDLOOP."));
        laid_out += &format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(line.ends_with(['{', ':']));
    }
    laid_out
}
