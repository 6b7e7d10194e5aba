//! The ANF of discoc, with its optimiser and reference counting.
