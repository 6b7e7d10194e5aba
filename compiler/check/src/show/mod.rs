//! Printing checked programs.

mod types;
