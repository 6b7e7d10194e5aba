//! Stops a computation that has used up its allowance.
//!
//! One thread looks at the watched threads every few milliseconds, so a guard costs its own
//! thread no system call. Time is a thread's own processor time wherever a busy machine must not
//! change a result.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use discoc_runtime::machine::Interrupter;
use discoc_runtime::{ErrorKind, Result};

const TICK: Duration = Duration::from_millis(4);

static WATCHED: Mutex<Vec<Arc<Watched>>> = Mutex::new(Vec::new());
static WANTED: Condvar = Condvar::new();

thread_local! {
    static OWN: RefCell<Option<Arc<Watched>>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub(crate) struct Allowance {
    pub(crate) cpu: Option<Duration>,
    pub(crate) deadline: Option<Instant>,
    /// The work is no longer wanted once the shared number is below this one.
    pub(crate) turn: Option<(Arc<AtomicU64>, u64)>,
}

/// An [`Allowance`] ran out.
pub(crate) struct Expired;

struct Watched {
    interrupter: Interrupter,
    clock: clock::ThreadClock,
    /// Outermost first.
    guards: Mutex<Vec<Guard>>,
}

struct Guard {
    allowance: Allowance,
    /// The thread's processor time when the watchdog first saw the guard.
    seen_at: Option<Duration>,
    expired: bool,
}

/// Runs `body` with this thread's guards in force.
pub(crate) fn watch<T>(body: impl FnOnce() -> T) -> T {
    struct Registration(Arc<Watched>);

    impl Drop for Registration {
        fn drop(&mut self) {
            OWN.set(None);
            lock(&WATCHED).retain(|watched| !Arc::ptr_eq(watched, &self.0));
        }
    }

    let watched = Arc::new(Watched {
        interrupter: Interrupter::current(),
        clock: clock::ThreadClock::current(),
        guards: Mutex::default(),
    });
    static STARTED: Once = Once::new();
    // If the system refuses a thread, tests still run, without time limits.
    STARTED.call_once(|| drop(std::thread::Builder::new().spawn(patrol)));
    OWN.set(Some(Arc::clone(&watched)));
    lock(&WATCHED).push(Arc::clone(&watched));
    WANTED.notify_one();
    let _registration = Registration(watched);
    body()
}

/// Runs `action`, interrupting it if the allowance runs out. Any other interruption, such as that
/// of an enclosing guard, stays an error.
pub(crate) fn guard<T>(
    allowance: Allowance,
    action: impl FnOnce() -> Result<T>,
) -> Result<std::result::Result<T, Expired>> {
    let Some(own) = OWN.with_borrow(Clone::clone) else {
        return action().map(Ok);
    };
    lock(&own.guards).push(Guard {
        allowance,
        seen_at: None,
        expired: false,
    });
    let result = action();
    let mut guards = lock(&own.guards);
    let expired = guards.pop().is_some_and(|guard| guard.expired)
        && !guards.iter().any(|outer| outer.expired);
    if expired {
        own.interrupter.clear();
    }
    match result {
        Err(error) if expired && error.kind == ErrorKind::Interrupted => Ok(Err(Expired)),
        result => result.map(Ok),
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn patrol() {
    loop {
        drop(WANTED.wait_while(lock(&WATCHED), |watched| watched.is_empty()));
        std::thread::sleep(TICK);
        lock(&WATCHED).iter().for_each(|watched| watched.inspect());
    }
}

impl Watched {
    fn inspect(&self) {
        let mut guards = lock(&self.guards);
        let (now, cpu_time) = (Instant::now(), self.clock.read());
        for guard in guards.iter_mut().filter(|guard| !guard.expired) {
            let used = cpu_time.saturating_sub(*guard.seen_at.get_or_insert(cpu_time));
            let Allowance {
                cpu,
                deadline,
                turn,
            } = &guard.allowance;
            guard.expired = cpu.is_some_and(|cpu| used >= cpu)
                || deadline.is_some_and(|deadline| now >= deadline)
                || turn
                    .as_ref()
                    .is_some_and(|(last, own)| last.load(Ordering::Relaxed) < *own);
            if guard.expired {
                self.interrupter.interrupt();
            }
        }
    }
}

#[allow(unsafe_code)]
mod clock {
    use std::time::Duration;

    /// The processor time of one thread, which any thread may read.
    pub(super) struct ThreadClock(libc::clockid_t);

    impl ThreadClock {
        pub(super) fn current() -> ThreadClock {
            let mut id = libc::CLOCK_MONOTONIC;
            // SAFETY: the calling thread is alive, and `id` is valid for the write.
            unsafe { libc::pthread_getcpuclockid(libc::pthread_self(), &mut id) };
            ThreadClock(id)
        }

        pub(super) fn read(&self) -> Duration {
            let mut time = libc::timespec {
                tv_sec: 0,
                tv_nsec: 0,
            };
            // SAFETY: `time` is valid for the write, and a stale id only makes the call fail.
            unsafe { libc::clock_gettime(self.0, &mut time) };
            Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
        }
    }
}

#[cfg(test)]
mod tests {
    use discoc_runtime::machine::{self, Limits};

    use super::*;

    fn spin() -> Result<()> {
        loop {
            machine::poll()?;
        }
    }

    #[test]
    fn only_the_guard_that_expired_catches_the_interruption() {
        let cpu = |millis| Allowance {
            cpu: Some(Duration::from_millis(millis)),
            ..Allowance::default()
        };
        machine::run(Limits::default(), || {
            watch(|| {
                let inner_expires = guard(cpu(60_000), || guard(cpu(1), spin));
                assert!(matches!(inner_expires, Ok(Ok(Err(Expired)))));
                let outer_expires = guard(cpu(1), || guard(cpu(60_000), spin));
                assert!(matches!(outer_expires, Ok(Err(Expired))));
                assert!(machine::poll().is_ok());
            });
        });
    }
}
