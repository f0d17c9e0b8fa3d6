//! Building a foreign runtime on first use, and keeping it.
//!
//! Most of these tests use a mock toolchain, whose "archive" is a line of text.

use crate::sandbox::Sandbox;
use crate::support::{repository, skip_without};

const FETCH: &str = "esoc --emit runtime --target riscv64-linux -o -";

const RUSTC: &str = r#"#!/bin/sh
case $1 in --version) echo "rustc 1.999.0" ;; *) dirname "$0" ;; esac
"#;

/// Counts its runs in `builds`, and runs the script `trouble` if there is one.
const CARGO: &str = r#"#!/bin/sh -e
sandbox=$(dirname "$0")/..
echo >> "$sandbox/builds"
test -f Cargo.toml -a -f Cargo.lock -a -f src/lib.rs
products=$CARGO_TARGET_DIR/riscv64gc-unknown-linux-gnu/runtime
mkdir -p "$products"
printf arch > "$products/libesoc_runtime.a"
test ! -f "$sandbox/trouble" || . "$sandbox/trouble"
echo ive >> "$products/libesoc_runtime.a"
"#;

/// A sandbox with the mock toolchain, unless this esoc carries the runtime and so builds nothing.
fn mocked() -> Option<Sandbox> {
    let sandbox = Sandbox::new()
        .with("mock/rustc", RUSTC)
        .with("mock/cargo", CARGO)
        .with("mock/lib/rustlib/riscv64gc-unknown-linux-gnu/lib/libcore-0.rlib", "");
    sandbox.ok("chmod +x mock/rustc mock/cargo");
    if option_env!("ESOC_EMBED_TARGETS").is_some() {
        skip_without("an esoc built without ESOC_EMBED_TARGETS");
        return None;
    }
    Some(sandbox)
}

fn with_mock(script: &str) -> String {
    format!("export PATH=\"$PWD/mock:$PATH\" ESOC_CACHE_DIR=cache\n{script}")
}

fn builds(sandbox: &Sandbox) -> usize {
    sandbox.read("builds").len()
}

#[test]
fn the_first_use_builds_and_says_so_and_the_second_is_silent() {
    let Some(sandbox) = mocked() else { return };
    let state = || sandbox.ok(&with_mock("esoc targets | grep riscv64"));
    assert_eq!(state(), "riscv64-linux   ready (builds its runtime on first use)\n");
    let first = sandbox.fails(&with_mock(FETCH), 0, "building the runtime for riscv64-linux");
    assert_eq!(first.stdout, b"archive\n");
    assert_eq!(sandbox.ok(&with_mock(&format!("{FETCH} 2>&1"))), "archive\n");
    assert_eq!((builds(&sandbox), &*state()), (1, "riscv64-linux   ready\n"));
}

#[test]
fn compiles_at_the_same_time_share_one_build() {
    let Some(sandbox) = mocked() else { return };
    let sandbox = sandbox.with("trouble", "sleep 1");
    let script = format!("for each in 1 2 3 4; do {FETCH} & done; wait");
    assert_eq!(sandbox.ok(&with_mock(&script)), "archive\n".repeat(4));
    assert_eq!(builds(&sandbox), 1);
}

#[test]
fn a_damaged_entry_is_built_again() {
    let Some(sandbox) = mocked() else { return };
    sandbox.ok(&with_mock(FETCH));
    for damage in ["sed -i s/arch/Arch/", "truncate -s -1", "truncate -s 0"] {
        let script = format!("{damage} cache/*.runtime; {FETCH}");
        assert_eq!(sandbox.ok(&with_mock(&script)), "archive\n");
    }
    assert_eq!(builds(&sandbox), 4);
}

#[test]
fn a_sound_entry_for_another_key_is_not_taken() {
    let Some(sandbox) = mocked() else { return };
    sandbox.ok(&with_mock(FETCH));
    let entry = sandbox.ok("printf cache/*.runtime");
    let checksum = blake3::keyed_hash(&[0; 32], b"stale");
    let sandbox = sandbox.with(&entry, [&b"stale"[..], checksum.as_bytes()].concat());
    assert_eq!(sandbox.ok(&with_mock(FETCH)), "archive\n");
}

#[test]
fn a_failed_or_interrupted_build_leaves_nothing_that_is_used() {
    let Some(sandbox) = mocked() else { return };
    let sandbox = sandbox.with("trouble", "echo 'no such crate' >&2; exit 1");
    sandbox.fails(&with_mock(FETCH), 1, "no such crate");
    let sandbox = sandbox.with("trouble", "kill -9 $PPID; exit 1");
    sandbox.fails(&with_mock(&format!("{FETCH} || exit")), 137, "");
    assert_eq!(sandbox.ok(&with_mock(&format!("rm trouble; {FETCH}"))), "archive\n");
    assert_eq!(sandbox.ok("find cache -mindepth 1 -type d"), "");
}

#[test]
fn what_is_missing_is_named() {
    let Some(sandbox) = mocked() else { return };
    let unwritable = with_mock(&format!("ESOC_CACHE_DIR=/dev/null/x {FETCH}"));
    sandbox.fails(&unwritable, 1, "set ESOC_CACHE_DIR");
    let state = sandbox.ok(&with_mock("ESOC_CACHE_DIR=/dev/null/x esoc targets | grep riscv64"));
    assert!(state.contains("needs ESOC_CACHE_DIR to name a folder"), "{state}");

    sandbox.ok("rm -r mock/lib; ln -s \"$(command -v esoc)\" \"$(command -v dirname)\" mock");
    let alone = "export PATH=$PWD/mock ESOC_CACHE_DIR=cache;";
    let advises = |advice| {
        sandbox.fails(&format!("{alone} {FETCH}"), 1, advice);
        assert!(sandbox.ok(&format!("{alone} esoc targets")).contains(advice));
    };
    advises("needs the source of Rust's library");
    sandbox.ok("touch mock/rustup");
    advises("needs `rustup target add riscv64gc-unknown-linux-gnu`");
    sandbox.ok("sed -i s/999/63/ mock/rustc");
    advises("or later (`rustup update`), then `rustup target add");
    sandbox.ok("rm mock/rustup");
    advises("or later (https://rustup.rs), then `rustup target add");
}

#[test]
fn a_real_build_inside_a_cargo_project_gives_the_same_executable() {
    let settings = "[build]\nrustflags = ['--broken']\nrustc-wrapper = 'false'\ntarget = 'none'
        [profile.release]\nopt-level = 0\npanic = 'unwind'\nlto = false\n";
    let sandbox = Sandbox::new()
        .with("Cargo.toml", "[workspace]\nmembers = ['missing']\n")
        .with(".cargo/config.toml", settings);
    if sandbox.has_target("riscv64-linux") {
        sandbox.ok("compile='esoc examples/pi.rilol --target riscv64-linux -o'
            $compile usual
            export RUSTFLAGS=--broken CARGO_TARGET_DIR=$PWD/theirs CARGO_PROFILE_RELEASE_DEBUG=2
            ESOC_CACHE_DIR='my cache' $compile here
            cmp usual here; test ! -e theirs");
    }
}

/// Installing esoc then fetches most of the crates that a first cross-compile needs.
#[test]
fn the_runtime_is_locked_to_crates_that_the_compiler_has_too() {
    let lock = |name| std::fs::read_to_string(repository(name)).unwrap();
    let (compiler, runtime) = (lock("Cargo.lock"), lock("runtime/Cargo.lock.in"));
    let checksums = Vec::from_iter(runtime.lines().filter(|line| line.starts_with("checksum")));
    assert!(!checksums.is_empty());
    for checksum in checksums {
        assert!(compiler.contains(checksum), "only the runtime has the crate with {checksum}");
    }
}
