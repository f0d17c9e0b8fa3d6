//! A stack that is large enough for the deepest program, whatever stack the caller has.
//!
//! Front ends recurse once for each level of nesting, and so does dropping their trees.

use std::io::ErrorKind;
use std::{mem, panic, thread};

use crate::diagnostic::Diagnostic;

/// A release build takes up to 40 MiB at the limit on nesting. Only the used part costs memory.
const SIZE: usize = if cfg!(debug_assertions) { 512 << 20 } else { 128 << 20 };

/// Runs `work` on a new thread with a large stack, or on this one if the platform has no threads.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    let mut work = Some(work);
    let mut run_once = || work.take().expect("it runs only once")();
    let joined = thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(SIZE).spawn_scoped(scope, &mut run_once);
        worker.map(|worker| worker.join())
    });
    match joined {
        Ok(result) => Ok(result.unwrap_or_else(|bug| panic::resume_unwind(bug))),
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(run_once()),
        Err(error) => {
            let message = format!("cannot reserve {} MiB of stack: {error}", SIZE >> 20);
            Err(Diagnostic::error(message).hint("raise the limit on memory (`ulimit -v`)"))
        }
    }
}

/// A deeply nested value, which is used and dropped only on the large stack.
pub struct Deep<T: Send>(Option<T>);

impl<T: Send> Deep<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }

    #[cfg(feature = "cli")]
    pub fn visit<R: Send>(
        &mut self,
        work: impl FnOnce(&mut T) -> R + Send,
    ) -> Result<R, Diagnostic> {
        run(|| work(self.0.as_mut().expect("only `consume` takes the value")))
    }

    pub fn consume<R: Send>(mut self, work: impl FnOnce(T) -> R + Send) -> Result<R, Diagnostic> {
        run(|| work(self.0.take().expect("only this takes the value")))
    }
}

impl<T: Send> Drop for Deep<T> {
    fn drop(&mut self) {
        if self.0.is_some() && run(|| self.0 = None).is_err() {
            // A leak is better than a stack overflow.
            mem::forget(self.0.take());
        }
    }
}
