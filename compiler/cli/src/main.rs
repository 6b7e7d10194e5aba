//! The `discoc` command.

fn main() {}
