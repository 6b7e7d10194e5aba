//! Turns a panic inside the compiler into an error.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use discoc_diagnostics::Diagnostic;

/// Where the latest panic happened, on whichever thread.
static PLACE: Mutex<Option<String>> = Mutex::new(None);

/// Runs `body`, and gives an internal error if it panics.
///
/// The caller must not go on using whatever `body` may have left half-changed.
pub fn guard<T>(body: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    panic::catch_unwind(AssertUnwindSafe(body)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("panic");
        let place = PLACE.lock().ok().and_then(|mut place| place.take());
        discoc_start::internal_error(&match place {
            Some(place) => format!("{message} ({place})"),
            None => message.to_owned(),
        })
    })
}

/// Leaves it to [`guard`] to report panics, unless `RUST_BACKTRACE` asks for Rust's own account.
pub fn silence_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if let Ok(mut place) = PLACE.lock() {
            *place = info.location().map(ToString::to_string);
        }
        if std::env::var_os("RUST_BACKTRACE").is_some() {
            usual(info);
        }
    }));
}
