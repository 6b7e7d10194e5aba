//! Links the object files of discoc with its embedded runtime.
