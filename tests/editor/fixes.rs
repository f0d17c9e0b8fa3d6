//! Quick fixes.

use crate::client::{Client, list};

/// Applies the first fix, which must give `mended` and leave nothing to complain of.
#[track_caller]
fn check(client: &mut Client, name: &str, faulty: &str, mended: &str) {
    let actions = client.ask("codeAction", name, faulty);
    assert!(!list(&actions).is_empty(), "no fix for {faulty:?}");
    assert_eq!(client.changed(&actions[0]["edit"]), [(name.into(), mended.into())]);
    client.edit(name, mended);
    assert_eq!(client.problems(name), [""; 0], "{mended:?}");
}

#[test]
fn omgrofl() {
    let mut client = Client::new();
    for (faulty, mended) in [
        ("rolf 1", "rofl 1"),
        ("lol to 1", "lol iz 1"),
        ("for lol iz 1 2 3\nbrb", "4 lol iz 1 2 3\nbrb"),
        ("wtf 1 iz like 2\nbrb", "wtf 1 iz liek 2\nbrb"),
        ("prints a greeting", "w00t prints a greeting"),
        ("rofl 1 hello", "rofl 1 w00t hello"),
        ("tldr", "stfu"),
        ("rofl 1\nbrb", "rofl 1\n"),
        ("rtfm\r\n  tldr\r\n\r\nrofl 1", "rtfm\r\n  tldr\r\nbrb\r\n\r\nrofl 1"),
        ("rofl\u{200B} 1", "rofl 1"),
    ] {
        check(&mut client, "a.omg", faulty, mended);
    }
}

#[test]
fn lolz() {
    check(&mut Client::new(), "a.lolz", "LOZ OZ LOO Z", "loz oz loo z");
}

#[test]
fn ztoalc() {
    let mut client = Client::new();
    for (faulty, mended) in [
        ("prnt 1", "print 1"),
        ("jmp if 0", "jump if 0"),
        ("jump when 0", "jump if 0"),
        ("count + 1", "count += 1"),
        ("count -1", "count -=1"),
        ("print conut", "print count"),
        ("print −1", "print -1"),
    ] {
        let [faulty, mended] = [faulty, mended].map(|line| format!("4\n{line}\n\ncount = 1"));
        check(&mut client, "a.ztoalc", &faulty, &mended);
    }
}

#[test]
fn rilolcode() {
    const START: &str = "START WITH 1.0\nDEFINE count AND INITIALIZE IT TO 1\n";
    const CLASS: &str = "DEFINE A CLASS NAMED C {\nDECLARE AN ATTRIBUTE size\n\
                         DEFINE A INIT NAMED m THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {\n";
    let mut client = Client::new();
    for (faulty, mended) in [
        ("print 1", "PRINT 1"),
        ("PRNT 1", "PRINT 1"),
        ("VISIBLE 1", "PRINT 1"),
        ("PRINT conut", "PRINT count"),
        ("PRINT true", "PRINT TRUE"),
        ("PRINT None", "PRINT NIL"),
        ("PRINT 1;", "PRINT 1"),
        ("PRINT 1+2", "PRINT 1 PLUS 2"),
        ("PRINT count -1", "PRINT count MINUS 1"),
        ("PRINT 1 <= 2", "PRINT 1 IS LESS OR EQUAL 2"),
        ("PRINT 1 IS LESS THAN OR EQUAL 2", "PRINT 1 IS LESS OR EQUAL 2"),
        ("PRINT 2 TIMES 3", "PRINT 2 MULTIPLY BY 3"),
        ("PRINT count IS NIL", "PRINT count IS EQUAL TO NIL"),
        ("PRINT \"{count}\"", "PRINT f\"{count}\""),
        ("PRINT f\"a}\"", "PRINT f\"a}}\""),
        ("PRINT \"a”", "PRINT \"a\""),
        ("PRINT [1].length", "PRINT [1].LENGTH"),
        ("SET count T0 2", "SET count TO 2"),
        ("count = 2", "SET count TO 2"),
        ("count+=2", "INCREASES count BY 2"),
        ("count--\n", "DECREASES count\n"),
        ("DEFINE x=1", "DEFINE x AND INITIALIZE IT TO 1"),
        ("DEFINE LIST", "DEFINE list"),
        ("DEFINE A CONSTANT c", "DECLARE A CONSTANT c"),
        ("DEFINE x AND SET ITS TYPE TO int", "DEFINE x AND SET ITS TYPE TO INTEGER"),
        ("USE MATHS", "USE MATH"),
        ("USE BITS\nPRINT XOR(1, 2)", "USE BITS\nPRINT BIT_XOR(1, 2)"),
        ("IF count:\nENDIF", "IF count IS TRUE:\nENDIF"),
        ("IF count THEN\nENDIF", "IF count IS TRUE\nENDIF"),
        ("IF count IS FALSE\nENDIF", "IF count IS NOT TRUE\nENDIF"),
        ("IF count IS TRUE\nEND IF", "IF count IS TRUE\nENDIF"),
        ("IF count IS TRUE\nENDIF.", "IF count IS TRUE\nENDIF"),
        (
            "IF count IS TRUE\n  PASS\nOTHERWISE\n  PASS\nPRINT 1",
            "IF count IS TRUE\n  PASS\nOTHERWISE\n  PASS\nENDIF\nPRINT 1",
        ),
        (
            "DEFINE A FUNCTION NAMED f\n{\n  PASS\nf()",
            "DEFINE A FUNCTION NAMED f\n{\n  PASS\n}\nf()",
        ),
        (&format!("{CLASS}PRINT size\n}}\n}}"), &format!("{CLASS}PRINT SELF.size\n}}\n}}")),
    ] {
        check(&mut client, "a.rilol", &format!("{START}{faulty}"), &format!("{START}{mended}"));
    }
    for (empty, gap) in [("", ""), ("P.S.: hello", "\n"), ("P.S.: hello\n", ""), ("#!esoc\n", "")] {
        check(&mut client, "a.rilol", empty, &format!("{empty}{gap}START WITH 1.0\n"));
    }
    check(&mut client, "a.rilol", "PRINT 1", "START WITH 1.0\nPRINT 1");
    check(&mut client, "a.rilol", "START WITH 1\nPRINT PI", "START WITH 1\nUSE MATH\nPRINT PI");
    check(&mut client, "a.rilol", "START WITH 1\nSORT([])", "START WITH 1\nUSE LIST\nSORT([])");
}

#[test]
fn a_hint_with_a_choice_or_a_placeholder_is_no_fix() {
    let mut client = Client::new();
    for line in ["WHILE 1", "PRINT 1 // 2", "PRINT 1 && 2", "PRINT len([])"] {
        let actions = client.ask("codeAction", "a.rilol", &format!("START WITH 1\n{line}"));
        assert!(list(&actions).is_empty(), "{actions}");
    }
}

#[test]
fn a_fix_has_a_title_and_is_offered_only_on_its_line() {
    let mut client = Client::new();
    let mut params = client.edit("a.omg", "rolf 1\nbrb\nrofl 1 x\n");
    for (line, title) in
        ["Change `rolf` to `rofl`", "Delete `brb`", "Insert `w00t`"].iter().enumerate()
    {
        params["range"]["start"]["line"] = line.into();
        params["range"]["end"]["line"] = line.into();
        let actions = client.request("textDocument/codeAction", params.clone()).unwrap();
        assert_eq!(Vec::from_iter(list(&actions).iter().map(|it| &it["title"])), [title]);
    }
}
