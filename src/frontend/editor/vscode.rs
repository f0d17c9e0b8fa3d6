//! For the tests that keep the VS Code extension in step with the compiler.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::frontend::LANGUAGES;

fn read(path: &str) -> Value {
    let path = format!("{}/editors/vscode/{path}", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// The words in each `(?:a|b)` with which the grammar of `language` finds keywords.
pub fn keywords(language: &str) -> BTreeSet<String> {
    const SCOPES: [&str; 3] = ["keyword.", "support.type", "constant.language"];
    let grammar = read(&format!("syntaxes/{language}.json"));
    let (mut words, mut values) = (BTreeSet::new(), vec![&grammar]);
    while let Some(value) = values.pop() {
        values.extend(value.as_array().into_iter().flatten());
        values.extend(value.as_object().into_iter().flat_map(|object| object.values()));
        if let (Some(scope), Some(pattern)) = (value["name"].as_str(), value["match"].as_str())
            && SCOPES.iter().any(|known| scope.starts_with(known))
            && let Some((_, list)) = pattern.split_once("(?:")
        {
            words.extend(list.split(')').next().unwrap().split('|').map(String::from));
        }
    }
    words
}

#[test]
fn the_extension_has_the_compilers_version_languages_and_extensions() {
    let manifest = read("package.json");
    assert_eq!(manifest["version"], env!("CARGO_PKG_VERSION"));
    let entries = manifest["contributes"]["languages"].as_array().unwrap();
    assert_eq!(entries.len(), LANGUAGES.len());
    for (entry, language) in entries.iter().zip(&LANGUAGES) {
        assert_eq!(entry["id"], language.name);
        let extensions = language.extensions.iter().map(|extension| format!(".{extension}"));
        assert_eq!(entry["extensions"], Value::from_iter(extensions));
    }
}
