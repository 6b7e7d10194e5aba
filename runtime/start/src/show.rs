//! Prints a value on a line, however large it is.

use std::io::{self, Write};

use discoc_runtime::print::{self, Failure};
use discoc_runtime::ty::Descriptor;
use discoc_runtime::{Result, Value};

/// The most text that is held back before it is passed on.
const PIECE_BYTES: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As it would be written in a program.
    Literal,
    /// A string's bare characters.
    Raw,
}

/// A value as it would be written in a program.
pub fn text(value: &Value, descriptor: &Descriptor) -> Result<String> {
    print::to_string(descriptor, descriptor.root(), value)
}

/// Passes a value's text and a newline to `sink`, in pieces.
///
/// If an error arises on the way, a short value prints nothing, and a long one ends its line.
pub fn line(
    value: &Value,
    descriptor: &Descriptor,
    style: Style,
    sink: &mut dyn FnMut(&str) -> io::Result<()>,
) -> std::result::Result<(), Failure> {
    let mut pieces = Pieces {
        pending: Vec::new(),
        has_begun: false,
        sink,
    };
    let outcome = match style {
        Style::Literal => print::write(&mut pieces, descriptor, descriptor.root(), value),
        Style::Raw => print::write_raw(&mut pieces, value),
    };
    if outcome.is_ok() || pieces.has_begun {
        pieces.pending.push(b'\n');
        pieces.pass_on().map_err(Failure::Io)?;
    }
    outcome
}

struct Pieces<'a> {
    pending: Vec<u8>,
    has_begun: bool,
    sink: &'a mut dyn FnMut(&str) -> io::Result<()>,
}

impl Pieces<'_> {
    /// Passes on all whole characters.
    fn pass_on(&mut self) -> io::Result<()> {
        let text = self
            .pending
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid());
        (self.sink)(text)?;
        self.has_begun = true;
        self.pending.drain(..text.len());
        Ok(())
    }
}

impl Write for Pieces<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() >= PIECE_BYTES {
            self.pass_on()?;
        }
        let taken = bytes.len().min(PIECE_BYTES);
        self.pending.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
