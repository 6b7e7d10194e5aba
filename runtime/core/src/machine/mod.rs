//! The unsafe core: cells, the heap, and the way into and out of generated code.

mod big;
pub mod call;
mod cell;
mod closure;
pub(crate) mod context;
pub mod export;
pub mod exports;
mod global;
mod heap;
mod interrupt;
mod lazy;
mod limits;
mod multiply;
mod reclaim;
mod thread;
pub mod value;

pub use call::Code;
pub use cell::UNIT;
pub use closure::{Native, apply};
pub use heap::set_pooled;
pub use interrupt::{Interrupter, clear_interrupt, interrupt_all, is_interrupted, poll};
pub use limits::{Limits, limits, memory_used, reserve, set_limits};
pub(crate) use limits::{charge, refund};
pub(crate) use multiply::add_multiple;
pub use reclaim::Frozen;
pub use thread::{run, spawn_scoped};

/// Frees every cell of this thread that is not frozen.
///
/// An error abandons frames along with the references that they own; this reclaims them. It must
/// be called only where the thread holds no [`crate::Value`] but small and frozen ones, and runs
/// no generated code.
pub fn recover() {
    crate::memo::clear();
    heap::sweep();
    thread::release_stack();
}

/// How many cells of this thread are neither free nor frozen, once the memo tables are emptied.
pub fn live_cells() -> usize {
    crate::memo::clear();
    heap::count_live()
}
