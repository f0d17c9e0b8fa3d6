//! Puts a module in a web page of one file, with the terminal that the playground has too.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

/// Joins JavaScript modules, each of which imports only from those before it.
macro_rules! script {
    ($($name:literal),*) => {
        String::from_iter(
            concat!($(include_str!(concat!("../../../web/", $name))),*)
                .split_inclusive('\n')
                .filter(|line| !line.starts_with("import ")),
        )
    };
}

pub fn holding(module: &[u8], title: &str) -> String {
    let worker = script!("kept-output.js", "held-output.js", "process.js", "page-worker.js");
    let program =
        json!({ "title": title, "worker": worker, "module": BASE64_STANDARD.encode(module) });
    let script = script!("kept-output.js", "screen.js", "terminal.js", "run.js", "page.js");
    // The title is the user's text, so it goes in last, and can neither end its element nor start a comment.
    include_str!("../../../web/page.html")
        .replace("/* STYLE */", include_str!("../../../web/terminal.css"))
        .replace("/* SCRIPT */", &script)
        .replace("/* PROGRAM */", &program.to_string().replace('<', "\\u003c"))
}
