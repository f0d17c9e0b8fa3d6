//! Runs each `console` block of the README and the manual, and compares what it prints.
//!
//! A line that starts with `$ ` is a command. In the output, `...` stands for any text. A page's
//! blocks share a folder, which has the repository's `examples`.

use std::fs;

use crate::sandbox::Sandbox;
use crate::support::repository;

/// Programs that a page may use, and a machine may lack.
const OPTIONAL_TOOLS: [&str; 6] = ["dot", "gdb", "ld", "qemu-aarch64", "qemu-s390x", "wine"];

#[test]
fn the_commands_print_what_the_pages_show() {
    let manual = fs::read_dir(repository("docs")).unwrap().map(|file| file.unwrap().path());
    let pages = manual.filter(|file| file.extension().is_some_and(|extension| extension == "md"));
    let mut commands_run = 0;
    for page in pages.chain([repository("README.md")]) {
        let sandbox = Sandbox::new();
        for block in fs::read_to_string(&page).unwrap().split("```console").skip(1) {
            let block = block.split_once("\n```").unwrap().0;
            if !can_run(&sandbox, block) {
                continue;
            }
            for step in block.split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed = sandbox.sh(&format!("exec 2>&1; {command}")).stdout;
                let printed = String::from_utf8_lossy(&printed);
                // Only a first use says this.
                let lines = printed.lines().filter(|line| !line.starts_with("esoc: "));
                let printed = Vec::from_iter(lines).join("\n");
                let is_same = matches(shown.trim_end(), printed.trim_end());
                assert!(is_same, "{}: `{command}` printed\n{printed}", page.display());
                commands_run += 1;
            }
        }
    }
    assert!(commands_run > 0);
}

fn can_run(sandbox: &Sandbox, block: &str) -> bool {
    let words = Vec::from_iter(block.split_whitespace());
    words.array_windows().all(|&[before, word]| match before {
        "--target" => sandbox.has_target(word),
        "$" | "|" | "&&" if OPTIONAL_TOOLS.contains(&word) => sandbox.has(word),
        _ => true,
    })
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once("...") else { return pattern == text };
    text.strip_prefix(start).is_some_and(|text| {
        (0..=text.len()).filter_map(|skip| text.get(skip..)).any(|rest| matches(pattern, rest))
    })
}
