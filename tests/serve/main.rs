//! Tests of `discoc serve`, each on a server of its own on loopback.
//!
//! The tests of the page are in `browser.test.js`.

mod access;
mod limits;
mod results;
mod support;
