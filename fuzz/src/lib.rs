//! What the fuzz targets share.

/// The messages about `bytes` as a source file in `language`. No input may panic or hang.
pub fn check(language: &str, bytes: &[u8]) -> Vec<String> {
    esoc::check_bytes(language, bytes)
}

/// The same, and then takes a program without errors through one of the later stages, where debug
/// assertions verify the IR after each pass.
pub fn check_and_compile(language: &str, bytes: &[u8]) {
    const STAGES: [&[&str]; 7] = [
        &["--emit=ir"],
        &["--emit=ir", "-O0"],
        &["--emit=ir", "-g"],
        &["--emit=ir", "--tiny-pieces"],
        &["--emit=ir", "--compat"],
        &["--emit=ast"],
        &["--emit=dot"],
    ];
    // Without a language or an extension, this tries to recognise the text.
    esoc::check("input", bytes, &esoc::Options::default(), &mut esoc::NoFiles);
    if check(language, bytes).iter().any(|message| message.starts_with("error")) {
        return;
    }
    let flags = [&["--lang", language], STAGES[bytes.len() % STAGES.len()]].concat();
    let result = esoc::compile_bytes("input", bytes, &flags);
    // The other dialect may well find an error.
    assert!(result.is_ok() || flags.contains(&"--compat"), "{result:?}");
}
