//! The source loader: any bytes decode, and how a text was saved does not change its messages.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let messages = |bytes: &[u8]| {
        let checked = esoc_fuzz::check("omgrofl", bytes);
        Vec::from_iter(checked.diagnostics().iter().map(ToString::to_string))
    };
    let expected = messages(bytes);
    let Ok(text) = str::from_utf8(bytes) else { return };
    // These would make the original a marked, UTF-16 or CR file already.
    if text.contains(|c: char| c == '\u{FEFF}' || c.is_control() && c != '\n' && c != '\t') {
        return;
    }
    let marked = format!("\u{FEFF}{text}");
    let saved_forms: [Vec<u8>; 5] = [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ];
    for form in saved_forms {
        assert_eq!(messages(&form), expected);
    }
});
