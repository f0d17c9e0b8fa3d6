//! The readable forms in an editor.

use serde_json::json;

use crate::client::{Client, edited, list};

fn renamed(name: &str, marked: &str, new_name: &str) -> Result<String, String> {
    let mut client = Client::new();
    let mut place = client.edit(name, marked);
    place["newName"] = json!(new_name);
    let edit =
        client.request("textDocument/rename", place).map_err(|it| it["message"].to_string())?;
    Ok(client.changed(&edit).remove(0).1)
}

fn offers(name: &str, marked: &str) -> Vec<String> {
    let answer = Client::new().ask("completion", name, marked);
    let items = if answer["items"].is_array() { &answer["items"] } else { &answer };
    let labels =
        items.as_array().into_iter().flatten().map(|it| it["label"].as_str().unwrap().into());
    labels.collect()
}

fn formatted(name: &str, text: &str) -> String {
    let mut client = Client::new();
    let request = client.edit(name, text);
    edited(text, &client.request("textDocument/formatting", request).unwrap())
}

#[test]
fn mistakes_are_on_the_writers_lines() {
    let mut client = Client::new();
    client.edit("a.lolzasm", "(set n 1)\n(prnit n)");
    client.edit("a.ztoalcasm", "a:\ngoto b");
    for (name, message) in [("a.lolzasm", "unknown form"), ("a.ztoalcasm", "unknown label")] {
        let problems = client.diagnostics(name);
        assert!(problems[0]["message"].as_str().unwrap().contains(message), "{problems:?}");
        assert_eq!(problems[0]["range"]["start"]["line"], 1);
    }
}

#[test]
fn names_and_labels_are_renamed_apart() {
    let lolz = "(set set 1) ; set\n(print \"set\" se‸t";
    assert_eq!(renamed("a.lolzasm", lolz, "n").unwrap(), "(set n 1) ; set\n(print \"set\" n");
    assert!(renamed("a.lolzasm", lolz, "-1").unwrap_err().contains("no number"));

    let ztoalc = |label: &str, variable: &str| {
        format!("{label}:\n{variable} = 'x'\ngoto {label} unless {variable} # x")
    };
    let [at_label, at_variable] =
        [("x:", "‸x:"), ("x =", "‸x =")].map(|(a, b)| ztoalc("x", "x").replace(a, b));
    assert_eq!(renamed("a.ztoalcasm", &at_label, "y").unwrap(), ztoalc("y", "x"));
    assert_eq!(renamed("a.ztoalcasm", &at_variable, "y").unwrap(), ztoalc("x", "y"));
    assert!(renamed("a.ztoalcasm", "‸a:\nb:", "b").unwrap_err().contains("two labels"));
}

#[test]
fn a_label_leads_to_its_row_and_a_name_to_its_uses() {
    let mut client = Client::new();
    let definition = client.ask("definition", "a.ztoalcasm", "goto e‸nd\nend:");
    assert_eq!(client.places(&definition), ["a.ztoalcasm 1:0-3"]);
    assert_eq!(
        list(&client.ask("documentHighlight", "a.lolzasm", "(print ‸n) (set n (+ n 1))")).len(),
        3
    );
    let hover = client.ask("hover", "a.lolzasm", "(i‸f 1 2)").to_string();
    assert!(hover.contains("(if CONDITION THEN ELSE)"), "{hover}");
}

#[test]
fn completion_offers_what_can_stand_there() {
    assert!(offers("a.lolzasm", "(set count 1) (wh‸").contains(&"while".into()));
    assert_eq!(offers("a.lolzasm", "(set count 1) (print co‸)"), ["count"]);
    assert_eq!(offers("a.ztoalcasm", "again:\nn = 1\ngoto a‸"), ["again"]);
    assert_eq!(offers("a.ztoalcasm", "a:\ngoto a ‸"), ["if", "unless"]);
    assert_eq!(offers("a.ztoalcasm", "a:\nn = 1\ngoto a if ‸"), ["input", "n"]);
    for (name, marked) in
        [("a.lolzasm", "(print \"a‸\")"), ("a.ztoalcasm", "print \"a‸"), ("a.ztoalcasm", "# a‸")]
    {
        assert_eq!(offers(name, marked), [""; 0]);
    }
}

#[test]
fn both_forms_are_formatted() {
    let lolz = formatted("a.lolzasm", "( while  1 ; on\n(print  \"a\"\n \"b\" )\n\n\n   )");
    assert_eq!(lolz, "(while 1  ; on\n  (print \"a\"\n    \"b\")\n\n)\n");
    let ztoalc = formatted(
        "a.ztoalcasm",
        "# top\nn=[ 2 ]\n  a :\n# back\ngoto  a unless n[ 0 ]#why\nprint\"a  b\"",
    );
    assert_eq!(
        ztoalc,
        "# top\nn = [2]\na:\n  # back\n  goto a unless n[0]  #why\n  print \"a  b\"\n"
    );
}
