//! The lexer, parser and printer of discoc.

pub mod ast;
mod operator;

/// The most that brackets, operators and applications may nest within one item.
pub const MAX_DEPTH: usize = 20_000;
