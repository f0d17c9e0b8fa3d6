//! Calls the web page. Only a module that is compiled to run in one reaches any of this.

use core::cell::Cell;

use crate::os::Global;
use crate::output;

#[link(wasm_import_module = "playground")]
unsafe extern "C" {
    /// Says whether the page still holds output that it has not shown.
    #[link_name = "poll"]
    safe fn call_page(place: u32) -> bool;
}

/// While the page holds no output, it is called only so that it can end the program.
const POLLS_PER_IDLE_CALL: u32 = 64;

static POLLS_TO_SKIP: Global<Cell<u32>> = Global(Cell::new(0));

/// Generated code counts its calls here.
#[unsafe(export_name = "esoc_call_count")]
static CALL_COUNT: Global<Cell<u32>> = Global(Cell::new(0));

/// Each `place` in the program that polls has a number of its own.
#[unsafe(export_name = "esoc_poll")]
extern "C" fn poll(place: u32) {
    POLLS_TO_SKIP.set(match POLLS_TO_SKIP.get() {
        0 if call_page(place) => 0,
        0 => POLLS_PER_IDLE_CALL - 1,
        left => left - 1,
    });
}

#[unsafe(export_name = "esoc_send_output")]
extern "C" fn send_output() {
    output::flush();
    POLLS_TO_SKIP.set(0);
}
