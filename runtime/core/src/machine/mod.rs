//! The unsafe core: cells, the heap, and the way into and out of generated code.

pub mod call;
pub mod context;
pub mod export;
pub mod value;
