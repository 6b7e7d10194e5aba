//! The entry point of compiled Disco programs.
