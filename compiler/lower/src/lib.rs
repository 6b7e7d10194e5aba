//! Monomorphisation and lowering to ANF for discoc.
//!
//! Input: the typed tree. Output: one ANF function for each instance of a definition that an
//! entry reaches, and one for each lambda that is used as a value.
//!
//! Lowering fixes the order of evaluation, the layout of values and the way patterns are tested,
//! and turns work on containers into loops. It leaves inlining, closure layout, memo tables and
//! reference counting to `discoc-ir`. A call in tail position is followed at once by its return.

mod analysis;
mod body;
mod call;
mod descriptor;
mod entry;
mod expr;
mod instance;
mod layout;
mod literal;
mod loops;
mod matching;
mod prim;
mod props;
mod raise;
mod specialize;
#[cfg(test)]
mod tests;
mod types;

use analysis::effect;

pub use descriptor::descriptor;
pub use entry::{Item, has_constants};
pub use instance::Lowerer;
