//! Modules, sessions and whole programs for discoc.
//!
//! This crate strings the passes together. It reads through [`Files`] and reports through
//! [`Output`], so the terminal, the web page and the tests all share one [`Session`].
#![allow(unused)]

mod files;
mod options;
mod output;
mod session;
mod table;

pub use files::{Disk, Files, Texts};
pub use options::Options;
pub use output::{Graph, Output, Recorder, TestResult};
pub use session::{COMMANDS, Command, Session, Status};
pub use table::{Alignment, Table};
