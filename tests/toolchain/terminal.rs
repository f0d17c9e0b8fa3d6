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
