//! Values, memory, numbers and containers for compiled Disco programs.
