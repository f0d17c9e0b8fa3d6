//! Finds the library's name that a program's author was looking for.

use super::{Library, LibraryItem};

/// What other languages call some items, in upper case and without underscores.
const ALIASES: [(&str, &[&str]); 17] = [
    ("ARGS", &["ARGV"]),
    ("BIT_XOR", &["XOR"]),
    ("CODE_OF", &["ORD"]),
    ("FROM_CODE", &["CHR"]),
    ("INDEX_OF", &["INDEX"]),
    ("IS_LETTER", &["ISALPHA"]),
    ("LOOKUP", &["GET"]),
    ("PAD_LEFT", &["RJUST", "PADSTART", "ZFILL"]),
    ("PAD_RIGHT", &["LJUST", "PADEND"]),
    ("PARSE_FLOAT", &["ATOF"]),
    ("PARSE_INTEGER", &["PARSEINT", "ATOI"]),
    ("RANDOM", &["RANDINT"]),
    ("READ_FILE", &["OPEN"]),
    ("REVERSED", &["REVERSE"]),
    ("TO_BASE", &["BIN", "HEX"]),
    ("TRIM", &["STRIP"]),
    ("TYPE_OF", &["TYPE", "ISINSTANCE"]),
];

/// The item that `word` is the name of, in any letter case or in another language.
pub fn offer(word: &str) -> Option<(Library, LibraryItem)> {
    let plain = |name: &str| name.replace('_', "").to_ascii_uppercase();
    let word = plain(word);
    let alias = ALIASES.iter().find(|(_, aliases)| aliases.contains(&word.as_str()));
    let wanted = alias.map_or(word, |(name, _)| plain(name));
    let mut all = Library::all().flat_map(|library| library.items().map(move |it| (library, it)));
    all.find(|(_, item)| plain(item.name()) == wanted)
}

/// How to do what `word` does elsewhere, such as "write `BIT_XOR(a, b)`, after `USE BITS`".
pub fn advice(word: &str) -> Option<String> {
    let (library, item) = offer(word)?;
    Some(format!("write `{}`, after `USE {}`", item.form(), library.name()))
}

#[test]
fn each_alias_leads_to_its_item() {
    for (name, aliases) in ALIASES {
        assert!(aliases.iter().all(|alias| offer(alias).unwrap().1.name() == name));
    }
}
