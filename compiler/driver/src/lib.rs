//! Modules, sessions and whole programs for discoc.
