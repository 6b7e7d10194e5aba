//! How much a thread may use, and the account of its memory.

use std::sync::atomic::Ordering;

use super::context;
use crate::{Error, ErrorKind, Result};

const MEGABYTE: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes of stack. Only the part that is used takes memory.
    pub stack: usize,
    /// Bytes of values.
    pub memory: usize,
    /// The most bits in one integer.
    pub number_bits: u64,
}

impl Limits {
    /// For a thread that `run` did not start.
    pub(super) const FALLBACK: Limits = Limits {
        stack: 1024 * MEGABYTE,
        memory: 2048 * MEGABYTE,
        number_bits: 1 << 30,
    };
}

impl Default for Limits {
    /// Values may take half of the computer's memory, up to 8 GB. Under a cap on the address
    /// space, stack and values get a third of it each.
    fn default() -> Limits {
        let mut cap = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: libc::RLIM_INFINITY,
        };
        // SAFETY: both calls only report, the first into a valid `rlimit`.
        let physical = unsafe {
            libc::getrlimit(libc::RLIMIT_AS, &mut cap);
            libc::sysconf(libc::_SC_PHYS_PAGES).saturating_mul(libc::sysconf(libc::_SC_PAGESIZE))
        };
        let physical = usize::try_from(physical)
            .unwrap_or(usize::MAX)
            .min(group_cap());
        let third = (cap.rlim_cur / 3) as usize;
        Limits {
            stack: Limits::FALLBACK.stack.min(third).min(physical / 3),
            memory: (physical / 2).min(8192 * MEGABYTE).min(third),
            ..Limits::FALLBACK
        }
    }
}

/// The memory that a container allows, past which the system would kill the process.
fn group_cap() -> usize {
    let text = std::fs::read_to_string("/sys/fs/cgroup/memory.max").unwrap_or_default();
    text.trim().parse().unwrap_or(usize::MAX)
}

/// This thread's limits.
#[inline]
pub fn limits() -> Limits {
    context::with(|context| context.limits.get())
}

/// Changes this thread's limits. Its stack cannot outgrow the size that it started with.
pub fn set_limits(limits: Limits) {
    context::with(|context| context.limits.set(limits));
    request_poll();
}

/// The bytes that this thread's values take.
pub fn memory_used() -> usize {
    context::with(|context| context.memory_used.get())
}

/// Fails if this many more bytes would exceed the memory limit.
pub fn reserve(bytes: usize) -> Result<()> {
    if memory_used().saturating_add(bytes) <= limits().memory {
        return Ok(());
    }
    let limit = limits().memory / MEGABYTE;
    Err(Error::new(
        ErrorKind::Limit,
        format!("this needs more than the {limit} MB of memory that a program may use."),
    ))
}

/// Counts memory that is already taken. Going over the limit is reported by the next poll.
#[inline]
pub(crate) fn charge(bytes: usize) {
    context::with(|context| context.memory_used.set(context.memory_used.get() + bytes));
    if memory_used() > limits().memory {
        request_poll();
    }
}

#[inline]
pub(crate) fn refund(bytes: usize) {
    context::with(|context| {
        context
            .memory_used
            .set(context.memory_used.get().saturating_sub(bytes))
    });
}

fn request_poll() {
    context::with(|context| context.stack_limit.store(usize::MAX, Ordering::SeqCst));
}
