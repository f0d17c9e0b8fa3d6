//! Work on a large program's functions, spread over the processor's cores.

use std::sync::{LazyLock, mpsc};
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

fn pool_for(instructions: usize) -> Option<&'static ThreadPool> {
    (instructions >= WORTH_THREADS).then(|| POOL.as_ref()).flatten()
}

/// Maps `work` over the items, keeping their order. `instructions` is their total size.
pub fn map<T: Send, R: Send>(
    items: Vec<T>,
    instructions: usize,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    match pool_for(instructions) {
        Some(pool) => pool.install(|| items.into_par_iter().map(work).collect()),
        None => items.into_iter().map(work).collect(),
    }
}

/// The same for items that take time to make. Work on each starts while this thread makes the next.
pub fn map_as_made<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    instructions: usize,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let Some(pool) = pool_for(instructions) else { return items.map(work).collect() };
    let (sender, receiver) = mpsc::channel();
    pool.in_place_scope(|scope| {
        for (index, item) in items.enumerate() {
            let (sender, work) = (&sender, &work);
            scope.spawn(move |_| _ = sender.send((index, work(item))));
        }
    });
    let mut results = Vec::from_iter(receiver.try_iter());
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
