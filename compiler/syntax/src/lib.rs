//! The lexer, parser and printer of discoc.
