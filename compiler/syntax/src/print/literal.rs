//! Prints literals.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use crate::ast::Literal;
use crate::literal::{CONTROL_LETTERS, CONTROL_NAMES};

const MAX_FRACTION_DIGITS: usize = 100;

pub fn in_term(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "■".into(),
        Literal::Bool(value) => if *value { "T" } else { "F" }.into(),
        Literal::Natural(value) => value.to_string(),
        Literal::Decimal(value) => decimal(value),
        Literal::Char(code) => char_literal(*code),
        Literal::String(codes) => quoted(codes, '"', |c| !c.is_control()),
    }
}

pub fn in_pattern(literal: &Literal) -> String {
    match literal {
        Literal::Bool(value) => value.to_string(),
        Literal::String(codes) => string_literal(codes),
        _ => in_term(literal),
    }
}

/// A character in quotes, written in ASCII.
pub fn char_literal(code: u32) -> String {
    quoted(&[code], '\'', |c| matches!(c, ' '..='~'))
}

/// A string in quotes, written in ASCII.
pub fn string_literal(codes: &[u32]) -> String {
    quoted(codes, '"', |c| matches!(c, ' '..='~'))
}

fn quoted(codes: &[u32], quote: char, is_plain: fn(char) -> bool) -> String {
    let mut text = String::from(quote);
    for (index, &code) in codes.iter().enumerate() {
        let next = codes.get(index + 1).and_then(|&next| char::from_u32(next));
        match char::from_u32(code) {
            Some(c) if c == quote || c == '\\' => text.extend(['\\', c]),
            Some(c) if is_plain(c) => text.push(c),
            _ => {
                let escape = match code as usize {
                    index @ 7..=13 => CONTROL_LETTERS[index - 7..][..1].to_owned(),
                    index @ 0..32 => CONTROL_NAMES[index].to_owned(),
                    127 => "DEL".to_owned(),
                    _ => code.to_string(),
                };
                let runs_on = (code > 127 && next.is_some_and(|next| next.is_ascii_digit()))
                    || (escape == "SO" && next == Some('H'));
                text.extend(["\\", &escape, if runs_on { "\\&" } else { "" }]);
            }
        }
    }
    text.push(quote);
    text
}

/// A number that is not negative, with the shortest prefix and repeating block.
pub fn decimal(value: &BigRational) -> String {
    let (whole, mut remainder) = value.numer().div_rem(value.denom());
    let (mut digits, mut remainders) = (String::new(), Vec::new());
    loop {
        if remainder.is_zero() {
            return format!("{whole}.{digits:0<1}");
        }
        if let Some(start) = remainders.iter().position(|earlier| *earlier == remainder) {
            return format!("{whole}.{}[{}]", &digits[..start], &digits[start..]);
        }
        if digits.len() == MAX_FRACTION_DIGITS {
            return format!("{whole}.{digits}...");
        }
        let (digit, next) = (&remainder * 10u8).div_rem(value.denom());
        digits += &digit.to_string();
        remainders.push(std::mem::replace(&mut remainder, next));
    }
}
