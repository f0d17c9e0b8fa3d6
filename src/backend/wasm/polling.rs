//! Makes a module that runs in a web page call that page now and then.
//!
//! The page's worker can only pass output on while it is called, and WebKit only ends a worker at such
//! a call. So whatever can take long *polls*: a loop, a recursion, and a routine whose time depends on
//! its operands. The other half is the runtime's `page.rs`.

use wasm_encoder::BlockType;

use super::translator::{Counters, Translator, at};
use crate::ir::Routine;

const POLL: &str = "esoc_poll";
const SEND_OUTPUT: &str = "esoc_send_output";
const CALL_COUNT: &str = "esoc_call_count";
pub const SYMBOLS: [&str; 3] = [POLL, SEND_OUTPUT, CALL_COUNT];

/// How many iterations, or calls, there are to each poll. It is a power of two.
const INTERVAL: i32 = 1024;

impl Translator<'_, '_> {
    /// Counting calls covers recursion, and loops that are each too short to poll.
    pub(super) fn poll_at_entry(&mut self, has_loops: bool) {
        let Some(Counters { calls, .. }) = self.counters else { return };
        if has_loops || self.function.callees().next().is_some() {
            let count = at(self.module.linker.index_of(CALL_COUNT));
            self.out().i32_const(0).i32_const(0).i32_load(count).i32_const(1).i32_add();
            self.out().local_tee(calls).i32_store(count).local_get(calls);
            self.poll_if_due();
        }
    }

    pub(super) fn poll_in_loop(&mut self) {
        let Some(Counters { iterations, .. }) = self.counters else { return };
        self.out().local_get(iterations).i32_const(1).i32_add().local_tee(iterations);
        self.poll_if_due();
    }

    pub(super) fn poll_before(&mut self, routine: Routine) {
        if self.counters.is_some() && routine.may_allocate() {
            self.poll();
        }
    }

    /// A poll cannot do this, since it moves the output's cursor, which a loop may keep in a local.
    /// After these routines the cursor is loaded again.
    pub(super) fn send_output_after(&mut self, routine: Routine) {
        if self.counters.is_some() && routine.uses_streams() {
            let send = self.module.linker.index_of(SEND_OUTPUT);
            self.out().call(send);
        }
    }

    /// Takes a count from the operand stack.
    fn poll_if_due(&mut self) {
        self.out().i32_const(INTERVAL - 1).i32_and().i32_eqz().if_(BlockType::Empty);
        self.poll();
        self.out().end();
    }

    fn poll(&mut self) {
        let (place, poll) = (self.module.polls, self.module.linker.index_of(POLL));
        self.module.polls += 1;
        self.out().i32_const(place).call(poll);
    }
}
