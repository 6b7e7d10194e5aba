//! Arithmetic on numbers of which at least one is a fraction.
//!
//! Common factors are divided out before multiplying, as in Knuth, TAOCP 4.5.1, so the gcds are of
//! the smallest numbers possible. Word-sized parts never touch a bignum.

use std::cmp::Ordering;

use super::gcd::of_words;
use super::integer::{self, floor_div, gcd, smalls};
use crate::{CellKind, Result, Value};

/// A numerator and a positive denominator.
pub(super) type Parts<'a> = (&'a Value, &'a Value);

#[inline(always)]
pub(super) fn is_fraction(number: &Value) -> bool {
    number.kind() == Some(CellKind::Fraction)
}

#[inline(always)]
pub(super) fn parts(number: &Value) -> Parts<'_> {
    const ONE: &Value = &Value::ONE;
    match number.fields() {
        [numerator, denominator] => (numerator, denominator),
        _ => (number, ONE),
    }
}

/// The parts have no common factor, and the denominator is positive.
#[inline(always)]
pub(super) fn from_reduced(numerator: Value, denominator: Value) -> Value {
    if denominator.as_small() == Some(1) {
        return numerator;
    }
    Value::cell(CellKind::Fraction, [numerator, denominator])
}

#[inline(always)]
fn common(a: i64, b: i64) -> i64 {
    of_words(a.unsigned_abs(), b.unsigned_abs()) as i64
}

#[inline(always)]
fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

#[inline(always)]
pub(super) fn add<const SUBTRACT: bool>((a, b): Parts, (c, d): Parts) -> Result<Value> {
    let (Some((a, b)), Some((c, d))) = (smalls(a, b), smalls(c, d)) else {
        return add_big(
            (a, b),
            (c, d),
            if SUBTRACT { integer::sub } else { integer::add },
        );
    };
    let c = if SUBTRACT { -c } else { c };
    let shared = common(b, d);
    if shared == 1 {
        return Ok(from_reduced(
            (wide(a, d) + wide(c, b)).into(),
            wide(b, d).into(),
        ));
    }
    let rest = b / shared;
    let sum = wide(a, d / shared) + wide(c, rest);
    let (numerator, cancelled) = match i64::try_from(sum) {
        Ok(sum) => {
            let cancelled = common(sum, shared);
            (Value::from(sum / cancelled), cancelled)
        }
        Err(_) => {
            let cancelled = common((sum % i128::from(shared)) as i64, shared);
            (Value::from(sum / i128::from(cancelled)), cancelled)
        }
    };
    Ok(from_reduced(numerator, wide(rest, d / cancelled).into()))
}

#[inline(never)]
fn add_big((a, b): Parts, (c, d): Parts, combine: fn(&Value, &Value) -> Value) -> Result<Value> {
    let shared = gcd(b, d)?;
    let (left_rest, right_rest) = (floor_div(b, &shared)?, floor_div(d, &shared)?);
    let sum = combine(
        &integer::mul(a, &right_rest)?,
        &integer::mul(c, &left_rest)?,
    );
    let cancelled = gcd(&sum, &shared)?;
    let denominator = integer::mul(&left_rest, &floor_div(d, &cancelled)?)?;
    Ok(from_reduced(floor_div(&sum, &cancelled)?, denominator))
}

/// Either denominator may be negative, but not 0.
#[inline(always)]
pub(super) fn mul((a, b): Parts, (c, d): Parts) -> Result<Value> {
    let (Some((a, b)), Some((c, d))) = (smalls(a, b), smalls(c, d)) else {
        return mul_big((a, b), (c, d));
    };
    let cancel = |x: i64, y: i64| match common(x, y) {
        1 => (x, y),
        shared => (x / shared, y / shared),
    };
    let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
    let (numerator, denominator) = (wide(a, c), wide(b, d));
    Ok(from_reduced(
        (numerator * denominator.signum()).into(),
        denominator.abs().into(),
    ))
}

#[inline(never)]
fn mul_big((a, b): Parts, (c, d): Parts) -> Result<Value> {
    let (first, second) = (gcd(a, d)?, gcd(c, b)?);
    let numerator = integer::mul(&floor_div(a, &first)?, &floor_div(c, &second)?)?;
    let denominator = integer::mul(&floor_div(b, &second)?, &floor_div(d, &first)?)?;
    if integer::is_negative(&denominator) {
        return Ok(from_reduced(
            integer::neg(&numerator),
            integer::neg(&denominator),
        ));
    }
    Ok(from_reduced(numerator, denominator))
}

#[inline]
pub(super) fn compare((a, b): Parts, (c, d): Parts) -> Ordering {
    match (smalls(a, b), smalls(c, d)) {
        (Some((a, b)), Some((c, d))) => wide(a, d).cmp(&wide(c, b)),
        _ if integer::compare(b, d).is_eq() => integer::compare(a, c),
        _ => integer::compare(&integer::product(a, d), &integer::product(c, b)),
    }
}
