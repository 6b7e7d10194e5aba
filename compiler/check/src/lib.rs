//! Name resolution, type inference and coverage checking for discoc.
