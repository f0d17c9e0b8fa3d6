//! Work on a large program's functions, spread over the processor's cores.

use std::sync::LazyLock;
use std::thread;

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Below this many instructions, starting threads takes longer than the work.
const WORTH_THREADS: usize = 10_000;

/// Much of the compiler is serial, so more threads would gain little, and each takes memory.
const MOST_THREADS: usize = 8;
const STACK_SIZE: usize = 16 << 20;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = thread::available_parallelism().ok()?.get().min(MOST_THREADS);
    ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build().ok()
});

/// Maps `work` over the items, keeping their order. `instructions` is their total size.
pub fn map<T: Send, R: Send>(
    items: Vec<T>,
    instructions: usize,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    match (instructions >= WORTH_THREADS).then(|| POOL.as_ref()).flatten() {
        Some(pool) => pool.install(|| items.into_par_iter().map(work).collect()),
        None => items.into_iter().map(work).collect(),
    }
}
