//! What an editor shows of a whole file: colours, symbols, folds and hints.

use serde_json::Value;

use crate::client::{Client, list};

/// Each token as `TEXT:type`, with a `+` for each modifier.
fn tokens(client: &mut Client, name: &str, text: &str) -> String {
    let answer = client.ask("semanticTokens/full", name, text);
    let legend = &client.capabilities["semanticTokensProvider"]["legend"];
    let numbers =
        Vec::from_iter(list(&answer["data"]).iter().map(|it| it.as_u64().unwrap() as usize));
    let (mut line, mut column, mut shown) = (0, 0, Vec::new());
    for &[down, right, length, kind, modifiers] in numbers.as_chunks().0 {
        (line, column) = (line + down, if down == 0 { column + right } else { right });
        let units = Vec::from_iter(text.lines().nth(line).unwrap().encode_utf16());
        let piece = String::from_utf16(&units[column..column + length]).unwrap();
        let mut token = format!("{piece}:{}", legend["tokenTypes"][kind].as_str().unwrap());
        for (bit, modifier) in list(&legend["tokenModifiers"]).iter().enumerate() {
            token.extend(
                (modifiers >> bit & 1 == 1).then(|| format!("+{}", modifier.as_str().unwrap())),
            );
        }
        shown.push(token);
    }
    shown.join(" ")
}

#[test]
fn semantic_tokens() {
    let mut client = Client::new();
    for (name, text, expected) in [
        (
            "a.rilol",
            "USE MATH\r\n#--- 😀\r\n---# DEFINE A\r\nPRINT [f\"{A.x}😀\", PI, FORCIBLY A A LIST, NIL, j]",
            "USE:keyword MATH:namespace #--- 😀:comment ---#:comment DEFINE:keyword A:variable+declaration \
             PRINT:keyword f\":string A:variable x:property 😀:string \":string \
             PI:variable+readonly+defaultLibrary FORCIBLY:keyword A:variable A:keyword LIST:type \
             NIL:enumMember j:number",
        ),
        (
            "a.omg",
            "4 lol iz 2 2 4 more w00t é\nlol to /dev/null",
            "4:keyword lol:variable+declaration iz:keyword 2:number 2:keyword 4:number more:comment \
             w00t é:comment lol:variable to:keyword /dev/null:enumMember",
        ),
        (
            "a.ztoalc",
            "4\nprint print[0]\nsome prose\nprint = [input]",
            "4:number print:keyword print:variable 0:number some prose:comment \
             print:variable+declaration =:operator input:keyword",
        ),
        (
            "a.lolz",
            "z lz 😀 lz z loolo lz z loo z",
            "z:keyword lz:variable+declaration 😀:comment lz:keyword z:operator loo:keyword lo:number \
             lz:number z:number loo:keyword z:number",
        ),
    ] {
        assert_eq!(tokens(&mut client, name, text), expected);
    }
}

const ZOO: &str = "\
P.S.: Two lines
P.S.: of comment.
START WITH 1.0
DEFINE A CLASS NAMED Cat.
{
    DECLARE AN ATTRIBUTE age
    DEFINE A INIT NAMED feed. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF
    {
        DEFINE bowl
    }
}
DECLARE A CONSTANT lives
SWITCH lives
    IF RETURNS 9 THEN
        PASS
    DEFAULT
        PASS
HCTIWS
IF lives IS TRUE:
    PASS
OTHERWISE:
    PASS
";

fn outline(symbols: &Value) -> String {
    let shown = list(symbols).iter().map(|symbol| {
        let (start, end) = (&symbol["range"]["start"]["line"], &symbol["range"]["end"]["line"]);
        format!(
            "{} {start}-{end} [{}]",
            symbol["name"].as_str().unwrap(),
            outline(&symbol["children"])
        )
    });
    Vec::from_iter(shown).join(", ").replace(" []", "")
}

#[test]
fn symbols_nest() {
    let mut client = Client::new();
    for (name, text, expected) in [
        ("a.rilol", ZOO, "Cat 3-10 [age 5-5, feed 6-9 [bowl 8-8]], lives 11-11"),
        ("a.omg", "stfw lool\nLOL iz lool", "lool 0-0, lol 1-1"),
        ("a.ztoalc", "4\ny = x\n\nx = 1", "y 1-1, x 3-3"),
        ("a.lolz", "z lolz looz", "b5 0-0"),
    ] {
        assert_eq!(outline(&client.ask("documentSymbol", name, text)), expected);
    }
}

#[test]
fn blocks_and_comments_fold() {
    let mut client = Client::new();
    for (name, text, expected) in [
        ("a.rilol", ZOO, "0-1 4-9 7-8 12-16 13-14 15-16 18-19 20-21"),
        ("a.omg", "rtfm\n  wtf 1 iz liek 1\n    tldr\n  brb\nbrb", "0-3 1-2"),
        ("a.lolz", "lol looz\n  loz oz looz\nz", "0-2"),
    ] {
        let folds = client.ask("foldingRange", name, text);
        let shown = list(&folds).iter().map(|it| format!("{}-{}", it["startLine"], it["endLine"]));
        assert_eq!(Vec::from_iter(shown).join(" "), expected);
    }
}

/// The pointer goes 6, 3, 10, 5, 16, 8, 4, 2, 1. The jump leads to 7, and from there to 5.
const JUMPY: &str = "6\nprint 2\n\n\njump if 0\njump if input\nprint 7\n\nprint 9\n";

#[test]
fn ztoalc_shows_where_the_pointer_goes() {
    let mut client = Client::new();
    let mut hints = |text: &str| {
        let hints = client.ask("inlayHint", "a.ztoalc", text);
        let shown = list(&hints).iter().map(|hint| {
            let (at, label) = (&hint["position"], &hint["label"][0]);
            let target = &label["location"]["range"]["start"]["line"];
            format!(
                "{}:{} {} ({target})",
                at["line"],
                at["character"],
                label["value"].as_str().unwrap()
            )
        });
        Vec::from_iter(shown).join(", ")
    };
    let expected = "0:1 → 6 (5), 1:7 → end (0), 4:9 → 2 (1), 5:13 jump → 7 (6), 5:13 else → 5 (4), 6:7 → 5 (4)";
    assert_eq!(hints(JUMPY), expected);
    assert_eq!(hints("#!esoc\n2\nprint 1"), "1:1 → 3 (2), 2:7 → end (1)");

    for (line, marked, target) in [
        ("6\n", "‸6\n", "5:0-13"),
        ("jump if input", "ju‸mp if input", "6:0-7"),
        ("jump if input", "jump if input‸", "4:0-9"),
        ("print 7", "print ‸7", "4:0-9"),
    ] {
        let found = client.ask("definition", "a.ztoalc", &JUMPY.replacen(line, marked, 1));
        assert_eq!(client.places(&found), [format!("a.ztoalc {target}")]);
    }
}

#[test]
fn ztoalc_dims_the_instructions_that_never_run() {
    let mut client = Client::new();
    let mut dimmed = |text: &str| {
        client.edit("a.ztoalc", text);
        let diagnostics = client.diagnostics("a.ztoalc");
        let ranges = diagnostics.iter().filter(|it| it["tags"][0] == 1).map(|it| &it["range"]);
        Vec::from_iter(ranges.map(|it| format!("{}-{}", it["start"]["line"], it["end"]["line"])))
    };
    assert_eq!(dimmed(JUMPY), ["8-8"]);
    assert_eq!(dimmed(&JUMPY.replace("input", "0")), ["6-8"]);
    assert_eq!(dimmed(&JUMPY.replacen('6', "5", 1)), ["5-8"]);
    assert_eq!(dimmed(&JUMPY.replacen('6', "7", 1)), ["5-5", "8-8"]);
    assert_eq!(dimmed(&JUMPY.replace("input", "")), [""; 0], "the jump is only unfinished");
}
