//! The values of number, character and string tokens.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Pow};

pub const MAX_NATURAL_DIGITS: usize = 1_000_000;
/// Lower, as reducing a fraction takes quadratic time.
pub const MAX_DECIMAL_DIGITS: usize = 10_000;

/// The names of the codes 0 to 32, in order.
pub const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// The letters that stand for the codes from 7 on.
pub const CONTROL_LETTERS: &str = "abtnvfr";

fn power_of_ten(exponent: usize) -> BigUint {
    BigUint::from(10u8).pow(exponent)
}

/// The value of some ASCII digits; 0 if there are none.
pub fn natural(digits: &str) -> BigUint {
    // The library's conversion is quadratic, so a long number is done by halves.
    if digits.len() <= 2000 {
        return digits.parse().unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    natural(high) * power_of_ten(low.len()) + natural(low)
}

/// The value of `whole.prefix[block]`.
pub fn decimal(text: &str) -> BigRational {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let (prefix, block) = fraction.split_once('[').unwrap_or((fraction, ""));
    let block = block.trim_end_matches(']');
    let scale = power_of_ten(prefix.len());
    let nines = if block.is_empty() {
        BigUint::one()
    } else {
        power_of_ten(block.len()) - 1u8
    };
    let numerator = (natural(whole) * &scale + natural(prefix)) * &nines + natural(block);
    BigRational::new(BigInt::from(numerator), BigInt::from(scale * nines))
}

/// The code points of the text between two quotes, or the place of a bad escape in it.
pub fn code_points(text: &str) -> Result<Vec<u32>, Range<usize>> {
    let mut codes = Vec::new();
    let mut offset = 0;
    while let Some(c) = text[offset..].chars().next() {
        let rest = &text[offset + c.len_utf8()..];
        if c != '\\' {
            codes.push(c as u32);
            offset += c.len_utf8();
        } else if rest.starts_with('&') {
            offset += 2;
        } else {
            let (code, length) = escape(rest);
            codes.push(code.ok_or(offset..offset + 1 + length)?);
            offset += 1 + length;
        }
    }
    Ok(codes)
}

/// The code that the text after a backslash starts with, if it is valid, and its length.
fn escape(text: &str) -> (Option<u32>, usize) {
    let Some(first) = text.chars().next() else {
        return (None, 0);
    };
    if let Some(index) = CONTROL_LETTERS.find(first) {
        return (Some(7 + index as u32), 1);
    }
    let numeric = |skip: usize, radix: u32| {
        let digits = text[skip..]
            .chars()
            .take_while(|c| c.is_digit(radix))
            .count();
        let code = u32::from_str_radix(&text[skip..skip + digits], radix).ok();
        (code.filter(|&code| code <= char::MAX as u32), skip + digits)
    };
    match (first, text.as_bytes().get(1)) {
        ('\\' | '\'' | '"', _) => (Some(first as u32), 1),
        ('0'..='9', _) => numeric(0, 10),
        ('x' | 'X', _) => numeric(1, 16),
        ('o' | 'O', _) => numeric(1, 8),
        ('^', Some(letter @ b'@'..=b'_')) => (Some(u32::from(letter - b'@')), 2),
        _ => (CONTROL_NAMES.into_iter().zip(0..).chain([("DEL", 127)]))
            .filter(|(name, _)| text.starts_with(name))
            .max_by_key(|(name, _)| name.len())
            .map_or((None, first.len_utf8()), |(name, code)| {
                (Some(code), name.len())
            }),
    }
}

/// Decodes the escapes of a string, and `\ ` for a space, in a path typed at the prompt.
pub fn unescape(text: &str) -> Option<String> {
    let mut path = String::new();
    let mut rest = text;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        path += plain;
        let (code, length) = match escaped.as_bytes().first() {
            Some(b' ') => (Some(' '), 1),
            Some(b'&') => (None, 1),
            _ => {
                let (code, length) = escape(escaped);
                (Some(char::from_u32(code?)?), length)
            }
        };
        path.extend(code);
        rest = &escaped[length..];
    }
    Some(path + rest)
}
