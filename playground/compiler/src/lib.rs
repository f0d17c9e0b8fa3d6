//! esoc's core as a WebAssembly module. The page writes a request into its memory, calls `answer`, and
//! reads the answer from there.

use std::sync::{Mutex, MutexGuard};

const RUNTIME: &[u8] = include_bytes!(env!("ESOC_RUNTIME_ARCHIVE"));

/// The request, and then in its place the answer's JSON; and the module that was compiled, if any.
static BUFFERS: Mutex<[Vec<u8>; 2]> = Mutex::new([Vec::new(), Vec::new()]);

fn buffers() -> MutexGuard<'static, [Vec<u8>; 2]> {
    BUFFERS.lock().expect("a panic ends the instance")
}

// Exporting a name is `unsafe` only because it could clash, and nothing else here has these.

#[unsafe(no_mangle)]
extern "C" fn make_room_for_request(length: usize) {
    *buffers() = [vec![0; length], Vec::new()];
}

#[unsafe(no_mangle)]
extern "C" fn answer() {
    let mut buffers = buffers();
    let (json, module) = esoc::playground::answer(&buffers[0], RUNTIME);
    *buffers = [json.into_bytes(), module];
}

#[unsafe(no_mangle)]
extern "C" fn buffer_start(index: usize) -> *mut u8 {
    buffers()[index].as_mut_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn buffer_length(index: usize) -> usize {
    buffers()[index].len()
}
