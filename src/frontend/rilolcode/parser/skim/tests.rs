//! Holds the skimmer to the parser's count.

use fastrand::Rng;

use super::super::{Parser, Shared, Tokens};
use super::check;
use crate::diagnostic::Diagnostics;
use crate::frontend::rilolcode::lexer::Lexer;
use crate::frontend::rilolcode::spelling::{OPERATORS, TYPES};
use crate::frontend::rilolcode::token::phrase;
use crate::frontend::{Context, Dialect};
use crate::source::{FileId, MAX_NESTING, SourceFile, Sources};

/// In these forms, `@` is a block, `_` an expression, `~` an operator and `^` a type.
const STATEMENTS: &[&str] = &[
    "PASS\n",
    "@@",
    "PRINT _\n",
    "PRINT INLINELY _ #--- a line end\n---# @",
    "(_)(_)\n",
    "{_: _}[_]()\n",
    "SET x[_].a TO _\n",
    "SET INTERPRET (_) TO _\n",
    "INCREASES x BY _\n",
    "CHANGE THE TYPE OF (_)[_] TO ^ FOREVER\n",
    "DEFINE x AND SET ITS TYPE TO ^\n",
    "DEFINE INTERPRET (_) AND INITIALIZE IT TO _\n",
    "DEFINE AN OBJECT INTERPRET x AND SET ITS TYPE TO THE TYPE OF _\n",
    "DECLARE A CONSTANT A AND INITIALIZE IT TO _\n",
    "IF _ IS TRUE:\n@ENDIF\n",
    "IF _ IS NOT TRUE\n@OTHERWISE IF _ IS TRUE:\n@OTHERWISE:\n@ENDIF\n",
    "IF x IS TRUE\nOTHERWISE\nIF _ IS TRUE\n@ENDIF\nENDIF\n",
    "SWITCH _:\nIF RETURNS _ THEN:\n@DEFAULT:\n@HCTIWS\n",
    "LOOP THE CODES UNTIL _ IS TRUE:\n@ENDLOOP.\n",
    "LOOP THE CODES FOR _ TIMES:\n@ENDLOOP\n",
    "LOOP THE CODES FOR (\nx\nIN _) TIMES:\n@ENDLOOP\n",
    "LOOP THE CODES FOR (x IN RANGE(_, _)) TIMES:\n@ENDLOOP\n",
];

const PROGRAMS: &[&str] = &[
    "@",
    "START WITH 1.0.0.0\n@",
    "DEFINE A FUNCTION NAMED f. {\n@RETURN _\n}\n@",
    "DEFINE A FUNCTION NAMED f. THE FOLLOWING ARGUMENTS ARE ACCEPTED: a=_, *b, c=_\n{\n@}\n@",
    "DEFINE A CLASS NAMED C {\nDECLARE AN ATTRIBUTE a AND INITIALIZE IT TO _\n\
     DEFINE AN INIT NAMED m. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {\n@}\n}\n@",
];

const EXPRESSIONS: &[&str] = &[
    "x",
    "A",
    "-1",
    "NIL",
    "'('",
    "_ ~ _",
    "_ IS EQUAL TO _",
    "-_",
    "NOT _",
    "BOTH _ AND _",
    "EITHER _ OR _",
    "(_)",
    "(\n_\n.a,\n_\n)",
    "[_, _]",
    "{_: _}",
    "_[_]",
    "_.a",
    "_(_, *_, k=_, **_)",
    "_.m((self), _)",
    "f\"{{[{_}({_}\"",
    "LINK _ AND _ AND _ TOGETHER",
    "MAXIMA IN _ AND _",
    "MINIMA IN _ AND _",
    "FORCIBLY x A ^",
    "FORCIBLY CHANGE THE VALUE OF _ TO ^",
    "INTERPRET x",
    "INTERPRET (_)",
];

/// One of the `forms`, filled in. The first of each list needs no filling.
fn random(forms: &[&str], size: usize, rng: &mut Rng) -> String {
    let form = if size == 0 { forms[0] } else { forms[rng.usize(..forms.len())] };
    let fill = |character| match character {
        '@' => random(STATEMENTS, rng.usize(..size), rng),
        '_' => random(EXPRESSIONS, rng.usize(..size), rng),
        '~' => phrase(OPERATORS[rng.usize(..OPERATORS.len())].0),
        '^' if rng.bool() => phrase(TYPES[rng.usize(..TYPES.len())].0),
        '^' => ["C", "BITSET<8>"][rng.usize(..2)].into(),
        other => other.into(),
    };
    form.chars().map(fill).collect()
}

/// How deep the parser finds `text`, if it is sound.
fn parsed_depth(text: &str) -> Option<usize> {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = sources.add(SourceFile::new("a.rilol", text));
    let mut context = Context {
        sources: &mut sources,
        diagnostics: &mut diagnostics,
        dialect: Dialect { compat: false, eof: -1 },
        load: &mut |_| Ok(None),
    };
    let mut shared = Shared::default();
    let tokens = Tokens::new(file, context.sources);
    let mut parser = Parser::new(tokens, &mut context, &mut shared, 0);
    parser.file(&mut Vec::new());
    let deepest = parser.deepest;
    (!diagnostics.has_errors()).then_some(deepest)
}

fn skimmed_depth(text: &str) -> Option<usize> {
    let source = SourceFile::new("a.rilol", text);
    let fits = |room: &usize| check(Lexer::new(FileId(0), &source), MAX_NESTING - room).is_ok();
    (0..=MAX_NESTING).find(fits)
}

#[test]
fn a_sound_program_is_as_deep_as_the_parser_finds() {
    const TRIES: usize = 20_000;
    let (mut rng, mut sound) = (Rng::with_seed(1), 0);
    for _ in 0..TRIES {
        let text = random(PROGRAMS, 9, &mut rng);
        if let Some(depth) = parsed_depth(&text) {
            assert_eq!(skimmed_depth(&text), Some(depth), "{text}");
            sound += 1;
        }
    }
    assert!(sound > TRIES / 2, "only {sound} programs were sound");
}

#[test]
fn a_damaged_program_is_skimmed_to_its_end() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5_000 {
        let text = random(PROGRAMS, 9, &mut rng);
        let damaged: String =
            text.split_inclusive([' ', '\n']).filter(|_| rng.u8(..4) > 0).collect();
        assert!(skimmed_depth(&damaged).is_some_and(|depth| depth <= damaged.len()), "{damaged}");
    }
}

/// A `(` after these words opens no level, so to follow it could overflow the stack.
#[test]
fn a_faulty_program_is_not_followed_into_brackets_that_open_no_level() {
    let depth = |opening: &str| skimmed_depth(&format!("PRINT {}", opening.repeat(100)));
    assert_eq!(["(OF ", "(x IN ", "(x AND "].map(depth), [Some(1); 3]);
    // Each further `(` is taken for a call.
    assert_eq!(depth("(x IS LESS OR "), Some(100));
}
