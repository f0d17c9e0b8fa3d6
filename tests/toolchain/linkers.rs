//! Finding a linker that works, and keeping the environment from steering it.

use crate::sandbox::{HELLO, Sandbox};

#[test]
fn no_variable_of_a_linker_makes_esoc_touch_files() {
    let sandbox = Sandbox::new().with("kept/file", "mine").with("spy", "#!/bin/sh\n> ran\n");
    sandbox.ok("chmod +x spy");
    for variables in [
        "WILD_SAVE_DIR=kept",
        "WILD_SAVE_DIR=new WILD_SAVE_SKIP_LINKING=1",
        "WILD_SAVE_BASE=new",
        "WILD_REFERENCE_LINKER=./spy",
        "WILD_WRITE_LAYOUT=1 WILD_WRITE_TRACE=1 WILD_PERFETTO_OUT=new",
        "WILD_FILES_PER_GROUP=many",
    ] {
        let script = format!("export {variables}; esoc hello.omg; ./hello; esoc run - < hello.omg");
        assert_eq!(sandbox.ok(&script), HELLO.repeat(2), "{variables}");
    }
    if sandbox.has_target("s390x-linux") {
        sandbox.ok("LLD_REPRODUCE=$PWD/kept/file esoc hello.omg --target s390x-linux");
    }
    assert_eq!(sandbox.ok("ls kept; cat kept/file"), "file\nmine");
    assert_eq!(sandbox.added(), ["hello", "kept", "spy"]);
}

#[test]
fn lld_does_without_a_temporary_folder_and_says_when_it_is_missing() {
    let sandbox = Sandbox::new();
    if sandbox.has_target("s390x-linux") && sandbox.has("qemu-s390x") {
        let compile = "esoc hello.omg --target s390x-linux";
        sandbox.ok(compile);
        assert_eq!(sandbox.ok(&format!("TMPDIR=/dev/null/x {compile}; qemu-s390x hello")), HELLO);
        sandbox.fails(&format!("ESOC_LLD=gone {compile}"), 1, "cannot link for s390x-linux");
        sandbox.ok("mkdir cache; cp \"$ESOC_CACHE_DIR\"/s390x*.runtime cache || true");
        let bare = "env -i ESOC_CACHE_DIR=cache \"$(command -v esoc)\"";
        sandbox.fails(&format!("{bare} hello.omg --target s390x-linux"), 1, "package `lld`");
    }
}

#[test]
fn lld_14_links_for_macos_but_not_s390x_and_says_so() {
    let sandbox = Sandbox::new();
    let targets = ["aarch64-macos", "x86_64-macos", "s390x-linux"];
    if !sandbox.has("lld-14") || !targets.iter().all(|target| sandbox.has_target(target)) {
        return;
    }
    let esoc = "ESOC_LLD=$(command -v lld-14) esoc";
    for target in &targets[..2] {
        sandbox.ok(&format!("{esoc} examples/pi.rilol --target {target} -o {target}.exe"));
        assert!(sandbox.ok(&format!("{esoc} targets | grep {target}")).contains("ready"));
    }
    sandbox.fails(&format!("{esoc} hello.omg --target s390x-linux"), 1, "LLD 18 or later");
    assert!(sandbox.ok(&format!("{esoc} targets | grep s390x")).contains("LLD 18 or later"));
}

/// Runs `script` with only these `folders` on `PATH`, and a cache that has only the runtime.
fn on_path(folders: &[&str], script: &str) -> String {
    let path = Vec::from_iter(folders.iter().map(|folder| format!("$PWD/{folder}"))).join(":");
    format!("esoc=$(command -v esoc); export PATH={path} ESOC_CACHE_DIR=cache; {script}")
}

const LINK: &str = "$esoc hello.omg --target s390x-linux -o -";

/// A mock LLD, whose "executable" is the text `name`, and which starts only if `condition` holds.
fn mock_lld(name: &str, version: u32, condition: &str) -> String {
    format!(
        "#!/bin/sh\n{condition} || exit 127
        case $3 in --version) echo 'Mock LLD {version}.0.1' ;; *) printf {name} > program ;; esac"
    )
}

/// A sandbox whose folder `cache` has the runtime for s390x.
fn with_runtime() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    sandbox.has_target("s390x-linux").then(|| {
        sandbox.ok("esoc --emit runtime --target s390x-linux
            mkdir cache; cp \"$ESOC_CACHE_DIR\"/s390x*.runtime cache || true");
        sandbox
    })
}

#[test]
fn a_linker_that_does_not_start_or_is_too_old_gives_way_to_the_next() {
    let Some(sandbox) = with_runtime() else { return };
    let sandbox = sandbox
        .with("broken/lld", mock_lld("broken", 20, "false"))
        .with("old/lld", mock_lld("old", 17, "true"))
        .with("first/lld", mock_lld("first", 18, "test ! -e \"$0.broken\""))
        .with("second/ld.lld", mock_lld("second", 20, "true"));
    sandbox.ok("chmod +x broken/* old/* first/* second/*");
    let state = |folders| sandbox.ok(&on_path(folders, "$esoc targets"));
    assert!(state(&["broken", "old"]).contains("s390x-linux     needs the linker LLD 18"));

    let all = ["broken", "old", "first", "second"];
    sandbox.ok("rm cache/lld.path");
    assert_eq!(sandbox.ok(&on_path(&all, LINK)), "first");
    // The one that esoc has remembered stops working.
    assert_eq!(sandbox.ok(&on_path(&all, &format!("> first/lld.broken; {LINK}"))), "second");
}

#[test]
fn the_newest_linker_with_a_number_in_its_name_is_found() {
    let Some(sandbox) = with_runtime() else { return };
    let sandbox = sandbox
        .with("bin/lld", mock_lld("plain", 14, "true"))
        .with("bin/lld-18", mock_lld("older", 18, "true"))
        .with("bin/lld-19", mock_lld("newer", 19, "true"));
    sandbox.ok("chmod +x bin/*");
    assert_eq!(sandbox.ok(&on_path(&["bin"], LINK)), "newer");
}

#[test]
fn rusts_linker_is_told_where_its_libraries_are() {
    let Some(sandbox) = with_runtime() else { return };
    let rustc =
        "#!/bin/sh\ncase $1 in --version) echo rustc 1.999.0 ;; *) echo \"${0%/*/*}\" ;; esac";
    let finds_library = "test -f \"${LD_LIBRARY_PATH%%:*}/libLLVM\"";
    let sandbox = sandbox
        .with("rust/bin/rustc", rustc)
        .with("rust/bin/cargo", "")
        .with("rust/lib/libLLVM", "")
        .with("rust/lib/rustlib/host/bin/rust-lld", mock_lld("bundled", 22, finds_library));
    sandbox.ok("chmod +x rust/bin/* rust/lib/rustlib/host/bin/*");
    assert_eq!(sandbox.ok(&on_path(&["rust/bin"], &format!("{LINK}; {LINK}"))), "bundledbundled");
}
