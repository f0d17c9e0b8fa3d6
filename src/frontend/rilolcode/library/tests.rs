use super::{Library, SOURCES};
use crate::frontend::{Dialect, Language};
use crate::ide;
use crate::source::Sources;

#[test]
fn the_manual_has_each_library_as_its_source_describes_it() {
    let page = include_str!("../../../../docs/rilolcode-libraries.md");
    for library in Library::all() {
        assert!(library.items().all(|item| item.meaning().ends_with('.')), "{}", library.name());
        let rows = library.items().map(|it| format!("| `{}` | {} |\n", it.form(), it.meaning()));
        let table = format!("| Name | Meaning |\n|---|---|\n{}\n", String::from_iter(rows));
        assert!(page.contains(&table), "the table of {} should be:\n{table}", library.name());
    }
}

#[test]
fn each_library_is_formatted() {
    let (language, dialect) = (Language::named("rilolcode"), Dialect { compat: false, eof: 0 });
    for (name, text) in SOURCES {
        let sources = &mut Sources::default();
        let formatted = ide::format(name.as_ref(), text.as_bytes(), language, dialect, sources);
        assert_eq!(str::from_utf8(&formatted.unwrap().bytes), Ok(text));
    }
}
