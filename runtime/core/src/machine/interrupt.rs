//! Stopping a computation from outside.
//!
//! Generated code compares its stack pointer with a limit at calls and in loops. To get a
//! thread's attention, another thread or a signal handler raises that limit above any address.

use std::cell::RefCell;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use super::{context, limits, thread};
use crate::{Error, ErrorKind, Result};

/// The most threads that can be interrupted at one time.
const MAX_THREADS: usize = 1024;

/// A way to a thread's stack limit that stays safe when the thread ends.
struct Doorbell {
    limit: AtomicPtr<AtomicUsize>,
    ringing: AtomicUsize,
}

static DOORBELLS: [Doorbell; MAX_THREADS] = [const {
    Doorbell {
        limit: AtomicPtr::new(ptr::null_mut()),
        ringing: AtomicUsize::new(0),
    }
}; MAX_THREADS];
static ALL_INTERRUPTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static OWN: RefCell<Option<Interrupter>> = const { RefCell::new(None) };
}

impl Doorbell {
    fn ring(&self) {
        self.ringing.fetch_add(1, SeqCst);
        // SAFETY: a thread clears the pointer, and waits until no one is ringing, before it ends.
        if let Some(limit) = unsafe { self.limit.load(SeqCst).as_ref() } {
            limit.store(usize::MAX, SeqCst);
        }
        self.ringing.fetch_sub(1, SeqCst);
    }
}

/// Stops the computations of one thread, from any thread.
#[derive(Clone, Default)]
pub struct Interrupter {
    interrupted: Arc<AtomicBool>,
    doorbell: Option<&'static Doorbell>,
}

impl Interrupter {
    /// That of the calling thread. It does nothing unless `run` started the thread.
    pub fn current() -> Interrupter {
        OWN.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Makes every poll on the thread fail as `interrupted`, until [`Interrupter::clear`].
    pub fn interrupt(&self) {
        self.interrupted.store(true, SeqCst);
        self.doorbell.into_iter().for_each(Doorbell::ring);
    }

    pub fn clear(&self) {
        self.interrupted.store(false, SeqCst);
    }
}

/// Makes every poll on every thread fail as `interrupted`, until [`clear_interrupt`]. A signal
/// handler may call this.
pub fn interrupt_all() {
    ALL_INTERRUPTED.store(true, SeqCst);
    DOORBELLS.iter().for_each(Doorbell::ring);
}

pub fn clear_interrupt() {
    ALL_INTERRUPTED.store(false, SeqCst);
}

/// Whether [`interrupt_all`] is in force.
pub fn is_interrupted() -> bool {
    ALL_INTERRUPTED.load(SeqCst)
}

pub(super) fn attach() {
    let limit = context::with(|context| ptr::from_ref(&context.stack_limit).cast_mut());
    let claim = |doorbell: &&Doorbell| {
        doorbell
            .limit
            .compare_exchange(ptr::null_mut(), limit, SeqCst, SeqCst)
            .is_ok()
    };
    OWN.set(Some(Interrupter {
        interrupted: Arc::default(),
        doorbell: DOORBELLS.iter().find(claim),
    }));
}

pub(super) fn detach() {
    if let Some(doorbell) = OWN.take().and_then(|own| own.doorbell) {
        doorbell.limit.store(ptr::null_mut(), SeqCst);
        while doorbell.ringing.load(SeqCst) > 0 {
            std::thread::yield_now();
        }
    }
}

/// Fails if the thread is interrupted, or is out of stack or memory. Every long loop calls this.
#[inline(always)]
pub fn poll() -> Result<()> {
    if thread::stack_pointer() >= context::with(|context| context.stack_limit.load(Relaxed)) {
        return Ok(());
    }
    attend()
}

#[cold]
pub(super) fn attend() -> Result<()> {
    attend_below(0)
}

/// Polls as if the stack were deeper by this many bytes.
pub(super) fn attend_below(extra: usize) -> Result<()> {
    let set_limit = |limit| context::with(|context| context.stack_limit.store(limit, SeqCst));
    // The limit is lowered before the flags are read, so that no ring is lost.
    let floor = thread::stack_floor();
    set_limit(floor);
    if is_interrupted()
        || OWN.with_borrow(|own| own.as_ref().is_some_and(|own| own.interrupted.load(SeqCst)))
    {
        set_limit(usize::MAX);
        return Err(Error::new(
            ErrorKind::Interrupted,
            "the computation was stopped.",
        ));
    }
    if thread::stack_pointer().saturating_sub(extra) < floor {
        let message =
            "calls are nested too deeply here; perhaps a recursion never reaches its base case.";
        return Err(Error::new(ErrorKind::Limit, message));
    }
    limits::reserve(0)
}
