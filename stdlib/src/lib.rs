//! The standard modules of Disco, as source text.
