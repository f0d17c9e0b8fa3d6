//! Completion, signature help and hover.

use serde_json::json;

use crate::client::{Client, edited, list, place};

const PRELUDE: &str = "\
START WITH 1.0
USE MATH
DEFINE items AND INITIALIZE IT TO []
P.S.: Takes an order.
DEFINE A FUNCTION NAMED order. THE FOLLOWING ARGUMENTS ARE ACCEPTED: dish, count=1, *sides, **notes
{
    DEFINE hidden
}
DEFINE A CLASS NAMED Tally.
{
    DECLARE AN ATTRIBUTE log AND INITIALIZE IT TO {}
    DEFINE A INIT NAMED __init__. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF, start {}
}
DEFINE tally AND INITIALIZE IT TO Tally(1)
";

fn labels(client: &mut Client, name: &str, marked: &str) -> Vec<String> {
    let items = client.ask("completion", name, marked);
    list(&items).iter().map(|item| item["label"].as_str().unwrap().into()).collect()
}

#[test]
fn rilolcode_offers_what_the_parser_would_take() {
    let mut client = Client::new();
    let function = "DEFINE A FUNCTION NAMED f THE FOLLOWING ARGUMENTS ARE ACCEPTED: own\n{\n";
    let cases: [(&str, &[&str], &[&str]); 17] = [
        ("SET ‸", &["items", "INTERPRET"], &["TRUE", "LINK"]),
        ("IF items IS ‸", &["IS NOT TRUE", "IS LESS THAN"], &["NOT", "TRUE", "items"]),
        (
            "‸",
            &["DEFINE A FUNCTION NAMED", "LOOP THE CODES UNTIL", "order"],
            &["PLUS", "ENDIF", "START WITH"],
        ),
        (
            "PRINT it‸\nDEFINE later",
            &["items", "SQRT", "Tally", "MAXIMA IN"],
            &["hidden", "later", "log", "PRINT"],
        ),
        (
            "PRINT items ‸",
            &["MULTIPLY BY", "IS LESS OR EQUAL", "INLINELY"],
            &["items", "IS TRUE", "TO"],
        ),
        ("IF items ‸", &["IS TRUE", "IS NOT TRUE", "PLUS"], &["INLINELY"]),
        ("IF items IS TRUE:\n    ‸", &["ENDIF", "OTHERWISE IF"], &["ENDLOOP"]),
        ("SWITCH 1\n    ‸\nHCTIWS", &["IF RETURNS", "DEFAULT"], &["ENDIF"]),
        (
            "DEFINE x AND SET ITS TYPE TO ‸",
            &["LONG DOUBLE FLOAT", "Tally"],
            &["items", "order", "TRUE"],
        ),
        ("DEFINE ‸", &["DEFINE A CLASS NAMED", "DEFINE AN OBJECT"], &["items", "A"]),
        ("PRINT [1,\n  LINK 1 AND 2 ‸", &["TOGETHER", "AND"], &["items", "INLINELY"]),
        ("PRINT f\"a {it‸}\"", &["items"], &["PRINT"]),
        ("LOOP THE CODES FOR (i ‸", &["IN RANGE"], &["items"]),
        ("LOOP THE CODES FOR (i IN items) TIMES:\n  PRINT ‸", &["i"], &[]),
        ("PRINT FORCIBLY ‸", &["items", "FORCIBLY CHANGE THE VALUE OF"], &["TRUE"]),
        (&format!("{function}  PRINT ‸\n}}\nDEFINE later"), &["own", "later", "f"], &["dish"]),
        (&format!("{function}  o‸"), &["own", "RETURN"], &["PLUS"]),
    ];
    for (text, offered, withheld) in cases {
        let labels = labels(&mut client, "a.rilol", &format!("{PRELUDE}{text}"));
        let has = |label: &&str| labels.iter().any(|it| it == label);
        assert!(offered.iter().all(has) && !withheld.iter().any(has), "{text:?}: {labels:?}");
    }
}

#[test]
fn rilolcode_offers_exactly_these() {
    let mut client = Client::new();
    let cases: [(&str, &[&str]); 12] = [
        ("tally.‸", &["__init__", "log"]),
        ("PRINT items.L‸", &["APPEND", "CONTAINS", "LENGTH", "POP"]),
        ("PRINT tally.log.‸", &["CONTAINS", "LENGTH", "REMOVE"]),
        (
            "PRINT order(1).‸",
            &[
                "__init__", "log", "APPEND", "CONTAINS", "IMAG", "LENGTH", "POP", "POSITIVE",
                "REAL", "REMOVE",
            ],
        ),
        ("USE ‸", &["STDIO", "STDLIB", "LIST", "DICTIONARY", "STRING", "BITS", "MATH"]),
        ("DEFINE x ‸", &["AND INITIALIZE IT TO", "AND SET ITS TYPE TO", "AND"]),
        ("DEFINE A FUNCTION NAMED f. ‸", &["THE FOLLOWING ARGUMENTS ARE ACCEPTED:"]),
        ("LOOP THE CODES FOR 3 TIMES:\nENDLOOP.‸", &[]),
        ("PRINT \"it‸\"", &[]),
        ("PRINT \"it‸", &[]),
        ("PRINT 1.‸", &[]),
        ("P.S.: it ‸", &[]),
    ];
    for (text, expected) in cases {
        assert_eq!(
            labels(&mut client, "a.rilol", &format!("{PRELUDE}{text}")),
            expected,
            "{text:?}"
        );
    }
}

#[test]
fn a_phrase_is_completed_from_the_words_that_are_there() {
    let mut client = Client::new();
    let items = client.ask("completion", "a.rilol", "START WITH 1\nIF 1 IS GREATER o‸ 2");
    let item = list(&items).iter().find(|item| item["label"] == "IS GREATER OR EQUAL").unwrap();
    let completed = edited(&client.texts["a.rilol"], &json!([item["textEdit"]]));
    assert_eq!(completed, "START WITH 1\nIF 1 IS GREATER OR EQUAL 2");
}

#[test]
fn omgrofl_offers_what_can_come_next() {
    let mut client = Client::new();
    let cases: [(&str, &[&str]); 8] = [
        ("rofl l‸", &["lol", "loool", "lool"]),
        ("lol ‸", &["iz", "to /dev/null"]),
        ("lol to ‸", &["/dev/null"]),
        ("wtf lol ‸", &["iz", "iz liek", "iz nope liek", "iz nope uber", "iz uber"]),
        ("wtf lol iz nope ‸", &["liek", "uber"]),
        ("4 lol iz 1 ‸", &["2"]),
        ("rofl 1 ‸", &[]),
        ("w00t ro‸", &[]),
    ];
    for (line, expected) in cases {
        assert_eq!(
            labels(&mut client, "a.omg", &format!("loool iz lol\n{line}")),
            expected,
            "{line}"
        );
    }
    let first_words = labels(&mut client, "a.omg", "lol iz 1\n  ro‸");
    assert!(["roflmao", "4", "lol"].iter().all(|word| first_words.contains(&word.to_string())));
}

/// The signature, with its active parameter in angle brackets.
fn signature(client: &mut Client, name: &str, marked: &str) -> Option<String> {
    let help = client.ask("signatureHelp", name, marked);
    let signature = &help["signatures"][0];
    let mut label = signature["label"].as_str()?.to_owned();
    let parameters = list(&signature["parameters"]);
    let Some(active) = help["activeParameter"].as_u64() else {
        assert!(parameters.is_empty(), "an editor would mark the first");
        return Some(label);
    };
    let active = &parameters[active as usize];
    for (offset, bracket) in list(&active["label"]).iter().zip(['<', '>']).rev() {
        label.insert(offset.as_u64()? as usize, bracket);
    }
    Some(label)
}

#[test]
fn signature_help_marks_the_parameter_at_the_cursor() {
    let mut client = Client::new();
    for (text, expected) in [
        ("order(‸", Some("order(<dish>, count=1, *sides, **notes)")),
        ("order([1, 2],\n  [3, ‸])", Some("order(dish, <count=1>, *sides, **notes)")),
        ("order(1, 2, 3, (4‸", Some("order(dish, count=1, <*sides>, **notes)")),
        ("order(count=‸)", Some("order(dish, <count=1>, *sides, **notes)")),
        ("order(1, salt=‸", Some("order(dish, count=1, *sides, <**notes>)")),
        ("order(POW(1, ‸", Some("POW(x, <y>, modulus=NIL)")),
        ("PRINT Tally(‸", Some("Tally(<start>)")),
        ("items.APPEND(‸", Some("APPEND(<x>)")),
        ("POW(modulus=‸", Some("POW(x, y, <modulus=NIL>)")),
        ("ABS(1, ‸", Some("ABS(x)")),
        ("Tally(end=‸", Some("Tally(start)")),
        ("items.POP(‸", Some("POP()")),
        ("LOOP THE CODES FOR (i IN RANGE(1, ‸", Some("RANGE(first, <last>, step)")),
        ("order(1)‸", None),
    ] {
        let found = signature(&mut client, "a.rilol", &format!("{PRELUDE}{text}"));
        assert_eq!(found.as_deref(), expected, "{text:?}");
    }
    for (line, expected) in [
        ("4 ‸", Some("4 <v> iz x 2 y")),
        ("4 lol iz 2 2 1‸", Some("4 v iz x 2 <y>")),
        ("wtf 1 iz nope uber ‸", Some("wtf x iz nope uber <y>")),
        ("rofl 1 ‸", None),
    ] {
        assert_eq!(signature(&mut client, "a.omg", line).as_deref(), expected, "{line}");
    }
}

/// The range, and the text without its Markdown fences.
fn hover(client: &mut Client, name: &str, marked: &str) -> String {
    let hover = client.ask("hover", name, marked);
    let Some(markdown) = hover["contents"]["value"].as_str() else { return String::new() };
    let lines = markdown.lines().filter(|line| !line.is_empty() && !line.starts_with("```"));
    format!("{} {}", place(&hover["range"]), Vec::from_iter(lines).join(" / "))
}

#[test]
fn hover_has_the_manuals_line_or_the_definition() {
    let mut client = Client::new();
    for (text, expected) in [
        (
            "PRINT 7 INTEGER DIV‸IDED BY 2",
            "14:8-26 a INTEGER DIVIDED BY b / Divides and rounds down.",
        ),
        ("DEFINE x AND SET ITS TYPE TO ‸INTEGER", "14:29-36 INTEGER / An integer without bounds."),
        (
            "PRINT 1 IS ‸EQUAL 2",
            "14:8-16 a IS EQUAL TO b / Whether the values are equal. Numbers compare by value, and objects by identity.",
        ),
        ("PRINT ‸ABS(1)", "14:6-9 ABS(x) / The size of `x`, or the magnitude of a complex number."),
        ("items.‸POP()", "14:6-9 .POP() / Of lists: the last element, and removes it."),
        ("PRINT tally.‸log", "14:12-15 DECLARE AN ATTRIBUTE log AND INITIALIZE IT TO {}"),
        (
            "‸order(1)",
            &format!("14:0-5 P.S.: Takes an order. / {}", PRELUDE.lines().nth(4).unwrap()),
        ),
        ("PRINT ‸12", ""),
    ] {
        assert_eq!(hover(&mut client, "a.rilol", &format!("{PRELUDE}{text}")), expected);
    }
    for (line, expected) in [
        ("ROFL‸MAO lol", "0:0-11 roflmao v / Subtracts 1, wrapping round."),
        (
            "wtf 1 iz ‸nope liek 2",
            "0:0-20 wtf x iz nope liek y / Runs its block if `x` differs from `y`.",
        ),
        ("rofl looo‸ool", "0:5-12 loooool / The variable with 5 `o`s."),
    ] {
        assert_eq!(hover(&mut client, "a.omg", line), expected);
    }
}

#[test]
fn hover_decodes_the_lolz_field_and_its_statement() {
    let mut client = Client::new();
    let program = "loz oz lz loz loo lo lloz z SIX loo lo lllz z";
    for (column, expected) in [
        (0, "0:0-3 `loz` is statement 2: Function, in / (print (* 6 7))"),
        (5, "0:4-6 `oz` is function 0: print, in / (print (* 6 7))"),
        (
            10,
            "0:10-13 `loz` is operator 2: product, in / (* 6 7) / which is a part of / (print (* 6 7))",
        ),
        (18, "0:18-20 `lo` is kind 2: a digit, in / 6 / which is a part of / (print (* 6 7))"),
        (22, "0:21-25 `lloz` is index 6: `'6'`, in / 6 / which is a part of / (print (* 6 7))"),
        (26, "0:26-27 `z` closes the value, in / 6 / which is a part of / (print (* 6 7))"),
        (29, ""),
    ] {
        let marked = format!("{}‸{}", &program[..column], &program[column..]);
        assert_eq!(hover(&mut client, "a.lolz", &marked), expected);
    }
}
