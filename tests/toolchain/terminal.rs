//! `esoc run` on a real pseudo-terminal, which `script` provides.

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use crate::sandbox::Sandbox;

struct Terminal(Child);

impl Terminal {
    fn start(sandbox: &Sandbox, command: &str) -> Self {
        // The time limit turns a hang into a failure.
        let script = format!("TMPDIR=. exec timeout 300 script -qec 'exec {command}' /dev/null");
        let mut shell = sandbox.command(&script);
        Self(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
    }

    fn wait_for(&mut self, text: &str) {
        let mut screen = Vec::new();
        while !screen.ends_with(text.as_bytes()) {
            let count = self.0.stdout.as_mut().unwrap().take(1).read_to_end(&mut screen).unwrap();
            assert!(count > 0, "{text:?} never came; there was \"{}\"", screen.escape_ascii());
        }
    }

    fn press(&mut self, keys: &str) {
        self.0.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    fn status(mut self) -> Option<i32> {
        let _keyboard = self.0.stdin.take();
        self.0.wait().unwrap().code()
    }
}

#[test]
fn a_prompt_appears_before_the_read() {
    let sandbox = Sandbox::new().with("ask.omg", "rofl 63\nstfw lol\nlmao lol\nrofl lol\n");
    if sandbox.has("script") {
        let mut terminal = Terminal::start(&sandbox, "esoc run ask.omg");
        terminal.wait_for("?");
        terminal.press("a\n");
        terminal.wait_for("b");
        assert_eq!(terminal.status(), Some(0));
    }
}

#[test]
fn each_line_appears_at_once_and_ctrl_c_leaves_no_file() {
    let sandbox = Sandbox::new().with("spin.omg", "rofl 33\nrofl 10\nrtfm\nbrb\n");
    if sandbox.has("script") {
        let mut terminal = Terminal::start(&sandbox, "esoc run spin.omg");
        terminal.wait_for("!\r\n");
        terminal.press("\x03");
        assert_eq!(terminal.status(), Some(130));
        assert_eq!(sandbox.added(), ["spin.omg"]);
    }
}

#[test]
fn an_executable_is_not_dumped_on_a_terminal() {
    let sandbox = Sandbox::new();
    if sandbox.has("script") {
        let mut terminal = Terminal::start(&sandbox, "esoc hello.omg -o -");
        terminal.wait_for("garble the terminal");
        assert_eq!(terminal.status(), Some(1));
    }
}

#[test]
fn a_windows_console_gives_whole_lines_that_end_as_on_unix() {
    // This prompts, and then prints each byte plus 64: `1` as `q`, LF as `J` and CR as `M`.
    // It stops at a full stop, since Wine's console swallows Ctrl-Z.
    let shift = "rofl 63\nrtfm\nstfw lol\nwtf lol iz liek 46\ntldr\nbrb\n".to_owned()
        + &"lmao lol\n".repeat(64)
        + "rofl lol\nbrb\nrofl 33\n";
    let sandbox = Sandbox::new().with("shift.omg", shift);
    if sandbox.has_target("x86_64-windows") && sandbox.has("wine") && sandbox.has("script") {
        sandbox.ok("esoc shift.omg --target x86_64-windows");
        let mut terminal = Terminal::start(&sandbox, "sh -c \"wine shift.exe | tee seen\"");
        terminal.wait_for("?");
        for line in ["1".repeat(300), String::new(), "2".into()] {
            terminal.press(&format!("{line}\r"));
            terminal.wait_for("J");
        }
        terminal.press(".\r");
        terminal.wait_for("!");
        assert_eq!(terminal.status(), Some(0));
        assert_eq!(sandbox.ok("cat seen"), format!("?{}JJrJ!", "q".repeat(300)));
    }
}
