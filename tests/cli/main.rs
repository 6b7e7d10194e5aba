//! Tests of the `discoc` binary, one module for each topic.

#[allow(dead_code)]
mod support;
