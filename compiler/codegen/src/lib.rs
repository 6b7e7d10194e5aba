//! The Cranelift back ends of discoc.
