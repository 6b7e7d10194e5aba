//! Tests of the whole crate, through its public functions.

mod errors;
mod limits;
mod modules;
mod round_trip;
mod terms;
mod text;

use discoc_diagnostics::FileId;

use crate::ast::Term;
use crate::{Parsed, parse_module, parse_term};

fn term(text: &str) -> Term {
    parse_term(FileId(0), text, 0, true).unwrap_or_else(|error| panic!("{text}: {}", error.message))
}

fn module(text: &str) -> Parsed {
    parse_module(FileId(0), text)
}

/// Checks that each text prints as the second of its pair.
#[track_caller]
fn assert_prints(cases: &[(&str, &str)]) {
    for (text, printed) in cases {
        assert_eq!(term(text).to_string(), *printed, "for {text}");
    }
}
