//! Builds the runtime for the host, and for the targets in `ESOC_EMBED_TARGETS`, and lists those
//! archives and the runtime's source in `embedded.rs` for esoc to carry.
//!
//! Builds of esoc for several hosts can share their runtimes, one after another, by naming the same
//! absolute path in `ESOC_RUNTIME_BUILD_DIR`.

#[path = "src/toolchain/recipe.rs"]
mod recipe;
#[expect(dead_code, reason = "the compiler uses more of the table than this script does")]
#[path = "src/target.rs"]
mod target;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use recipe::Toolchain;
use target::Target;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// What the runtime is built from, within `runtime/`.
const RUNTIME_SOURCE: [&str; 3] = ["Cargo.toml.in", "Cargo.lock.in", "src"];

fn main() -> ExitCode {
    println!("cargo::rerun-if-env-changed=ESOC_EMBED_TARGETS");
    println!("cargo::rerun-if-env-changed=ESOC_RUNTIME_BUILD_DIR");
    if !cfg!(feature = "native") {
        return ExitCode::SUCCESS;
    }
    match embed() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot build esoc's runtime: {error}");
            ExitCode::FAILURE
        }
    }
}

fn embed() -> Result<()> {
    let out = path_in("OUT_DIR")?;
    let root = path_in("CARGO_MANIFEST_DIR")?.join("runtime");
    let mut files = Vec::new();
    for name in RUNTIME_SOURCE {
        println!("cargo::rerun-if-changed=runtime/{name}");
        read_tree(&root, name.to_owned(), &mut files)?;
    }
    files.sort();

    let mut code = String::from("const SOURCE: &[(&str, &[u8])] = &[\n");
    for (name, _) in &files {
        writeln!(code, "    ({name:?}, include_bytes!({:?})),", root.join(name))?;
    }
    code += "];\nconst ARCHIVES: &[(&str, &[u8])] = &[\n";

    let wanted = env::var("ESOC_EMBED_TARGETS").unwrap_or_default();
    let mut toolchains = Vec::from_iter(Toolchain::new(path_in("CARGO")?, path_in("RUSTC")?));
    if !wanted.is_empty() {
        toolchains.extend(Toolchain::on_path());
    }
    let folder = path_in("ESOC_RUNTIME_BUILD_DIR").unwrap_or_else(|_| out.join("runtime"));
    for (target, triple) in triples(&wanted, &toolchains)? {
        let toolchain = Toolchain::choose(&toolchains, &triple)
            .ok_or_else(|| format!("{target} needs `rustup target add {triple}`"))?;
        let files = files.iter().map(|(name, contents)| (name.as_str(), contents.as_slice()));
        let archive = out.join(format!("{target}.a"));
        fs::write(&archive, toolchain.build(target, &triple, files, &folder)?)?;
        writeln!(code, "    ({:?}, include_bytes!({archive:?})),", target.name())?;
    }
    code += "];\n";
    Ok(fs::write(out.join("embedded.rs"), code)?)
}

/// The targets to embed, each with the Rust triple to build it for.
fn triples(wanted: &str, toolchains: &[Toolchain]) -> Result<Vec<(Target, String)>> {
    let own_triple = env::var("TARGET")?;
    let host = Target::named(&own_triple).ok_or(format!("esoc does not run on {own_triple}"))?;
    let wanted = match wanted {
        "none" => return Ok(Vec::new()),
        "" => Vec::new(),
        "all" => Target::ALL.to_vec(),
        names => names
            .split(',')
            .map(|name| Target::named(name.trim()).ok_or(format!("unknown target `{name}`")))
            .collect::<std::result::Result<_, _>>()?,
    };
    // The `core` of esoc's own triple is sure to be installed, but only the usual triple gives the
    // very runtime that an esoc on another host would have.
    let is_usual =
        wanted.contains(&host) && Toolchain::choose(toolchains, host.rust_triple()).is_some();
    let host_triple = if is_usual { host.rust_triple().to_owned() } else { own_triple };
    let foreign = Target::ALL
        .into_iter()
        .filter(|target| *target != host && wanted.contains(target))
        .map(|target| (target, target.rust_triple().to_owned()));
    Ok([(host, host_triple)].into_iter().chain(foreign).collect())
}

/// Adds the file `name`, or every file below the folder `name`, to `files`.
fn read_tree(root: &Path, name: String, files: &mut Vec<(String, Vec<u8>)>) -> Result<()> {
    let path = root.join(&name);
    if path.is_file() {
        files.push((name, fs::read(path)?));
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let path = entry?.path();
        if let Some(child) = path.file_name()
            && (path.is_dir() || path.extension().is_some_and(|extension| extension == "rs"))
        {
            read_tree(root, format!("{name}/{}", child.display()), files)?;
        }
    }
    Ok(())
}

fn path_in(variable: &str) -> Result<PathBuf> {
    Ok(env::var_os(variable).ok_or(format!("Cargo did not set {variable}"))?.into())
}
