//! Prints values as their types direct, in the syntax that would read them back.

pub(crate) mod escape;
mod printer;

use std::io;

use crate::ty::{Descriptor, TypeId};
use crate::{Error, Result, Value, list, machine};
use printer::Printer;

/// Text is written in pieces of about this size, so a shorter value is written whole or not at all.
const PIECE_BYTES: usize = 1 << 16;

/// Why a value was not written in full.
#[derive(Debug)]
pub enum Failure {
    Runtime(Error),
    Io(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Runtime(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Io(error)
    }
}

/// Gives the text for a function value of the given type, or nothing for the usual `<A → B>`.
pub type FunctionText<'a> = dyn FnMut(TypeId, &Value) -> Result<Option<String>> + 'a;

/// Writes a value of any size, with no newline.
pub fn write(
    out: &mut dyn io::Write,
    types: &Descriptor,
    id: TypeId,
    value: &Value,
) -> std::result::Result<(), Failure> {
    let mut printer = Printer::new(types, id, value);
    while printer.advance()? {
        if printer.text.len() >= PIECE_BYTES {
            out.write_all(printer.text.as_bytes())?;
            printer.text.clear();
        }
    }
    Ok(out.write_all(printer.text.as_bytes())?)
}

/// Writes the characters of a string as they are, with no quotes and no newline.
pub fn write_raw(out: &mut dyn io::Write, string: &Value) -> std::result::Result<(), Failure> {
    let mut text = String::new();
    for character in list::whole(string) {
        text.push(list::to_char(&character?));
        if text.len() >= PIECE_BYTES {
            out.write_all(text.as_bytes())?;
            text.clear();
        }
    }
    Ok(out.write_all(text.as_bytes())?)
}

pub fn to_string(types: &Descriptor, id: TypeId, value: &Value) -> Result<String> {
    with_functions(types, id, value, &mut |_, _| Ok(None))
}

/// Like [`to_string`], with the caller's own text for function values.
pub fn with_functions(
    types: &Descriptor,
    id: TypeId,
    value: &Value,
    functions: &mut FunctionText,
) -> Result<String> {
    let mut printer = Printer::new(types, id, value);
    printer.functions = Some(functions);
    while printer.advance()? {
        machine::reserve(printer.text.capacity())?;
    }
    Ok(printer.text)
}

/// The value for a message: at most `width` characters, and then `…` if there is more.
pub fn abbreviated(types: &Descriptor, id: TypeId, value: &Value, width: usize) -> String {
    let mut printer = Printer::new(types, id, value);
    printer.brief = true;
    let (mut counted, mut characters) = (0, 0);
    while characters <= width {
        match printer.advance() {
            Ok(true) => characters += printer.text[counted..].chars().count(),
            Ok(false) => return printer.text,
            Err(_) => break,
        }
        counted = printer.text.len();
    }
    printer.text.chars().take(width).chain(['…']).collect()
}
