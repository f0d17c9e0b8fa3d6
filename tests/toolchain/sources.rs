//! Source files as people save them.

use crate::sandbox::{EXAMPLES, HELLO, Sandbox};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    for example in EXAMPLES {
        let mut sandbox = Sandbox::new();
        let text = String::from_utf8(sandbox.read(&format!("examples/{example}"))).unwrap();
        let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
        let forms = [
            ("clean", text.clone().into()),
            ("UTF-8 with a mark", marked.clone().into()),
            ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
            ("CRLF", windows.into()),
            ("CR", text.replace('\n', "\r").into()),
            ("no last line end", text.strip_suffix('\n').unwrap().into()),
            ("trailing blanks", text.replace('\n', " \t\u{A0}\n").into()),
        ];
        let mut clean = None;
        for (form, bytes) in forms {
            sandbox = sandbox.with(example, bytes);
            let executable = sandbox.sh(&format!("esoc {example} --deny-warnings -o -"));
            assert_eq!(executable.status, Some(0), "{example}, {form}: {executable:?}");
            assert!(*clean.get_or_insert(executable.clone()) == executable, "{example}, {form}");
        }
    }
}

#[test]
fn no_encoding_is_guessed() {
    let utf32 = |text: &str, to_bytes: fn(u32) -> [u8; 4]| {
        Vec::from_iter(text.chars().map(u32::from).flat_map(to_bytes))
    };
    // The bytes of this comment are ASCII, and LOLZ would take some of them for its own.
    let commented = format!("rofl 1 w00t {}\n", "\u{6C6F}".repeat(500));
    for text in
        ["rofl 65\n", "#!/bin/esoc\nlozozloololllzz", "\u{732B}\nlozozloololllzz", &commented]
    {
        let marked = format!("\u{FEFF}{text}");
        for bytes in [
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf32(text, u32::to_le_bytes),
            utf32(text, u32::to_be_bytes),
            utf32(&marked, u32::to_le_bytes),
            utf32(&marked, u32::to_be_bytes),
        ] {
            let sandbox = Sandbox::new().with("a", &bytes);
            for script in [
                "esoc a",
                "esoc a --lang lolz",
                "esoc assemble a --lang ztoalc",
                "esoc fmt a --lang omgrofl",
                r#"echo 'START WITH 1.0
USE "a"' | esoc check -"#,
            ] {
                let outcome = sandbox.fails(script, 1, "save the program as UTF-8");
                assert_eq!(outcome.stderr.matches("error").count(), 1, "{script}");
            }
            assert_eq!(sandbox.read("a"), bytes);
        }
    }
}

#[test]
fn a_stray_zero_is_harmless_in_a_comment() {
    let sandbox = Sandbox::new().with("a.omg", "rofl 65 w00t \0\n");
    assert_eq!(sandbox.ok("esoc run a.omg"), "A");
}

#[test]
fn a_legacy_code_page_is_harmless_in_a_comment_and_named_elsewhere() {
    let sandbox =
        Sandbox::new().with("a.omg", b"rofl 65 w00t caf\xE9\n").with("b.omg", b"rofl\xA065\n");
    assert_eq!(sandbox.ok("esoc run a.omg"), "A");
    sandbox.fails("esoc b.omg", 1, "encoding");
}

#[test]
fn the_language_comes_from_the_flag_then_the_extension_then_the_text() {
    let sandbox = Sandbox::new();
    for example in EXAMPLES {
        let listing = sandbox.ok(&format!("esoc examples/{example} --emit ast"));
        let shouted = example.to_uppercase();
        for script in [
            format!("cp examples/{example} {shouted}; esoc {shouted} --emit ast"),
            format!("cp examples/{example} a.txt; esoc a.txt --emit ast"),
            format!("esoc - --emit ast < examples/{example}"),
        ] {
            assert_eq!(sandbox.ok(&script), listing, "{script}");
        }
    }
    assert_eq!(sandbox.ok("cp hello.omg a.lolz; esoc run a.lolz --lang Omgrofl"), HELLO);
    sandbox.fails("echo 'Dear reader,' | esoc -", 1, "--lang");
    sandbox.fails("esoc - < /dev/null", 1, "--lang");
}

#[test]
fn a_binary_file_is_called_that() {
    let sandbox = Sandbox::new();
    sandbox.ok("esoc hello.omg");
    for name in ["a.omg", "a.lolz", "a.ztoalc", "a.rilol", "a.txt"] {
        let outcome = sandbox.fails(&format!("cp hello {name}; esoc {name}"), 1, "binary file");
        assert_eq!(outcome.stderr.matches("error").count(), 1);
    }
    let sandbox = sandbox.with("uses.rilol", "START WITH 1.0\nUSE a\n");
    sandbox.fails("esoc uses.rilol", 1, "binary file");
}

#[test]
fn every_example_is_recognised_from_its_text() {
    let script = r#"for file in examples/*.omg examples/*.lolz examples/*.ztoalc examples/*.rilol
        do test "$(esoc - --emit ast < $file)" = "$(esoc $file --emit ast)" || echo $file; done"#;
    assert_eq!(Sandbox::new().ok(script), "");
}

/// Reading the pipe a second time would wait for ever.
#[test]
fn a_used_file_is_read_only_once() {
    let sandbox = Sandbox::new().with("main.rilol", "START WITH 1.0\nUSE part\nUSE part\n");
    let script = "mkfifo part.rilol; echo 'PRINT 1' > part.rilol & esoc run main.rilol";
    assert_eq!(sandbox.ok(script), "1\n");
}

#[test]
fn a_file_is_used_once_under_all_its_names() {
    let uses = "USE part\nUSE hard\nUSE soft\nUSE \"./part.rilol\"\nUSE self\nUSE copy\n";
    let sandbox = Sandbox::new()
        .with("main.rilol", format!("START WITH 1.0\n{uses}PRINT 2\n"))
        .with("part.rilol", "PRINT 1\n");
    sandbox.ok("ln part.rilol hard.rilol; ln -s hard.rilol soft.rilol; ln main.rilol self.rilol
        cp part.rilol copy.rilol");
    for script in ["esoc run main.rilol", "esoc run - < main.rilol"] {
        assert_eq!(sandbox.ok(script), "1\n1\n2\n", "{script}");
    }
}
