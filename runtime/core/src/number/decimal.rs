//! Numbers as decimal text. Long ones are split in halves, so the time is below quadratic.

use std::fmt::Write;

use num_bigint::BigUint;

use super::convert::to_natural;
use super::fraction::{is_fraction, parts};
use super::{bits, check_size, div, huge, neg, to_bigint};
use crate::{Result, Value, machine};

/// The digits that num-bigint converts in one go.
const CHUNK: usize = 600;

/// Appends the number, as in `-3/4`.
pub fn write(number: &Value, out: &mut String) -> Result<()> {
    let (numerator, denominator) = parts(number);
    write_integer(numerator, out)?;
    if is_fraction(number) {
        out.push('/');
        write_integer(denominator, out)?;
    }
    Ok(())
}

/// The number for an error message, or its length if it is too long for one.
pub fn abbreviate(number: &Value) -> String {
    let integer = |part: &Value| match bits(part) {
        ..=200 => to_bigint(part).to_string(),
        bits => format!(
            "<about {} digits>",
            (bits as f64 * std::f64::consts::LOG10_2).ceil()
        ),
    };
    match parts(number) {
        (numerator, denominator) if is_fraction(number) => {
            format!("{}/{}", integer(numerator), integer(denominator))
        }
        _ => integer(number),
    }
}

fn write_integer(integer: &Value, out: &mut String) -> Result<()> {
    let Some((negative, magnitude)) = integer.as_big() else {
        _ = write!(out, "{}", integer.as_small().unwrap_or_default());
        return Ok(());
    };
    if negative {
        out.push('-');
    }
    let digits = (bits(integer) as f64 * std::f64::consts::LOG10_2) as usize + 1;
    machine::reserve(3 * digits)?;
    let powers = powers_of_ten(digits)?;
    // The two largest powers are used too seldom to repay a reciprocal.
    let reused = powers.len().saturating_sub(2);
    let divisor = |(level, power)| huge::Divisor::new(power, level < reused);
    let divisors: Vec<_> = powers
        .into_iter()
        .enumerate()
        .map(divisor)
        .collect::<Result<_>>()?;
    write_digits(&to_natural(magnitude), &divisors, false, out)
}

/// 10 to the power `CHUNK`, squared again and again, enough to halve this many digits.
fn powers_of_ten(digits: usize) -> Result<Vec<BigUint>> {
    let mut powers: Vec<BigUint> = Vec::new();
    while CHUNK << powers.len() < digits {
        powers.push(match powers.last() {
            Some(last) => huge::mul(last, last)?,
            None => BigUint::from(10u32).pow(CHUNK as u32),
        });
    }
    Ok(powers)
}

fn write_digits(
    number: &BigUint,
    powers: &[huge::Divisor],
    padded: bool,
    out: &mut String,
) -> Result<()> {
    let Some((power, smaller)) = powers.split_last() else {
        _ = write!(
            out,
            "{number:0width$}",
            width = if padded { CHUNK } else { 1 }
        );
        return machine::poll();
    };
    if !padded && *number < power.value {
        return write_digits(number, smaller, false, out);
    }
    let (high, low) = power.divide(number)?;
    write_digits(&high, smaller, padded, out)?;
    write_digits(&low, smaller, true, out)
}

/// Reads what [`write`] writes, though a fraction need not be in lowest terms.
pub fn parse(text: &str) -> Result<Option<Value>> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (numerator, denominator) = unsigned.split_once('/').unwrap_or((unsigned, "1"));
    let (Some(numerator), Some(denominator)) =
        (parse_natural(numerator)?, parse_natural(denominator)?)
    else {
        return Ok(None);
    };
    let magnitude = div(&numerator, &denominator)?;
    Ok(Some(if text.starts_with('-') {
        neg(&magnitude)
    } else {
        magnitude
    }))
}

fn parse_natural(text: &str) -> Result<Option<Value>> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    check_size(text.len() as f64 * std::f64::consts::LOG2_10)?;
    Ok(Some(
        read_digits(text.as_bytes(), &powers_of_ten(text.len())?)?.into(),
    ))
}

fn read_digits(digits: &[u8], powers: &[BigUint]) -> Result<BigUint> {
    let Some((power, smaller)) = powers.split_last() else {
        return Ok(BigUint::parse_bytes(digits, 10).unwrap_or_default());
    };
    let (high, low) = digits.split_at(digits.len().saturating_sub(CHUNK << smaller.len()));
    Ok(huge::mul(&read_digits(high, smaller)?, power)? + read_digits(low, smaller)?)
}
