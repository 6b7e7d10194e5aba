//! Source places and diagnostics for discoc.
