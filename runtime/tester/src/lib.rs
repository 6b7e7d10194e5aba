//! The property tester of compiled Disco programs.
