//! Printing checked programs.

mod terms;
mod types;
