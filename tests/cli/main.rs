//! Tests of the `discoc` binary, one module for each topic.

mod building;
mod command_line;
mod documentation;
mod endurance;
mod errors;
mod examples;
mod library;
mod fixtures;
mod limits;
mod manual;
mod modules;
mod oeis;
mod programs;
mod prompt;
mod properties;
mod support;
