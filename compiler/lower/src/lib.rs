//! Monomorphisation and lowering to ANF for discoc.
