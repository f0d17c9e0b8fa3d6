//! Headless Neovim, set up with the manual's own lines.

use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::support::{PATIENCE, repository, run, skip_without};

#[test]
fn neovim_gets_diagnostics_definition_rename_and_formatting() {
    let folder = TempDir::new().unwrap();
    let neovim = || {
        let esoc = std::path::Path::new(env!("CARGO_BIN_EXE_esoc")).parent().unwrap().to_owned();
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([esoc].into_iter().chain(env::split_paths(&path))).unwrap();
        let mut command = Command::new("nvim");
        command.current_dir(&folder).env("PATH", path).args(["--clean", "--headless"]);
        command.env("XDG_STATE_HOME", folder.path()).env("XDG_CACHE_HOME", folder.path());
        command
    };
    let version_check =
        neovim().args(["-c", "if has('nvim-0.11') | quit | else | cquit | endif"]).output();
    if !version_check.is_ok_and(|outcome| outcome.status.success()) {
        return skip_without("Neovim 0.11 or later");
    }

    let manual = fs::read_to_string(repository("docs/editors.md")).unwrap();
    let setup = manual.split("```lua").nth(1).unwrap().split("```").next().unwrap();
    fs::write(folder.path().join("init.lua"), setup).unwrap();
    let script = repository("tests/editor/neovim.lua");
    let outcome = run(neovim().args(["-u", "init.lua", "-l"]).arg(script), b"", PATIENCE);
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(0), &b"passed"[..]), "{outcome:?}");
}
