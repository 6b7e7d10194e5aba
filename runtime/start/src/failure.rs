//! Failures at run time, as diagnostics.

use discoc_diagnostics::{Diagnostic, Kind, Span};
use discoc_runtime::{Error, ErrorKind, machine};

use crate::{console, status};

/// A run-time error, with its place if it has one.
pub fn diagnostic(error: &Error) -> Diagnostic {
    let kind = match error.kind {
        ErrorKind::DivByZero => Kind::DivByZero,
        ErrorKind::NoMatch => Kind::NoMatch,
        ErrorKind::InfiniteLoop => Kind::InfiniteLoop,
        ErrorKind::Crash => Kind::Crash,
        ErrorKind::Overflow => Kind::Overflow,
        ErrorKind::Undefined => Kind::Undefined,
        ErrorKind::Limit => Kind::Limit,
        ErrorKind::Interrupted => Kind::Interrupted,
    };
    let mut diagnostic = Diagnostic::error(kind, &error.message);
    if let Some(span) = Span::from_site(error.site) {
        diagnostic = diagnostic.label(span, "");
    }
    match kind {
        Kind::Limit => diagnostic.help(
            "if the program is right, `--max-stack` allows deeper calls and `--max-memory` larger values.",
        ),
        _ => diagnostic,
    }
}

/// A run-time error that arose from the expression at `origin`.
///
/// The expression is shown if the error has no place, or one in another file such as a library.
pub fn diagnostic_at(error: &Error, origin: Span) -> Diagnostic {
    let diagnostic = diagnostic(error);
    match diagnostic.span() {
        None => diagnostic.label(origin, ""),
        Some(span) if span.file == origin.file => diagnostic,
        Some(_) => diagnostic.label(origin, "while evaluating this"),
    }
}

/// What a panic becomes.
pub fn internal_error(details: &str) -> Diagnostic {
    Diagnostic::error(
        Kind::Crash,
        "discoc hit an internal error; the fault is not in your program.",
    )
    .help(format!(
        "please report it, with your input and this: {details}"
    ))
}

/// Under `DISCOC_CHECK_LEAKS`, fails if this thread has cells that were never freed.
pub fn check_leaks() -> u8 {
    let wanted = std::env::var_os("DISCOC_CHECK_LEAKS").is_some();
    let leaked = if wanted { machine::live_cells() } else { 0 };
    if leaked == 0 {
        return status::SUCCESS;
    }
    let diagnostic = internal_error(&format!("{leaked} cells leaked"));
    console::report(&diagnostic, &Default::default(), false);
    status::FAILURE
}
