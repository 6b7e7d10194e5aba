//! Decides the propositions of compiled Disco programs, and reports on them.
//!
//! Generated code builds the cells that [`prop`] describes. `decide` turns one into an outcome,
//! `search` tries the cases of a quantifier, and `domain` supplies them. `report` and `format`
//! put outcomes into words.

mod decide;
mod domain;
mod flags;
mod format;
mod outcome;
mod progress;
pub mod prop;
mod report;
mod run;
mod search;
mod show;
mod suite;
mod test;
mod watchdog;

pub use domain::Domain;
pub use flags::Flags;
pub use report::{Counts, Report};
pub use run::{Budget, run_at_prompt};
pub use suite::{Breakage, Halt, Suite, standalone};
pub use test::{Form, Shape, Test};
