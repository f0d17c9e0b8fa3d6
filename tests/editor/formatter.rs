//! `esoc fmt`, and formatting through the server.

use std::fs;

use tempfile::TempDir;

use crate::client::{Client, edited};
use crate::support::{Outcome, PATIENCE, esoc, programs_in, repository, run};

fn fmt(folder: &TempDir, arguments: &[&str], input: &[u8]) -> Outcome {
    run(esoc().current_dir(folder).arg("fmt").args(arguments), input, PATIENCE)
}

/// Checks the command, the server, and that `tidy` stays as it is.
#[track_caller]
fn check(language: &str, flags: &[&str], messy: &str, tidy: &str) {
    let mut client = Client::with_flags(flags);
    for text in [messy, tidy] {
        let arguments = [&["-", "--lang", language], flags].concat();
        let outcome = fmt(&client.folder, &arguments, text.as_bytes());
        assert_eq!((outcome.status, &outcome.stderr[..]), (Some(0), ""));
        let printed = String::from_utf8(outcome.stdout).unwrap();
        assert!(printed == tidy, "{printed:?}\n{printed}");
        assert_eq!(edited(text, &client.ask("formatting", &format!("a.{language}"), text)), tidy);
    }
}

#[test]
fn omgrofl() {
    let messy = "\n\nw00t  top  \nRTFM\n\tlol   iz\u{A0}1   kept   as is   w00t one\nrofl lol w00t two\n\n \n\n\
                 wtf lol iz liek 1\nw00t inner\n      tldr\nw00t last\n   brb\n brb";
    let tidy = "\
w00t  top
RTFM
  lol iz 1 kept   as is  w00t one
  rofl lol               w00t two

  wtf lol iz liek 1
    w00t inner
    tldr
    w00t last
  brb
brb
";
    check("omgrofl", &[], messy, tidy);
    check(
        "omgrofl",
        &["--compat"],
        "rtfm  rofl  1\ntldr  brb\n stfu",
        "rtfm rofl 1\n  tldr brb\nstfu\n",
    );
    check("omgrofl", &[], " \n\n", "");
    check("omgrofl", &[], "#!esoc  run \r\n\r\n\r\n stfu", "#!esoc  run \r\n\r\nstfu\r\n");
    check("omgrofl", &[], "#!esoc\n \n", "#!esoc\n");
}

#[test]
fn rilolcode_is_indented_by_its_blocks_and_brackets() {
    let tidy = "\
START WITH 1.0
DEFINE A CLASS NAMED Box. {
    DEFINE A INIT NAMED fill. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF
    {
        SET SELF.all TO [{
            1: (
                2
            ),  P.S.: two
            P.S.: more
        }, missing(3,
            4)]
        P.S.: the end
    }
}

SWITCH 1
    P.S.: one
    IF RETURNS 1 THEN
        LOOP THE CODES FOR 2 TIMES:
            IF 1 IS TRUE:
                PASS      P.S.: lined
                CONTINUE  EXEGESIS: up
            OTHERWISE:
                BREAK
            ENDIF
        ENDLOOP.
    DEFAULT
        PASS
HCTIWS
";
    let flat = String::from_iter(tidy.lines().map(|line| format!("{} \n", line.trim())));
    check("rilolcode", &[], &flat, tidy);
    check("rilolcode", &[], &format!("\n{}", flat.replace("\n \n", "\n\n\n")), tidy);
    check(
        "rilolcode",
        &[],
        " IF 1 IS TRUE\n  P.S.: inside\n P.S.: heading\n OTHERWISE\n#--- a\n  b ---#PASS\n ENDIF",
        "IF 1 IS TRUE\n    P.S.: inside\nP.S.: heading\nOTHERWISE\n    #--- a\n  b ---# PASS\nENDIF\n",
    );
}

#[test]
fn rilolcode_is_spaced_as_python_is() {
    let lines = [
        ("USE   nowhere", "USE nowhere"),
        ("PRINT[ 1 ,( 2 , ) ,{ 'a' :- x } ] [ 0 ]", "PRINT [1, (2,), {'a': -x}][0]"),
        ("a . b ( * c , d = -1 , ** e )", "a.b(*c, d=-1, **e)"),
        ("SET A [ 0 ] TO NOT(INTERPRET(x))", "SET A[0] TO NOT (INTERPRET (x))"),
        ("DEFINE b AND SET ITS TYPE TO BITSET < 8 >", "DEFINE b AND SET ITS TYPE TO BITSET<8>"),
        (
            "DEFINE A FUNCTION NAMED f .THE FOLLOWING ARGUMENTS ARE ACCEPTED :a ,* , b = 1{ }",
            "DEFINE A FUNCTION NAMED f. THE FOLLOWING ARGUMENTS ARE ACCEPTED: a, *, b=1 {}",
        ),
        (
            "LOOP THE CODES FOR( i IN RANGE (1,2) )TIMES :\nENDLOOP .",
            "LOOP THE CODES FOR (i IN RANGE(1, 2)) TIMES:\nENDLOOP.",
        ),
        (
            "PRINT  f\"{ {1:2} }  { x #--- c ---# }\"  INLINELY",
            "PRINT f\"{ {1:2} }  { x #--- c ---# }\" INLINELY",
        ),
        ("PRINT#--- c ---#\"a  b\"", "PRINT #--- c ---# \"a  b\""),
        // Without these blanks, the sign would belong to the real part, and a comment would start.
        ("PRINT -  1+2j", "PRINT - 1+2j"),
        ("PRINT {EXEGESIS  :1}", "PRINT {EXEGESIS : 1}"),
    ];
    let (messy, tidy): (Vec<_>, Vec<_>) = lines.into_iter().unzip();
    check("rilolcode", &[], &messy.join("\n"), &(tidy.join("\n") + "\n"));
}

#[test]
fn ztoalc_keeps_every_line_and_every_comment() {
    let messy = " 8 \n  print[1] [ 0 ]\n  a  comment = ,\nprint+=-1\n\t\n\nnever=runs\nprint=[ input ]\n\n\n";
    let tidy =
        "8\nprint [1][0]\n  a  comment = ,\nprint += -1\n\t\n\nnever = runs\nprint = [input]\n\n\n";
    check("ztoalc", &[], messy, tidy);
    check("ztoalc", &["--compat"], "4\njump-x\n\nx+1", "4\njump-x\n\nx + 1");
}

#[test]
fn lolz_is_left_alone() {
    check("lolz", &[], "  loz   oz \n\n\n looz  ", "  loz   oz \n\n\n looz  ");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|it| it as u8).chain([0x1A]).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            format!("\u{FEFF}{text}")
                .replace('\n', "\r\n")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.omg");
    for encode in encodings {
        fs::write(&path, encode("rtfm \n\n\ntldr w00t café\n brb")).unwrap();
        assert_eq!(fmt(&folder, &["a.omg"], b"").status, Some(0));
        assert_eq!(fs::read(&path).unwrap(), encode("rtfm\n\n  tldr  w00t café\nbrb\n"));
    }
    assert_eq!(
        fmt(&folder, &["-"], b" rofl 1\r\n rofl 2\n rofl 3\r").stdout,
        b"rofl 1\r\nrofl 2\nrofl 3\r"
    );
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_permissions_and_links_and_is_replaced_in_one_step() {
    use std::io::Read;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = TempDir::new().unwrap();
    let [path, link] = ["a.omg", "link.omg"].map(|name| folder.path().join(name));
    fs::write(&path, " stfu\n").unwrap();
    symlink(&path, &link).unwrap();
    fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
    assert!(fmt(&folder, &["a.omg"], b"").stderr.contains("cannot write `a.omg`: it is read-only"));

    fs::set_permissions(&path, PermissionsExt::from_mode(0o751)).unwrap();
    let (mut reader, mut old_text) = (fs::File::open(&path).unwrap(), String::new());
    assert_eq!(fmt(&folder, &["link.omg"], b"").status, Some(0));
    reader.read_to_string(&mut old_text).unwrap();
    assert_eq!((&old_text[..], &fs::read_to_string(&path).unwrap()[..]), (" stfu\n", "stfu\n"));
    let formatted = path.metadata().unwrap();
    assert!(link.is_symlink() && formatted.mode() & 0o7777 == 0o751);

    assert_eq!(fmt(&folder, &["a.omg"], b"").status, Some(0));
    assert_eq!(path.metadata().unwrap().ino(), formatted.ino(), "a tidy file is not written");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_file_with_a_syntax_error_is_left_untouched() {
    let mut client = Client::new();
    for (name, text, error) in [
        ("a.omg", " rtfm\n", "this block is never closed"),
        ("a.rilol", " PRINT (\n", "this `(` is never closed"),
        ("a.ztoalc", "2\n x=\n", "expected an expression, found the end of the line"),
    ] {
        client.save(name, text);
        client.save("b.omg", " stfu\n");
        let outcome = fmt(&client.folder, &[name, "missing.omg", "b.omg"], b"");
        assert!(outcome.status == Some(1) && outcome.stderr.contains(error), "{outcome:?}");
        let read = |name| fs::read_to_string(client.folder.path().join(name)).unwrap();
        assert_eq!([read(name), read("b.omg")], [text, "stfu\n"]);

        let params = client.edit(name, text);
        let refusal = client.request("textDocument/formatting", params).unwrap_err();
        assert!(refusal["message"].as_str().unwrap().ends_with(error), "{refusal}");
    }
    let outcome = fmt(&client.folder, &["-", "--lang", "omgrofl"], b"rtfm");
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(1), &b""[..]));
}

#[test]
fn check_only_tells() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.omg"), "rofl 1\n stfu\n").unwrap();
    let outcome = fmt(&folder, &["--check", "a.omg"], b"");
    assert!(outcome.status == Some(1) && outcome.stderr.contains("a.omg:2:1"), "{outcome:?}");
    assert_eq!(fs::read(folder.path().join("a.omg")).unwrap(), b"rofl 1\n stfu\n");
    let outcome = fmt(&folder, &["--check", "-"], b"rofl 1\n");
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(0), &b""[..]));
}

#[test]
fn the_examples_are_formatted() {
    let outcome = run(
        esoc().args(["fmt", "--check"]).args(programs_in(&repository("examples"))),
        b"",
        PATIENCE,
    );
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
}
