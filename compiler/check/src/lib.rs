//! Name resolution, type inference and coverage checking for discoc.

mod coverage;
mod prim;
mod scope;
mod show;
mod store;
mod tree;
mod types;
mod walk;

pub use coverage::{coverage_warnings, covers};
pub use prim::{Access, Prim};
pub use scope::Scope;
pub use store::{Def, DefId, Import, Module, ModuleId, Store, TypeDef, TypeDefId};
pub use tree::*;
pub use types::{Base, Container, Scheme, Type, TypeVar};
pub use walk::Child;

/// A name in the program. Cloning is O(1).
pub type Name = std::sync::Arc<str>;
