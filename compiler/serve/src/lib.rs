//! The browser editor and REPL of discoc.
