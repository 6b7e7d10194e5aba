//! Turns counted ANF into machine code, with Cranelift.
//!
//! One emitter serves both back ends: [`Jit`] maps the code into this process, and [`object`]
//! writes it to an object file.

#[allow(unsafe_code)]
mod arena;
mod data;
mod emit;
mod jit;
mod object;
mod symbols;
mod target;
mod translate;

pub use jit::Jit;
pub use object::{clif, object};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether code may put cells on the free lists itself. If not, the runtime sees each one freed.
    pub pooled: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { pooled: true }
    }
}

/// A failure of the back end, such as running out of room for code.
#[derive(Debug)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<cranelift_module::ModuleError> for Error {
    fn from(error: cranelift_module::ModuleError) -> Error {
        Error(error.to_string())
    }
}
