//! Guesses at what was meant.
//!
//! A *misreading* is text that parses otherwise than its author thought. It gets a message of its
//! own, since the types are beside the point. Other slips add advice to the usual message.

mod logic;
mod misreadings;
mod numbers;
mod values;
