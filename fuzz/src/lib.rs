//! What the fuzz targets share.

use esoc::{Checked, Language, NoFiles, Options, Output};

/// Checks `bytes` as a source file in `language`. No input may panic or hang.
pub fn check(language: &str, bytes: &[u8]) -> Checked {
    esoc::check("input", bytes, &options_for(language), &mut NoFiles)
}

/// The same, and then takes a program without errors through one of the later stages, where debug
/// assertions verify the IR after each pass.
pub fn check_and_compile(language: &str, bytes: &[u8]) {
    // Without a language or an extension, this tries to recognise the text.
    esoc::check("input", bytes, &Options::default(), &mut NoFiles);
    let (mut options, mut output) = (options_for(language), Output::Ir);
    match bytes.len() % 7 {
        0 => options.optimise = false,
        1 => options.debug = Some(".".into()),
        2 => options.tiny_pieces = true,
        3 => options.compat = true,
        4 => output = Output::Ast,
        5 => output = Output::Dot,
        _ => {}
    }
    let checked = esoc::check("input", bytes, &options, &mut NoFiles);
    if !checked.has_errors() {
        checked.compile(output).expect("a program without errors compiles");
    }
}

fn options_for(language: &str) -> Options {
    let mut options = Options::default();
    options.language = Some(Language::named(language).expect("a language"));
    options
}
