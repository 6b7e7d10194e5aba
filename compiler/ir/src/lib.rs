//! The ANF of discoc, with its optimiser and reference counting.

mod anf;
mod builder;
mod program;

pub use anf::*;
pub use builder::Builder;
pub use program::{Constant, Global, Program};
