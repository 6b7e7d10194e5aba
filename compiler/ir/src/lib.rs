//! The ANF of discoc, with its optimiser and reference counting.
//!
//! Lowering adds [`Function`]s to a [`Program`]. A [`Pipeline`] then turns whatever some entry
//! points reach into a [`Unit`], ready for code generation; `pipeline.rs` lists the passes.

pub mod analysis;
mod anf;
mod builder;
mod closure;
mod edit;
mod memo;
mod optimize;
mod pipeline;
mod print;
mod program;
mod rc;
mod simplify;
mod verify;

pub use anf::*;
pub use builder::Builder;
pub use pipeline::{Options, Pipeline, Unit};
pub use program::{Constant, Global, Program};
