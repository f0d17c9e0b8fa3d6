//! What the fuzz targets share.

use std::thread;

/// As much stack as the compiler gives itself, which the nesting limit relies on.
const STACK_SIZE: usize = 512 << 20;

/// The messages about `bytes` as a source file in `language`. No input may panic or hang.
pub fn check(language: &str, bytes: &[u8]) -> Vec<String> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        builder.spawn_scoped(scope, || esoc::check_bytes(language, bytes)).unwrap().join().unwrap()
    })
}
