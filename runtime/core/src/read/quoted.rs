//! Reads characters and strings, from just after the opening quote.

use super::Reading;
use crate::Value;
use crate::print::escape::{CONTROL_LETTERS, CONTROL_NAMES};

pub fn character(rest: &mut &str) -> Reading<Value> {
    let character = next(rest)?;
    *rest = rest
        .strip_prefix('\'')
        .ok_or("single quotes must hold exactly one character")?;
    Ok(character)
}

pub fn string(rest: &mut &str) -> Reading<Vec<Value>> {
    let mut characters = Vec::new();
    loop {
        *rest = rest.trim_start_matches("\\&");
        if let Some(after) = rest.strip_prefix('"') {
            *rest = after;
            return Ok(characters);
        }
        characters.push(next(rest)?);
    }
}

fn next(rest: &mut &str) -> Reading<Value> {
    let mut characters = rest.chars();
    let first = characters.next().ok_or("a closing quote is missing")?;
    let code;
    (code, *rest) = match first {
        '\\' => escape(characters.as_str()).ok_or("a `\\` does not start a known escape")?,
        plain => (plain.into(), characters.as_str()),
    };
    Ok(Value::small(code.into()))
}

/// The code that follows a backslash, and the text after it.
fn escape(text: &str) -> Option<(u32, &str)> {
    let mut characters = text.chars();
    match characters.next()? {
        own @ ('\\' | '\'' | '"') => Some((own.into(), characters.as_str())),
        '0'..='9' => numeric(text, 10),
        'x' | 'X' => numeric(characters.as_str(), 16),
        'o' | 'O' => numeric(characters.as_str(), 8),
        '^' => {
            let key = characters.next().filter(|key| ('@'..='_').contains(key))?;
            Some((u32::from(key) - u32::from('@'), characters.as_str()))
        }
        letter @ 'a'..='z' => Some((
            7 + CONTROL_LETTERS.find(letter)? as u32,
            characters.as_str(),
        )),
        _ => (0..)
            .zip(CONTROL_NAMES)
            .chain([(127, "DEL")])
            .filter_map(|(code, name)| Some((code, text.strip_prefix(name)?)))
            .min_by_key(|(_, rest)| rest.len()),
    }
}

fn numeric(text: &str, radix: u32) -> Option<(u32, &str)> {
    let rest = text.trim_start_matches(|digit: char| digit.is_digit(radix));
    let code = u32::from_str_radix(&text[..text.len() - rest.len()], radix).ok()?;
    (code <= char::MAX.into()).then_some((code, rest))
}
