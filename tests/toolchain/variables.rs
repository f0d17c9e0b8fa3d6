//! Variables in the real gdb, with `-g -O0`.

use crate::sandbox::Sandbox;

/// The lines that gdb prints for `commands` once the program has stopped at `line`, and what the
/// program had printed by its end. Gives nothing if there is no gdb.
fn at_line(name: &str, source: &str, line: u32, commands: &[&str]) -> Option<(String, String)> {
    let script = format!(
        "break {name}:{line}\nrun < input > output\necho stopped\\n\n{}\necho done\\n\ndelete\ncontinue\n",
        commands.join("\n")
    );
    let sandbox = Sandbox::new().with(name, source).with("script", script).with("input", "Hé\n");
    sandbox.has("gdb").then(|| {
        // A variable that only the debugger still needs must survive the collector.
        let session = sandbox.ok(&format!(
            "esoc -g -O0 --collect-always {name} -o program
            LC_ALL=C.UTF-8 gdb -nx -batch -iex 'set auto-load safe-path .' -x script ./program 2>&1"
        ));
        let shown = session.split_once("stopped\n").and_then(|(_, it)| it.split_once("done\n"));
        let shown = shown.unwrap_or_else(|| panic!("{session}")).0;
        (shown.into(), String::from_utf8_lossy(&sandbox.read("output")).into())
    })
}

#[track_caller]
fn assert_shows(name: &str, source: &str, line: u32, commands: &[&str], expected: &str) {
    if let Some((shown, _)) = at_line(name, source, line, commands) {
        assert_eq!(shown, expected);
    }
}

#[test]
fn omgrofl_has_bytes_and_the_queue() {
    let source = "stfw lol\nlool iz 200\nn00b 1\nn00b lol\nn00b 105\nhaxor loool\nrofl 10\n";
    let expected = "$1 = 200 '\\310'\nlol = 72 'H'\nlool = 200 '\\310'\nloool = 1 '\\001'\n\
                    queue = \"Hi\"\n$2 = {72, 105}\n";
    assert_shows("a.omg", source, 7, &["print lool", "info locals", "print/u queue"], expected);
    assert_shows("a.omg", source, 3, &["print queue"], "$1 = 0x0\n");
}

#[test]
fn lolz_has_blocks_of_text() {
    let readable = "(set a (- 0 42))\n(set b 007)\n(set c (scan))\n(print 1)\n(set d 1)\n";
    let mut options = esoc::Options::default();
    options.language = esoc::Language::named("lolz");
    let program = esoc::assemble("a.txt", readable, &options);
    let expected = "b0 = \"-42\"\nb1 = \"007\"\nb2 = \"Hé\"\nb3 = \"\"\n";
    assert_shows("a.lolz", program.text().unwrap(), 4, &["info locals"], expected);
}

#[test]
fn ztoalc_has_integers_and_arrays() {
    // The pointer halves its way down from line 64.
    let mut lines = [""; 64];
    for (line, text) in [
        (1, "64"),
        (64, "a = [3]"),
        (32, "big = -1000000000000000000000000000000000000000000"),
        (16, "a[0] = a"),
        (8, "a[2] = input"),
        (4, "big -= 1"),
        (2, "late = 1"),
    ] {
        lines[line - 1] = text;
    }
    let expected = "a = [[...], 0, 72]\nbig = -1000000000000000000000000000000000000000001\nlate = <not set>\n";
    assert_shows("a.ztoalc", &lines.join("\n"), 2, &["info locals"], expected);
}

#[test]
fn rilolcode_has_scopes_and_frames() {
    let source = r#"START WITH 1.0
        DEFINE guests AND INITIALIZE IT TO ["Ann", "Bo"]
        DEFINE A FUNCTION NAMED count. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {
            DEFINE twice AND INITIALIZE IT TO [n] MULTIPLY BY 2
            LOOP THE CODES FOR (i IN RANGE(7, 7)) TIMES:
                DEFINE gone AND INITIALIZE IT TO 1
            ENDLOOP.
            IF n IS EQUAL TO 0 IS TRUE:
                DEFINE guests AND INITIALIZE IT TO "hidden"
                PRINT "here"
                DEFINE later
            OTHERWISE:
                count(n MINUS 1)
            ENDIF
        }
        LOOP THE CODES FOR (guest IN guests) TIMES:
            count(1)
        ENDLOOP.
        DEFINE last"#;
    let up = "up-silently";
    let commands = [
        "info args",
        "info locals",
        up,
        "info locals",
        "print n",
        "print guests",
        up,
        "info locals",
    ];
    let expected = r#"n = 0
guests = "hidden"
later = <not set>
twice = [0, 0]
twice = [1, 1]
$1 = 1
$2 = ["Ann", "Bo"]
guest = "Ann"
guests = ["Ann", "Bo"]
last = <not set>
"#;
    assert_shows("a.rilol", source, 10, &commands, expected);
}

#[test]
fn a_function_stops_with_its_arguments_and_a_variable_can_be_watched() {
    let source = "START WITH 1.0
        DEFINE A FUNCTION NAMED add. THE FOLLOWING ARGUMENTS ARE ACCEPTED: xs, n {
            INCREASES total BY n
        }
        DEFINE total AND INITIALIZE IT TO 1
        add([2], 3)";
    let commands = ["break add", "continue", "watch total", "continue"];
    if let Some((shown, _)) = at_line("a.rilol", source, 6, &commands) {
        assert!(shown.contains("add (xs=[2], n=3) at a.rilol:3"), "{shown}");
        assert!(shown.contains("Old value = 1\nNew value = 4\n"), "{shown}");
    }
}

#[test]
fn every_kind_of_value_is_shown_as_the_language_prints_it() {
    let cast = |value: &str, ty: &str| format!("FORCIBLY CHANGE THE VALUE OF {value} TO {ty}");
    let mut values = Vec::from_iter(
        [
            "0, -1, 4611686018427387903, -4611686018427387905, POW(3, 80), POW(-7, 301)",
            "0.0, -0.0, 0.1, 1e16, -1e-5, 1e-300, 5e-324, 1.7e308, 1e400, -1.2345678901234567e999999",
            "POW(2.0, 1000) MULTIPLY BY POW(2.0, 1000), 1e308 MULTIPLY BY 3.3",
            "NIL, TRUE, FALSE, 'a', '\\q', 'é', 'я', \"a🙂\"[1], 1+j, 1.5-2j, 1e300+0j",
            r#""", "é\n\t\\\Q'", "яa", "ab" MULTIPLY BY 40 PLUS "c" PLUS "d""#,
            "[], (), (1,), (1, [2]), {}, {1: {\"a\": ()}, (-1, 2): \"abcdefg\"}, holed, FORCIBLY CHANGE THE VALUE OF holed TO DICTIONARY",
            "cycle, Point(), Point, f, SQRT",
        ]
        .map(String::from),
    );
    for size in ["SHORT", "MEDIUM", "LONG", "LONGER"] {
        values.push(cast("-32768", &format!("{size} INTEGER")));
    }
    values.push(cast("POW(-2, 127)", "LONGER INTEGER"));
    for size in ["SINGLE", "DOUBLE", "LONG DOUBLE"] {
        for value in ["0.0", "-0.0", "-100", "1e-9", "123456789.5"] {
            values.push(cast(value, &format!("{size} FLOAT")));
        }
        values.push(format!("({}) DIVIDED BY 3", cast("2", &format!("{size} FLOAT"))));
    }
    values.extend([cast("1e30", "LONG DOUBLE FLOAT"), cast("1029", "BITSET<12>")]);
    let source = format!(
        "START WITH 1.0\nUSE MATH
        DEFINE A FUNCTION NAMED f. {{\n}}
        DEFINE A CLASS NAMED Point {{\n}}
        DEFINE holed AND INITIALIZE IT TO {{1: 1, 2: 2, 3: 3, 4: 4, 5: 5, 6: 6}}
        holed.REMOVE(1)\nholed.REMOVE(4)
        DEFINE cycle AND INITIALIZE IT TO [1]\ncycle.APPEND(cycle)
        DEFINE all AND INITIALIZE IT TO [{}]
        PRINT all\n",
        values.join(", ")
    );
    let commands =
        ["set print elements unlimited", "print all", "set print elements 3", "print all"];
    if let Some((shown, printed)) = at_line("a.rilol", &source, 13, &commands) {
        assert_eq!(shown, format!("$1 = {printed}$2 = [0, -1, 4611686018427387903, ...]\n"));
    }
}

#[test]
fn the_insides_of_a_library_are_not_shown() {
    let source = "START WITH 1.0\nUSE LIST\nDEFINE A FUNCTION NAMED rank. THE FOLLOWING ARGUMENTS ARE ACCEPTED: x {\n\
                  RETURN x\n}\nSORT([2, 1])\nSORT([3], key=rank)\n";
    if let Some((shown, _)) =
        at_line("a.rilol", source, 6, &["step", "break rank", "continue", "backtrace"])
    {
        let frames = Vec::from_iter(
            shown.lines().filter(|line| line.starts_with('#') && line.contains("a.rilol")),
        );
        assert!(
            shown.starts_with("7\tSORT([3], key=rank)\n") && !shown.contains("SORT ("),
            "{shown}"
        );
        assert!(
            frames.len() == 2 && frames[0].contains("rank") && frames[1].ends_with(":7"),
            "{shown}"
        );
    }
}

#[test]
fn a_readable_form_has_its_own_lines_and_names() {
    let lolz = "(set count 2)\n(while (> count 0)\n  (print count)\n  (set count (- count 1)))\n";
    let expected = "4\t  (set count (- count 1)))\ncount = \"2\"\n";
    assert_shows("a.lolzasm", lolz, 3, &["next", "info locals"], expected);
    let ztoalc = "letter = 'a'\nprint \"many bytes\"\nprint letter\n";
    assert_shows("a.ztoalcasm", ztoalc, 2, &["next", "print letter"], "3\tprint letter\n$1 = 97\n");
}

const FAILING_METHOD: &str = r#"START WITH 1.0
DEFINE A CLASS NAMED Parser.
{
    DECLARE AN ATTRIBUTE words AND INITIALIZE IT TO ["a", {(1, 2): NIL}]
    DECLARE AN ATTRIBUTE at AND INITIALIZE IT TO 2
    DEFINE A FUNCTION NAMED next. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {
        RETURN SELF.words[SELF.at]
    }
}
PRINT Parser().next()
"#;

#[test]
fn an_error_stops_in_the_programs_frame_where_values_can_be_opened() {
    let sandbox = Sandbox::new().with("a.rilol", FAILING_METHOD);
    if !sandbox.has("gdb") {
        return;
    }
    let gdb = "gdb -q -nx -iex 'set auto-load safe-path .'";
    let shown = sandbox.ok(&format!(
        "esoc -g -O0 a.rilol; {gdb} -batch -ex run -ex 'print SELF' -ex backtrace -ex continue ./a 2>&1"
    ));
    let object = r#"<Parser object> {words = ["a", {(1, 2): NIL}], at = 2}"#;
    assert!(
        shown.contains(&format!("7\t        RETURN SELF.words[SELF.at]\n$1 = {object}\n")),
        "{shown}"
    );
    assert!(
        shown.contains("at a.rilol:10\n") && shown.ends_with("exited with code 01]\n"),
        "{shown}"
    );
    sandbox.fails("./a", 1, "out of range");

    let commands = "-enable-pretty-printing\nrun\nup 0\n-var-create v * SELF\n-var-list-children v\n\
                    -var-list-children v.words\n-var-list-children --all-values v.words.[1]\n";
    let answers = sandbox.with("commands", commands).ok(&format!("{gdb} -i=mi ./a < commands"));
    for child in [r#"exp="at""#, r#"exp="[1]""#, r#"exp="[(1, 2)]",numchild="0",value="NIL""#] {
        assert!(answers.contains(child), "{child}\n{answers}");
    }
}

#[test]
fn an_error_in_optimised_code_stops_too() {
    let sandbox = Sandbox::new().with("a.rilol", FAILING_METHOD);
    if sandbox.has("gdb") {
        let shown = sandbox.ok("esoc -g a.rilol; gdb -q -nx -batch -ex run -ex backtrace ./a");
        assert!(shown.contains("a.rilol:7\n") && shown.contains("a.rilol:10\n"), "{shown}");
    }
}
