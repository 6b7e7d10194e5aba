//! Sequence look-up in the OEIS for compiled Disco programs.
