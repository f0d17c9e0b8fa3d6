//! A folder to run shell commands in, with esoc on `PATH`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::support::{self, Outcome, PATIENCE, repository, skip_without};

/// What `hello.omg` prints.
pub const HELLO: &str = "Hello, World!\n";

/// An example in each language.
pub const EXAMPLES: [&str; 4] = ["sort.omg", "factors.lolz", "backwards.ztoalc", "pi.rilol"];

pub struct Sandbox(TempDir);

impl Sandbox {
    /// A new folder that holds `hello.omg`, and `examples` as a link.
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        std::os::unix::fs::symlink(repository("examples"), sandbox.path("examples")).unwrap();
        fs::copy(repository("examples/hello.omg"), sandbox.path("hello.omg")).unwrap();
        sandbox
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        // Through a shell, or a fork on another thread could hold a script open and so "busy".
        let mut writer = Command::new("sh");
        writer.args(["-c", r#"cat > "$0""#]).arg(self.path(name));
        assert_eq!(support::run(&mut writer, contents.as_ref(), PATIENCE).status, Some(0));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The files that the test has added, hidden ones too.
    pub fn added(&self) -> Vec<String> {
        let listing = self.ok("LC_ALL=C ls -A");
        let added = listing.lines().filter(|name| !["examples", "hello.omg"].contains(name));
        added.map(String::from).collect()
    }

    pub fn command(&self, script: &str) -> Command {
        let esoc = Path::new(env!("CARGO_BIN_EXE_esoc")).parent().unwrap().to_owned();
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([esoc].into_iter().chain(env::split_paths(&path))).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(&self.0).env("PATH", path).env("WINEDEBUG", "-all");
        if env::var_os("ESOC_CACHE_DIR").is_none() {
            shell.env("ESOC_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        }
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            shell.env_remove(variable);
        }
        shell
    }

    pub fn sh(&self, script: &str) -> Outcome {
        // A script may have to wait for another test to build a runtime, and then build its own.
        support::run(&mut self.command(script), b"", 3 * PATIENCE)
    }

    /// The output of a script that must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let outcome = self.sh(script);
        assert_eq!(outcome.status, Some(0), "{script}\n{outcome:?}");
        String::from_utf8_lossy(&outcome.stdout).into_owned()
    }

    /// Checks that a script ends with `status`, and says `words` on standard error.
    #[track_caller]
    pub fn fails(&self, script: &str, status: i32, words: &str) -> Outcome {
        let outcome = self.sh(script);
        let as_expected = outcome.status == Some(status) && outcome.stderr.contains(words);
        assert!(as_expected && !outcome.stderr.contains("panicked"), "{script}\n{outcome:?}");
        outcome
    }

    /// Whether `tool` is installed. If not, this says that the test is skipped.
    pub fn has(&self, tool: &str) -> bool {
        let found = self.sh(&format!("command -v '{tool}'")).status == Some(0);
        if !found {
            skip_without(tool);
        }
        found
    }

    /// Whether esoc can compile for `target`. If not, this says that the test is skipped.
    pub fn has_target(&self, target: &str) -> bool {
        let table = self.ok("esoc targets");
        let state = table.lines().find_map(|line| line.strip_prefix(target)).unwrap().trim();
        state.strip_prefix("needs ").inspect(|needed| skip_without(needed)).is_none()
    }
}
