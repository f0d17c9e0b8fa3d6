//! Helix, set up with the manual's own lines.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{PATIENCE, repository, run, skip_without};

const USERS_OWN: &str = r#"
[language-server.own]
command = "own-server"

[[language]]
name = "rust"
language-servers = ["own"]
"#;

#[test]
fn the_manuals_lines_fit_before_or_after_a_users_own() {
    if Command::new("hx").arg("--version").output().is_err() {
        return skip_without("Helix");
    }
    let manual = fs::read_to_string(repository("docs/editors.md")).unwrap();
    let setup = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("helix")).unwrap();
    for settings in [[USERS_OWN, setup], [setup, USERS_OWN]] {
        fs::write(folder.path().join("helix/languages.toml"), settings.concat()).unwrap();
        let ours = ["omgrofl", "lolz", "ztoalc", "rilolcode"].map(|language| (language, "esoc"));
        for (language, server) in ours.into_iter().chain([("rust", "own-server")]) {
            let mut helix = Command::new("hx");
            helix.current_dir(&folder).args(["--health", language]);
            helix.env("XDG_CONFIG_HOME", folder.path()).env("XDG_CACHE_HOME", folder.path());
            let outcome = run(&mut helix, b"", PATIENCE);
            let report = String::from_utf8_lossy(&outcome.stdout);
            assert!(
                report.contains(server) && outcome.stderr.is_empty(),
                "{language}: {outcome:?}"
            );
        }
    }
}
