//! The per-thread state that generated code reaches through the pinned register.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;

use super::Limits;
use crate::layout::{MAX_POOLED_WORDS, MEMO_COUNTERS};

/// See [`crate::layout::context`] for the meaning of the fields.
#[repr(C)]
pub struct Context {
    pub(crate) stack_limit: AtomicUsize,
    pub(crate) cold_result: Cell<u64>,
    pub(crate) cold_function: Cell<usize>,
    pub(crate) cold_arguments: [Cell<u64>; 2],
    pub(crate) cold_site: Cell<u64>,
    /// The stack pointer of the innermost `disco_enter`.
    pub(crate) handler: Cell<usize>,
    /// The site at which generated code last gave up.
    pub(crate) failed_site: Cell<u64>,
    /// Whether cells bypass the free lists, so that a memory checker sees each one.
    pub(crate) unpooled: Cell<bool>,
    /// The bytes that this thread's cells and tables take.
    pub(crate) memory_used: Cell<usize>,
    pub(crate) limits: Cell<Limits>,
    pub(crate) free_lists: [Cell<u64>; MAX_POOLED_WORDS + 1],
    pub(crate) memo_counters: [Cell<i64>; MEMO_COUNTERS],
}

thread_local! {
    static CONTEXT: Context = const {
        Context {
            stack_limit: AtomicUsize::new(0),
            cold_result: Cell::new(0),
            cold_function: Cell::new(0),
            cold_arguments: [const { Cell::new(0) }; 2],
            cold_site: Cell::new(0),
            handler: Cell::new(0),
            failed_site: Cell::new(0),
            unpooled: Cell::new(false),
            memory_used: Cell::new(0),
            limits: Cell::new(Limits::FALLBACK),
            free_lists: [const { Cell::new(0) }; MAX_POOLED_WORDS + 1],
            memo_counters: [const { Cell::new(0) }; MEMO_COUNTERS],
        }
    };
}

#[inline(always)]
pub(crate) fn with<T>(action: impl FnOnce(&Context) -> T) -> T {
    // Passing the action to `LocalKey::with` would keep a large one from being inlined.
    let context = CONTEXT.with(std::ptr::from_ref);
    // SAFETY: the context has no destructor, so it lives as long as this thread.
    action(unsafe { &*context })
}
