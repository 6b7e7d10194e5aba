//! How characters are spelled between quotes.

use std::fmt::Write;

/// The names of codes 0 to 32.
pub const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// The letters of codes 7 to 13.
pub const CONTROL_LETTERS: &str = "abtnvfr";

/// Appends a character. `previous` is the one before it, whose escape must not run into it.
pub fn write(code: u32, previous: Option<u32>, quote: char, out: &mut String) {
    const SHIFT_OUT: u32 = 14;
    let Some(character) = char::from_u32(code).filter(char::is_ascii) else {
        _ = write!(out, "\\{code}");
        return;
    };
    match (previous, character) {
        (Some(128..), '0'..='9') | (Some(SHIFT_OUT), 'H') => out.extend(['\\', '&', character]),
        _ if character == quote || character == '\\' => out.extend(['\\', character]),
        (_, ' '..='~') => out.push(character),
        (_, '\x07'..='\r') => out.extend(["\\", &CONTROL_LETTERS[code as usize - 7..][..1]]),
        (_, '\x7f') => out.push_str("\\DEL"),
        _ => out.extend(["\\", CONTROL_NAMES[code as usize]]),
    }
}
