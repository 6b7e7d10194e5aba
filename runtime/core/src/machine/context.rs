//! The per-thread state that generated code reaches through the pinned register.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;

use crate::layout::{MAX_POOLED_WORDS, MEMO_COUNTERS};

/// See [`crate::layout::context`] for the meaning of the fields.
#[repr(C)]
pub struct Context {
    pub(crate) stack_limit: AtomicUsize,
    pub(crate) cold_result: Cell<u64>,
    /// The stack pointer of the innermost `disco_enter`.
    pub(crate) handler: Cell<usize>,
    /// The site at which generated code last gave up.
    pub(crate) failed_site: Cell<u64>,
    pub(crate) free_lists: [Cell<u64>; MAX_POOLED_WORDS + 1],
    pub(crate) memo_counters: [Cell<i64>; MEMO_COUNTERS],
}

thread_local! {
    static CONTEXT: Context = const {
        Context {
            stack_limit: AtomicUsize::new(0),
            cold_result: Cell::new(0),
            handler: Cell::new(0),
            failed_site: Cell::new(0),
            free_lists: [const { Cell::new(0) }; MAX_POOLED_WORDS + 1],
            memo_counters: [const { Cell::new(0) }; MEMO_COUNTERS],
        }
    };
}

#[inline(always)]
pub(crate) fn with<T>(action: impl FnOnce(&Context) -> T) -> T {
    CONTEXT.with(action)
}
