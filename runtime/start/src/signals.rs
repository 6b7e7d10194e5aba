//! Ctrl-C and closed pipes.

use discoc_runtime::machine;

use crate::status;

/// What Ctrl-C does while the last one is still unanswered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SecondInterrupt {
    /// For a session, whose definitions must survive an impatient user.
    IsTheSame,
    Exits,
}

/// Makes Ctrl-C stop every computation with an `interrupted` error.
pub fn catch_interrupts(second: SecondInterrupt) {
    extern "C" fn interrupt(_: libc::c_int) {
        machine::interrupt_all();
    }

    extern "C" fn interrupt_or_exit(_: libc::c_int) {
        if machine::is_interrupted() {
            // SAFETY: a signal handler may call `_exit`.
            unsafe { libc::_exit(status::INTERRUPTED.into()) };
        }
        machine::interrupt_all();
    }

    let handler: extern "C" fn(libc::c_int) = match second {
        SecondInterrupt::IsTheSame => interrupt,
        SecondInterrupt::Exits => interrupt_or_exit,
    };
    // SAFETY: the handlers touch only atomics, so they are safe at any moment.
    unsafe { libc::signal(libc::SIGINT, handler as libc::sighandler_t) };
}

/// Makes writing to a closed pipe an error and not a signal, as Rust's own `main` does.
pub(crate) fn ignore_closed_pipes() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}
