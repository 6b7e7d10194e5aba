//! Arithmetic on integers of any size.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Zero;

use super::convert::view;
use super::{check_size, gcd as gcds, huge, require_natural};
use crate::{Result, Value};

#[inline(always)]
pub(super) fn smalls(a: &Value, b: &Value) -> Option<(i64, i64)> {
    a.as_small().zip(b.as_small())
}

/// The bits in an integer's magnitude.
#[inline]
pub fn bits(a: &Value) -> u64 {
    match a.as_small() {
        Some(small) => (64 - small.unsigned_abs().leading_zeros()).into(),
        None => view(a).bits(),
    }
}

#[inline]
pub(super) fn is_negative(a: &Value) -> bool {
    a.as_big()
        .map_or((a.word() as i64) < 0, |big| big.sign() == Sign::Minus)
}

#[inline]
pub(super) fn compare(a: &Value, b: &Value) -> Ordering {
    match (a.as_big(), b.as_big()) {
        (None, None) => (a.word() as i64).cmp(&(b.word() as i64)),
        (Some(a), None) => a.sign().cmp(&Sign::NoSign),
        (None, Some(b)) => Sign::NoSign.cmp(&b.sign()),
        (Some(a), Some(b)) => a.cmp(b),
    }
}

#[inline]
pub(super) fn neg(a: &Value) -> Value {
    a.as_small()
        .map_or_else(|| (-&*view(a)).into(), |small| (-small).into())
}

#[inline]
pub(super) fn add(a: &Value, b: &Value) -> Value {
    match (a.as_small(), b.as_small()) {
        (Some(a), Some(b)) => (a + b).into(),
        (Some(0), None) => b.clone(),
        (None, Some(0)) => a.clone(),
        _ => (&*view(a) + &*view(b)).into(),
    }
}

#[inline]
pub(super) fn sub(a: &Value, b: &Value) -> Value {
    smalls(a, b).map_or_else(|| (&*view(a) - &*view(b)).into(), |(a, b)| (a - b).into())
}

#[inline]
pub(super) fn mul(a: &Value, b: &Value) -> Result<Value> {
    match (a.as_small(), b.as_small()) {
        (Some(a), Some(b)) => Ok((i128::from(a) * i128::from(b)).into()),
        (Some(1), None) => Ok(b.clone()),
        (None, Some(1)) => Ok(a.clone()),
        _ => {
            check_size((bits(a) + bits(b)) as f64 - 1.0)?;
            let (a, b) = (view(a), view(b));
            Ok(BigInt::from_biguint(
                a.sign() * b.sign(),
                huge::mul(a.magnitude(), b.magnitude())?,
            )
            .into())
        }
    }
}

/// The floored quotient and the remainder. The divisor is not 0.
pub(super) fn div_mod(a: &Value, b: &Value) -> Result<(Value, Value)> {
    if let Some((a, b)) = smalls(a, b) {
        let (quotient, remainder) = a.div_mod_floor(&b);
        return Ok((quotient.into(), Value::small(remainder)));
    }
    let (a, b) = (view(a), view(b));
    let (quotient, remainder) = huge::div_rem(a.magnitude(), b.magnitude())?;
    let quotient = BigInt::from_biguint(a.sign() * b.sign(), quotient);
    let remainder = BigInt::from_biguint(a.sign(), remainder);
    if a.sign() == b.sign() || remainder.is_zero() {
        return Ok((quotient.into(), remainder.into()));
    }
    Ok(((quotient - 1u32).into(), (remainder + &*b).into()))
}

/// The divisor is not 0.
#[inline]
pub(super) fn floor_div(a: &Value, b: &Value) -> Result<Value> {
    match b.as_small() {
        Some(1) => Ok(a.clone()),
        Some(power @ 2..) if power.count_ones() == 1 && a.is_cell() => {
            Ok((&*view(a) >> power.trailing_zeros()).into())
        }
        _ if a.is_cell() && !is_negative(a) && !is_negative(b) => {
            Ok(huge::div(view(a).magnitude(), view(b).magnitude())?.into())
        }
        _ => Ok(div_mod(a, b)?.0),
    }
}

/// The divisor is not 0.
pub(super) fn modulo(a: &Value, b: &Value) -> Result<Value> {
    let (Some(big), Some(divisor)) = (a.as_big(), b.as_small()) else {
        return Ok(div_mod(a, b)?.1);
    };
    let magnitude = gcds::remainder(big.magnitude(), divisor.unsigned_abs()) as i64;
    let truncated = if big.sign() == Sign::Minus {
        -magnitude
    } else {
        magnitude
    };
    Ok(Value::small(truncated.mod_floor(&divisor)))
}

/// The greatest common divisor of two integers, which is never negative.
#[inline]
pub fn gcd(a: &Value, b: &Value) -> Result<Value> {
    match smalls(a, b) {
        Some((a, b)) => Ok(gcds::of_words(a.unsigned_abs(), b.unsigned_abs()).into()),
        None => Ok(gcds::of_naturals(view(a).magnitude(), view(b).magnitude())?.into()),
    }
}

/// The exponent is not negative.
pub(super) fn pow(base: &Value, exponent: &Value) -> Result<Value> {
    match (base.as_small(), exponent.as_small()) {
        (_, Some(0)) | (Some(1), _) => return Ok(Value::ONE),
        (Some(0), _) => return Ok(Value::ZERO),
        (Some(-1), _) => return Ok(Value::small(if view(exponent).is_odd() { -1 } else { 1 })),
        (Some(base), Some(exponent @ ..128)) => {
            if let Some(power) = base.checked_pow(exponent as u32) {
                return Ok(power.into());
            }
        }
        _ => {}
    }
    let exponent = exponent.as_small().map_or(u64::MAX, |small| small as u64);
    let size = base.as_small().map_or(bits(base) as f64, |small| {
        (small.unsigned_abs() as f64).log2()
    });
    check_size(size * exponent as f64)?;
    let base = view(base);
    let sign = if exponent % 2 == 1 {
        base.sign()
    } else {
        Sign::Plus
    };
    Ok(BigInt::from_biguint(sign, huge::pow(base.magnitude(), exponent)?).into())
}

/// The floor of the square root.
pub fn sqrt(n: &Value) -> Result<Value> {
    require_natural(n, "sqrt")?;
    match n.as_small() {
        Some(n) => {
            // The estimate is within one of the root.
            let root = (n as f64).sqrt() as i64 + 1;
            let root = root - i64::from(root * root > n);
            Ok(Value::small(root - i64::from(root * root > n)))
        }
        None => Ok(huge::sqrt(view(n).magnitude())?.into()),
    }
}
