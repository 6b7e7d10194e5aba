//! Values, memory, numbers and containers for compiled Disco programs.
//!
//! [`layout`] is the contract with generated code. [`machine`] holds the `unsafe` that honours
//! it; everything else is safe Rust over [`Value`].

mod data;
pub mod error;
pub mod layout;
#[allow(unsafe_code)]
pub mod machine;
pub mod memo;
pub mod number;
mod scalars_only;

use scalars_only::{hash, list, order};

pub use data::Side;
pub use error::{Error, ErrorKind, Result};
pub use layout::CellKind;
pub use machine::export::{Effect, Ownership, RuntimeFn};
pub use machine::value::Value;
pub use machine::{Code, Frozen, apply};
