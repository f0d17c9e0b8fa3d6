//! Linking inside this process and wholly in memory, with Wild.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{env, io};

use libwild::error::Result;
use libwild::{Args, FileSystem, FileType, InputFileData, Linker, OutputFileData, OutputOptions};
use rayon::ThreadPoolBuilder;

use super::{Job, OBJECT, RUNTIME};
use crate::diagnostic::Diagnostic;

/// As much as Wild has on its own main thread.
const STACK_SIZE: usize = 8 << 20;

pub fn link(job: Job) -> std::result::Result<Vec<u8>, Diagnostic> {
    let target = job.target;
    if let Some(name) = variables().next() {
        let cause = format!("the built-in linker would obey the variable {}", name.display());
        return Err(super::failure(target, cause).hint("remove it from the environment"));
    }
    run(job).map_err(|error| super::failure(target, error.to_string()))
}

/// The environment variables that are set and that Wild may obey. Some make it delete a folder,
/// start a program or exit, and it has no setting to ignore them.
pub fn variables() -> impl Iterator<Item = OsString> {
    // Windows ignores letter case in these names.
    let is_wilds =
        |name: &OsString| name.to_ascii_uppercase().as_encoded_bytes().starts_with(b"WILD_");
    env::vars_os().map(|(name, _)| name).filter(is_wilds)
}

fn run(job: Job) -> Result<Vec<u8>> {
    let mut words = vec!["wild"];
    words.extend(super::elf_arguments(&job));
    // Wild keeps every section of constants that it merges, even one that nothing uses.
    words.extend(["--no-identity-comment", "--no-string-merge"]);
    let mut arguments = Args::new(|| words.iter())?;
    arguments.parse(|| words.iter())?;

    let executable = Arc::new(OnceLock::new());
    let memory = Memory {
        object: Input(Arc::new(job.object.into())),
        runtime: Input(Arc::new(job.runtime)),
        executable: Arc::clone(&executable),
    };
    // Wild would use Rayon's global pool, whose threads take longer to start than a link does.
    let pool = ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_SIZE).build()?;
    pool.install(|| Linker::with_file_system(memory).run(&arguments).map(drop))?;
    let executable = Arc::into_inner(executable).and_then(OnceLock::into_inner);
    executable.ok_or_else(|| libwild::error!("the linker wrote nothing"))
}

/// A file system with two files to read and one to write.
struct Memory {
    object: Input,
    runtime: Input,
    executable: Arc<OnceLock<Vec<u8>>>,
}

#[derive(Clone, Debug)]
struct Input(Arc<Cow<'static, [u8]>>);

struct Output {
    bytes: Vec<u8>,
    destination: Arc<OnceLock<Vec<u8>>>,
}

impl Memory {
    fn input(&self, path: &Path) -> io::Result<&Input> {
        match path.file_name().and_then(|name| name.to_str()) {
            Some(OBJECT) => Ok(&self.object),
            Some(RUNTIME) => Ok(&self.runtime),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

impl FileSystem for Memory {
    type Input = Input;
    type Output = Output;

    fn open_input(&self, path: &Path, _: bool) -> Result<(Input, Option<Arc<File>>)> {
        Ok((self.input(path)?.clone(), None))
    }

    fn file_type(&self, path: &Path) -> Result<FileType> {
        Ok(self.input(path).map(|_| FileType::File)?)
    }

    fn canonicalize(&self, path: &Path) -> Result<PathBuf> {
        Ok(path.to_owned())
    }

    fn create_output(&self, _: Arc<Path>, options: OutputOptions) -> Result<Output> {
        let bytes = vec![0; usize::try_from(options.size)?];
        Ok(Output { bytes, destination: Arc::clone(&self.executable) })
    }

    // Wild moves an older output out of the way, and there never is one.
    fn rename_file(&self, _: &Path, _: &Path) -> Result {
        Ok(())
    }

    fn remove_file(&self, _: &Path) -> Result {
        Ok(())
    }

    // Only Wild's debugging options ask for further files.
    fn write_auxiliary(&self, _: &Path, _: &[u8]) -> Result {
        Ok(())
    }
}

impl InputFileData for Input {
    fn bytes(&self) -> &[u8] {
        &self.0
    }
}

impl OutputFileData for Output {
    fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    fn finish(self) -> Result {
        self.destination.set(self.bytes).map_err(|_| libwild::error!("the linker wrote twice"))
    }
}
