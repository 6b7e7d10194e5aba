//! Facts about functions that several passes need.

mod calls;
mod cfg;
mod liveness;
mod ranges;

pub(crate) use calls::{call_groups, referent, use_counts};
pub use cfg::Cfg;
pub use liveness::Liveness;
pub use ranges::{Range, Ranges};
