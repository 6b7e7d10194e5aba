//! Threads that run Disco code, on large stacks.

use std::cell::Cell;
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::{Limits, context, heap, interrupt, limits};

/// Stack beyond the limit, for the runtime and for functions that make no calls.
const MARGIN: usize = 8 << 20;

thread_local! {
    /// The address at which the thread's stack starts, and how far it may grow from there.
    static STACK: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Runs `body` on a new thread with these limits, and waits for it. A panic is passed on.
pub fn run<T: Send>(limits: Limits, body: impl FnOnce() -> T + Send) -> T {
    let outcome = thread::scope(|scope| spawn_scoped(scope, limits, body).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Starts a thread with these limits. It gets less stack if the system refuses that much.
pub fn spawn_scoped<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    limits: Limits,
    body: impl FnOnce() -> T + Send + 'scope,
) -> ScopedJoinHandle<'scope, T> {
    let body = Arc::new(Mutex::new(Some(body)));
    let mut stack = limits.stack.min(isize::MAX as usize / 2);
    loop {
        let body = Arc::clone(&body);
        let started = thread::Builder::new()
            .stack_size(stack + MARGIN)
            .spawn_scoped(scope, move || {
                let _running = Running::start(limits, stack);
                let body = body.lock().ok().and_then(|mut body| body.take());
                body.expect("only one thread starts")()
            });
        match started {
            Ok(handle) => return handle,
            Err(_) if stack > 0 => stack /= 2,
            Err(error) => {
                eprintln!("error[limit]: the system would not start a thread: {error}.");
                std::process::exit(1)
            }
        }
    }
}

/// Ties a thread's heap and its doorbell to its lifetime.
struct Running;

impl Running {
    fn start(limits: Limits, stack: usize) -> Running {
        STACK.set((stack_pointer(), stack));
        context::with(heap::start);
        interrupt::attach();
        limits::set_limits(limits);
        Running
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        interrupt::detach();
        crate::memo::clear();
        heap::retire();
    }
}

#[inline(always)]
pub(super) fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: this only reads a register.
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags))
    };
    pointer
}

/// The lowest address that the stack may reach; 0 on a thread that `run` did not start.
pub(super) fn stack_floor() -> usize {
    let (start, size) = STACK.get();
    start - size.min(limits::limits().stack)
}

/// Returns to the system the memory that a deep recursion touched.
pub(super) fn release_stack() {
    const KEPT: usize = 1 << 20;
    let (start, size) = STACK.get();
    let (low, high) = (
        (start - size).next_multiple_of(KEPT),
        (stack_pointer() - KEPT) / KEPT * KEPT,
    );
    if start != 0 && low < high {
        // SAFETY: the range is this thread's stack, well below the frames in use.
        unsafe { libc::madvise(low as *mut _, high - low, libc::MADV_DONTNEED) };
    }
}
