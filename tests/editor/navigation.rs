//! Definition, references, highlights and rename.

use crate::client::{Client, list, place};

const SHOP: &str = "\
START WITH 1.0
USE MATH
DEFINE total AND INITIALIZE IT TO 0
DEFINE A FUNCTION NAMED add. THE FOLLOWING ARGUMENTS ARE ACCEPTED: amount, times=1
{
    INCREASES total BY amount MULTIPLY BY times
    LOOP THE CODES FOR (total IN RANGE(1, times)) TIMES:
        PRINT f\"{total} {ABS(amount)}\"
    ENDLOOP.
}
DEFINE A CLASS NAMED Cat.
{
    DEFINE A INIT NAMED speak. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF
    {
        SET SELF.mood TO [SELF.mood].LENGTH
    }
}
DEFINE A CLASS NAMED Dog.
{
    DEFINE A INIT NAMED speak. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {}
}
DEFINE rex AND SET ITS TYPE TO Dog
rex.speak()
[rex, Cat()][1].speak()
add(total, times=2)
";

/// `text` with the cursor at the start of the last `part`.
fn at(text: &str, part: &str) -> String {
    let (before, after) = text.split_at(text.rfind(part).unwrap());
    format!("{before}‸{after}")
}

fn places(client: &mut Client, question: &str, name: &str, marked: &str) -> Vec<String> {
    let answer = client.ask(question, name, marked);
    client.places(&answer).iter().map(|it| it.replace(&format!("{name} "), "")).collect()
}

fn rename(
    client: &mut Client,
    name: &str,
    marked: &str,
    new: &str,
) -> Result<Vec<(String, String)>, String> {
    let mut params = client.edit(name, marked);
    params["newName"] = new.into();
    match client.request("textDocument/rename", params) {
        Ok(edit) => Ok(client.changed(&edit)),
        Err(error) => Err(error["message"].as_str().unwrap().into()),
    }
}

#[test]
fn a_definition_follows_scopes_classes_and_keywords() {
    let mut client = Client::new();
    let cases: [(&str, &[&str]); 9] = [
        ("total, times", &["2:7-12"]),
        ("total} ", &["6:24-29"]),
        ("add(", &["3:24-27"]),
        ("times=2", &["3:75-80"]),
        ("Dog\n", &["17:21-24"]),
        ("mood]", &["14:17-21"]),
        ("speak()\n[", &["19:24-29"]),
        ("speak()\nadd", &["12:24-29", "19:24-29"]),
        ("ABS", &[]),
    ];
    for (part, expected) in cases {
        assert_eq!(
            places(&mut client, "definition", "a.rilol", &at(SHOP, part)),
            expected,
            "{part}"
        );
    }
    assert_eq!(client.problems("a.rilol"), [""; 0]);
}

#[test]
fn highlights_tell_reads_from_writes() {
    let mut client = Client::new();
    let cases = [
        ("a.rilol", &at(SHOP, "total, times")[..], "2:7-12 write, 5:14-19 write, 24:4-9 read"),
        ("a.rilol", &at(SHOP, "mood]"), "14:17-21 write, 14:31-35 read"),
        ("a.omg", "stfw LOL\nlool iz lol‸\nlmao lol", "0:5-8 write, 1:8-11 read, 2:5-8 write"),
        ("a.ztoalc", "4\nprint ‸x\n\nx = 1", "1:6-7 read, 3:0-1 write"),
        ("a.lolz", "z l‸z looz loz oz oll lz", "0:2-4 write, 0:21-23 read"),
    ];
    for (name, text, expected) in cases {
        let highlights = client.ask("documentHighlight", name, text);
        let shown = list(&highlights).iter().map(|it| {
            format!("{} {}", place(&it["range"]), if it["kind"] == 3 { "write" } else { "read" })
        });
        assert_eq!(Vec::from_iter(shown).join(", "), expected);
    }
}

#[test]
fn without_declarations_the_first_assignment_is_the_definition() {
    let mut client = Client::new();
    assert_eq!(
        places(&mut client, "definition", "a.omg", "rofl lol\nlol iz 1\nlmao ‸lol"),
        ["1:0-3"]
    );
    assert_eq!(places(&mut client, "definition", "a.ztoalc", "4\nprint ‸x\n\nx = 1"), ["3:0-1"]);
    let mut params = client.edit("a.omg", "lol iz 1\nrofl ‸lol");
    params["context"]["includeDeclaration"] = false.into();
    let references = client.request("textDocument/references", params).unwrap();
    assert_eq!(client.places(&references), ["a.omg 1:5-8"]);
}

#[test]
fn names_resolve_in_unfinished_text() {
    let mut client = Client::new();
    let text = "START WITH 1\nDEFINE x AND INITIALIZE\nDEFINE A FUNCTION NAMED f THE FOLLOWING \
                ARGUMENTS ARE ACCEPTED: a,, b\n{\nIF x IS TRUE\nPRINT f(a, x PLUS\nSET a TO ) x\n";
    let of_x = ["1:7-8", "4:3-4", "5:11-12", "6:11-12"];
    assert_eq!(places(&mut client, "references", "a.rilol", &at(text, "x")), of_x);
    assert_eq!(
        places(&mut client, "references", "a.rilol", &at(text, "a TO")),
        ["2:64-65", "5:8-9", "6:4-5"]
    );
    assert_eq!(places(&mut client, "definition", "a.rilol", &at(text, "f(")), ["2:24-25"]);
    assert_eq!(
        places(&mut client, "references", "a.omg", "rtfm\nlol iz\nwtf ‸lol"),
        ["1:0-3", "2:4-7"]
    );
}

#[test]
fn rename_reaches_past_a_mistake() {
    let mut client = Client::new();
    for (name, marked, new, expected) in [
        ("a.omg", "stfw ‸lol\nrolf lol w00t lol", "lool", "stfw lool\nrolf lool w00t lol"),
        ("a.ztoalc", "4\ny = x*x[x] + xx\n\n‸x = 1", "n", "4\ny = n*n[n] + xx\n\nn = 1"),
        (
            "a.rilol",
            "START WITH 1\nDEFINE ‸x\nPRINT x + x",
            "n",
            "START WITH 1\nDEFINE n\nPRINT n + n",
        ),
    ] {
        assert_eq!(
            rename(&mut client, name, marked, new),
            Ok(vec![(name.into(), expected.into())])
        );
    }
}

#[test]
fn rename_changes_exactly_the_uses_of_one_name() {
    let mut client = Client::new();
    let outer_total = SHOP
        .replace("E total", "E sum")
        .replace("S total", "S sum")
        .replace("add(total", "add(sum");
    let cases = [
        ("a.rilol", at(SHOP, "total, times"), "sum", outer_total),
        ("a.rilol", at(SHOP, "times=2"), "größe", SHOP.replace("times", "größe")),
        ("a.rilol", at(SHOP, "speak()\n["), "talk", SHOP.replace("speak", "talk")),
        ("a.rilol", at(SHOP, "Dog\n"), "Wolf", SHOP.replace("Dog", "Wolf")),
        (
            "a.omg",
            "LOL iz 1 lol\nrofl ‸lol w00t lol".into(),
            "loool",
            "loool iz 1 lol\nrofl loool w00t lol".into(),
        ),
        (
            "a.ztoalc",
            "4\nprint ‸print\nno print\nprint = 1".into(),
            "x",
            "4\nprint x\nno print\nx = 1".into(),
        ),
    ];
    for (name, marked, new, expected) in cases {
        assert_eq!(rename(&mut client, name, &marked, new), Ok(vec![(name.into(), expected)]));
    }
}

#[test]
fn rename_refuses_a_clash_or_a_name_that_is_not_legal() {
    let mut client = Client::new();
    let interpreted = "START WITH 1\nDEFINE ‸x\nPRINT INTERPRET (\"x\")";
    let indirect = format!("{}[add][0](1, times=3)", at(SHOP, "times=2"));
    let cases = [
        ("a.rilol", &at(SHOP, "rex,")[..], "add", "then `add` is defined twice in one block"),
        ("a.rilol", &at(SHOP, "total, times"), "amount", "that name is in use already"),
        ("a.rilol", &at(SHOP, "amount)"), "total", "that name is in use already"),
        ("a.rilol", &at(SHOP, "rex,"), "ABS", "that name is in use already"),
        ("a.rilol", &at(SHOP, "mood]"), "speak", "then `speak` is defined twice in one class"),
        ("a.rilol", &at(SHOP, "mood]"), "LENGTH", "a built-in member has that name"),
        ("a.rilol", &at(SHOP, "speak"), "__init__", "runs for a new object"),
        ("a.rilol", &at(SHOP, "rex,"), "PRINT", "it is a keyword"),
        ("a.rilol", &at(SHOP, "rex,"), "a b", "does not start with a digit"),
        ("a.rilol", &at(SHOP, "rex,"), "", "does not start with a digit"),
        ("a.rilol", &at(SHOP, "SELF.mood]"), "this", "a method's first parameter"),
        ("a.rilol", &at(SHOP, "ABS"), "size", "it is built in"),
        ("a.rilol", &at(SHOP, "ENDLOOP"), "x", "there is no defined name here to rename"),
        ("a.rilol", interpreted, "y", "`INTERPRET` may look it up"),
        ("a.rilol", &indirect, "n", "known only at run time"),
        ("a.omg", "lol iz 1\nlool iz ‸lol", "LOOL", "that name is in use already"),
        ("a.omg", "‸lol iz 1", "count", "`loool` and so on"),
        ("a.ztoalc", "4\ny = ‸x\n\nx = 1", "y", "that name is in use already"),
        ("a.ztoalc", "2\n‸x = 1", "input", "is not `input`"),
        ("a.lolz", "z l‸z looz", "b2", "a block has a number, and no name"),
    ];
    for (name, marked, new, reason) in cases {
        let refusal = rename(&mut client, name, marked, new).expect_err(reason);
        assert!(refusal.ends_with(reason), "{refusal}");
    }
}

const LAMP: &str = "\
START WITH 1.0
DEFINE total AND INITIALIZE IT TO 0
DEFINE A FUNCTION NAMED lamp. THE FOLLOWING ARGUMENTS ARE ACCEPTED: watts=40, **rest { RETURN watts }
DEFINE A FUNCTION NAMED keep. THE FOLLOWING ARGUMENTS ARE ACCEPTED: **settings { RETURN settings }
DEFINE A CLASS NAMED Bulb {
    DEFINE A INIT NAMED dim. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF, level {}
}
DEFINE A CLASS NAMED Room {
    DECLARE AN ATTRIBUTE light AND INITIALIZE IT TO lamp
    DECLARE AN ATTRIBUTE bulb AND SET ITS TYPE TO Bulb
    DEFINE A INIT NAMED dim. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF, **how {}
}
DEFINE room AND SET ITS TYPE TO Room
";

#[test]
fn rename_refuses_a_keyword_that_arrives_or_would_arrive_unseen() {
    let mut client = Client::new();
    for (old, new, code, reason) in [
        ("watts", "power", "lamp(**keep(watts=75))", "`**` may pass it on"),
        ("watts", "power", "lamp(**keep(power=75))", "`**` may pass it on"),
        ("watts", "power", "lamp(**{\"power\": 75})", "`**` may pass it as a keyword"),
        ("watts", "power", "lamp(power=75)", "in use already"),
        ("watts", "power", "[lamp][0](power=75)", "known only at run time"),
        ("watts", "power", "SET room.light TO keep\nroom.light(watts=75)", "only at run time"),
        ("level", "n", "SET room.bulb TO room\nroom.bulb.dim(level=1)", "only at run time"),
        ("total", "sum", "PRINT INTERPRET (\"sum\")", "`INTERPRET` may look it up"),
        (
            "total",
            "sum",
            "LOOP THE CODES FOR (key IN keep(total=1)) TIMES\nPRINT INTERPRET key\nENDLOOP",
            "`INTERPRET` may look it up",
        ),
    ] {
        let marked = LAMP.replacen(old, &format!("‸{old}"), 1) + code;
        let refusal = rename(&mut client, "a.rilol", &marked, new).expect_err(code);
        assert!(refusal.ends_with(reason), "{code}: {refusal}");
    }
}

#[test]
fn rename_leaves_alone_a_keyword_that_cannot_reach_the_parameter() {
    let mut client = Client::new();
    for (code, expected) in [
        ("keep(watts=lamp(watts=1))", "keep(watts=lamp(power=1))"),
        ("lamp(watts=1, **keep(shade=2))", "lamp(power=1, **keep(shade=2))"),
        ("room.dim(watts=1)", "room.dim(watts=1)"),
    ] {
        let marked = at(LAMP, "watts") + code;
        let expected = LAMP.replace("watts", "power") + expected;
        let renamed = rename(&mut client, "a.rilol", &marked, "power");
        assert_eq!(renamed, Ok(vec![("a.rilol".into(), expected)]));
    }
}

#[test]
fn names_are_followed_across_use_into_saved_and_unsaved_files() {
    let mut client = Client::new();
    client.save("lib.rilol", "DEFINE old\n");
    client.save("one.rilol", "START WITH 1\nUSE lib\nSET size TO 1\n");
    client.save("far/two.rilol", "START WITH 1\nUSE \"../lib.rilol\"\nDEFINE width\nPRINT size\n");
    client.save("stranger.rilol", "START WITH 1\nDEFINE size\n");
    client.edit("lib.rilol", "\nDEFINE size\n");
    let one = "START WITH 1\nUSE lib\nUSE new\nSET size TO fresh\n";
    client.edit("new.rilol", "DEFINE fresh AND INITIALIZE IT TO 1\n");

    assert_eq!(
        places(&mut client, "definition", "one.rilol", &at(one, "size")),
        ["lib.rilol 1:7-11"]
    );
    assert_eq!(
        places(&mut client, "definition", "one.rilol", &at(one, "fresh")),
        ["new.rilol 0:7-12"]
    );
    assert_eq!(
        places(&mut client, "definition", "one.rilol", &at(one, "lib")),
        ["lib.rilol 0:0-0"]
    );
    let all = ["far/two.rilol 3:6-10", "1:7-11", "one.rilol 3:4-8"];
    assert_eq!(places(&mut client, "references", "lib.rilol", "\nDEFINE ‸size\n"), all);

    let changed = rename(&mut client, "one.rilol", &at(one, "size"), "n").unwrap();
    assert_eq!(
        Vec::from_iter(changed.iter().map(|it| &it.0)),
        ["far/two.rilol", "lib.rilol", "one.rilol"]
    );
    assert!(changed.iter().all(|(_, text)| !text.contains("size")));
    let refusal = rename(&mut client, "one.rilol", &at(one, "size"), "width").unwrap_err();
    assert!(refusal.ends_with("`width` is defined twice in one block"), "{refusal}");
}

#[test]
fn files_may_use_each_other() {
    let mut client = Client::new();
    client.save("main.rilol", "START WITH 1\nDEFINE x\nUSE lib\nUSE main\n");
    assert_eq!(
        places(&mut client, "definition", "lib.rilol", "USE main\nSET ‸x TO 1"),
        ["main.rilol 1:7-8"]
    );
    assert_eq!(client.problems("lib.rilol"), [""; 0]);
}
