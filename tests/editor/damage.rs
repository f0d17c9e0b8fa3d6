//! Asks every question at random places in cut-off and damaged programs.
//!
//! `ESOC_SEED` is the first seed and `ESOC_PROGRAMS` the count.

use std::{env, fs};

use fastrand::Rng;
use serde_json::Value;

use crate::client::{Client, edited, list};
use crate::support::{is_thorough, programs_in, repository};

const ABOUT_A_PLACE: [&str; 8] = [
    "completion",
    "definition",
    "documentHighlight",
    "hover",
    "prepareRename",
    "references",
    "rename",
    "signatureHelp",
];
const ABOUT_A_FILE: [&str; 6] = [
    "codeAction",
    "documentSymbol",
    "foldingRange",
    "formatting",
    "inlayHint",
    "semanticTokens/full",
];

const DEBRIS: [&str; 24] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "f\"{",
    "'",
    ".",
    ",",
    "=",
    "*",
    "\n",
    "\r\n",
    " ",
    "😀",
    "é",
    "#---",
    "---#",
    "P.S.:",
    "\nUSE a\n",
    "z",
    "\u{FEFF}",
];

/// The code of an error that has a reason for the user.
const REQUEST_FAILED: i32 = -32803;

#[test]
fn no_question_crashes_or_hangs_the_server() {
    let setting = |name, usual| env::var(name).map_or(usual, |it| it.parse::<u64>().unwrap());
    let usual_count = if is_thorough() { 200 } else { 50 };
    let (first, count) = (setting("ESOC_SEED", 0), setting("ESOC_PROGRAMS", usual_count));
    let samples =
        ["omgrofl", "lolz", "ztoalc", "rilolcode", "rilolcode", "rilolcode"].map(|language| {
            let folders =
                ["programs", "diagnostics"].map(|it| repository(&format!("tests/{it}/{language}")));
            let programs = folders.iter().flat_map(|folder| programs_in(folder));
            Vec::from_iter(programs.filter(|path| path.metadata().unwrap().len() < 5000))
        });
    let mut clients = [Client::new(), Client::with_flags(&["--compat"])];
    for seed in first..first + count {
        let rng = &mut Rng::with_seed(seed);
        let language = rng.choice(&samples).unwrap();
        let path = rng.choice(language).unwrap();
        let name = format!("a.{}", path.extension().unwrap().display());
        let text = damaged(&String::from_utf8_lossy(&fs::read(path).unwrap()), rng);
        let client = &mut clients[usize::from(rng.u8(..4) == 0)];
        if let Err(fault) = interrogate(client, &name, &text, rng) {
            panic!("seed {seed}: {fault}\n{text}");
        }
    }
}

fn anywhere(text: &str, rng: &mut Rng) -> usize {
    text.floor_char_boundary(rng.usize(..=text.len()))
}

fn damaged(sound: &str, rng: &mut Rng) -> String {
    let mut text = sound.to_owned();
    for _ in 0..rng.u8(..6) {
        let start = anywhere(&text, rng);
        let end = text.floor_char_boundary(start + rng.usize(..40));
        match rng.u8(..7) {
            0 => text.truncate(start),
            1 => text = text.split_off(start),
            2 | 3 => text.replace_range(start..end, ""),
            4 => text.insert_str(anywhere(&text, rng), &text.clone()[start..end]),
            _ => text.insert_str(start, rng.choice(DEBRIS).unwrap()),
        }
    }
    text
}

fn interrogate(client: &mut Client, name: &str, text: &str, rng: &mut Rng) -> Result<(), String> {
    const PLACES: usize = 5;
    // The tests' client counts only the line ends that have an LF.
    let is_plain = !text.replace("\r\n", "").contains('\r') && !text.contains("\r\r");
    for round in 0..PLACES {
        let (before, after) = text.split_at(anywhere(text, rng));
        let mut params = client.edit(name, &format!("{before}‸{after}"));
        params["newName"] = rng.choice(["x", "lool", "A", "j", "print", ""]).into();
        if rng.u8(..8) == 0 {
            let field = rng.choice(["line", "character"]).unwrap();
            params["position"][field] = (rng.u32(..) >> rng.u8(..32)).into();
        }
        let once = if round == 0 { &ABOUT_A_FILE[..] } else { &[] };
        for question in ABOUT_A_PLACE.iter().chain(once) {
            match client.request(&format!("textDocument/{question}"), params.clone()) {
                Err(error) if error["code"] != REQUEST_FAILED => {
                    return Err(format!("{question} at {}: {error}", params["position"]));
                }
                Ok(answer) if is_plain => check(question, &answer, client, text)?,
                _ => {}
            }
        }
    }
    client.diagnostics(name);
    client.logged.pop().map_or(Ok(()), Err)
}

/// Edits must apply, and tokens must not overlap.
fn check(question: &str, answer: &Value, client: &Client, text: &str) -> Result<(), String> {
    match question {
        "codeAction" => list(answer).iter().for_each(|action| _ = client.changed(&action["edit"])),
        "rename" => _ = client.changed(answer),
        "formatting"
            if !edited(text, answer)
                .split_whitespace()
                .flat_map(str::chars)
                .eq(text.split_whitespace().flat_map(str::chars)) =>
        {
            return Err("formatting changed more than white space".into());
        }
        "semanticTokens/full" => {
            let tokens = list(&answer["data"]).as_chunks::<5>().0;
            let overlap = |[a, b]: &[[Value; 5]; 2]| b[0] == 0 && b[1].as_u64() < a[2].as_u64();
            if tokens.array_windows().any(overlap) {
                return Err("two tokens overlap".into());
            }
        }
        _ => {}
    }
    Ok(())
}

#[test]
fn the_deepest_programs_are_served() {
    let mut client = Client::new();
    for depth in [9_990, 10_010] {
        let nest = |open: &str, middle: &str, close: &str| {
            [open.repeat(depth), middle.into(), close.repeat(depth)].concat()
        };
        let texts = [
            ("a.rilol", format!("START WITH 1\nDEFINE x\nSET x TO {}", nest("[", "x", "]"))),
            (
                "a.rilol",
                format!("START WITH 1\n{}", nest("IF 1 IS TRUE\n", "DEFINE x\n", "ENDIF\n")),
            ),
            ("a.omg", nest("rtfm\n", "stfw lol\n", "")),
            ("a.lolz", nest("loz oz ", "looz", "")),
            ("a.ztoalc", format!("2\nx = {}", nest("[", "1", "]"))),
        ];
        for (name, text) in texts {
            let (before, after) = text.split_at(text.len() / 2);
            let mut params = client.edit(name, &format!("{before}‸{after}"));
            params["newName"] = "y".into();
            for question in ABOUT_A_PLACE.iter().chain(&ABOUT_A_FILE) {
                let answer = client.request(&format!("textDocument/{question}"), params.clone());
                assert!(
                    answer.err().is_none_or(|error| error["code"] == REQUEST_FAILED),
                    "{name} {question}"
                );
            }
            assert_eq!(
                client.problems(name).iter().any(|it| it.contains("nesting")),
                depth > 10_000,
                "{name}"
            );
        }
    }
}
