//! Programs in the readable forms. Each must do the same compiled directly, formatted, assembled, and
//! disassembled again. The interpreters say what that is, from the assembled program.

use esoc::{Options, Translated};
use fastrand::Rng;

use crate::case::{Ending, Run};
use crate::compiler::{compile, seeds};
use crate::grammar::Grammar;
use crate::support::{PATIENCE, check_all, esoc, run};
use crate::{lolz, ztoalc};

#[test]
fn lolz_agrees_in_every_form() {
    let grammar = Grammar::new(&[include_str!("lolz.grammar")]);
    check_all(seeds(120), |seed| {
        let rng = &mut Rng::with_seed(seed);
        let text = grammar.write("program", rng).replace("LESS", "<").replace("MORE", ">");
        let input = (0..30).flat_map(|_| format!("{} ", rng.i8(-4..9)).into_bytes()).collect();
        check("lolz", &text, |program| {
            lolz::interpreter::run(&lolz::interpreter::parse(program, false), false, input)
        })
        .map_err(|fault| format!("seed {seed}: {fault}\n{text}"))
    });
}

#[test]
fn ztoalc_agrees_in_every_form() {
    let grammar = Grammar::new(&[include_str!("ztoalc.grammar")]);
    check_all(seeds(40), |seed| {
        let rng = &mut Rng::with_seed(seed);
        let text = grammar.write("program", rng).replace("HASH", "#");
        let input = (0..30).map(|_| rng.u8(..3)).collect();
        check("ztoalc", &text, |program| {
            ztoalc::interpreter::run(&ztoalc::interpreter::parse(program), input).0
        })
        .map_err(|fault| format!("seed {seed}: {fault}\n{text}"))
    });
}

fn check(
    language: &str,
    text: &str,
    interpret: impl FnOnce(&str) -> Option<Run>,
) -> Result<(), String> {
    let (program_name, name) = (format!("a.{language}"), format!("a.{language}asm"));
    let text_of = |translated: Translated| {
        translated.text().map(String::from).ok_or(format!("{:?}", translated.diagnostics()))
    };
    let program = text_of(esoc::assemble(&name, text, &Options::default()))?;
    let wanted = interpret(&program).ok_or("the interpreter gave up")?;
    let again = text_of(esoc::disassemble(&program_name, &*program, &Options::default()))?;

    let format = |text: &str| {
        let mut command = esoc();
        command.args(["fmt", "-", "--lang", &format!("{language}-readable")]);
        String::from_utf8(run(&mut command, text.as_bytes(), PATIENCE).stdout).unwrap()
    };
    let tidy = format(text);
    if format(&tidy) != tidy {
        return Err(format!("formatting it again changes it:\n{tidy}"));
    }
    for (form, level) in [(text, "-O0"), (text, "-O2"), (&tidy, "-O0"), (&again, "-O0")] {
        let outcome = compile(&name, form, &[level])?.run(&wanted.input);
        let status = i32::from(wanted.ending != Ending::Normal);
        if outcome.stdout != wanted.output || outcome.status != Some(status) {
            let output = wanted.output.escape_ascii();
            return Err(format!("{level}: {outcome:?}\nwanted \"{output}\", from\n{form}"));
        }
    }
    Ok(())
}
