//! Between values and Rust's numbers.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::fraction::{self, parts};
use crate::Value;
use crate::layout::{SMALL_MAX, SMALL_MIN};

impl From<i64> for Value {
    #[inline(always)]
    fn from(integer: i64) -> Value {
        match integer {
            SMALL_MIN..=SMALL_MAX => Value::small(integer),
            _ => widened(integer.into()),
        }
    }
}

impl From<i128> for Value {
    #[inline(always)]
    fn from(integer: i128) -> Value {
        i64::try_from(integer).map_or_else(|_| widened(integer), Value::from)
    }
}

#[inline(never)]
fn widened(integer: i128) -> Value {
    Value::big(integer.into())
}

impl From<u64> for Value {
    #[inline(always)]
    fn from(natural: u64) -> Value {
        Value::from(i128::from(natural))
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(natural: usize) -> Value {
        Value::from(natural as u64)
    }
}

impl From<BigInt> for Value {
    #[inline]
    fn from(integer: BigInt) -> Value {
        match integer.to_i64() {
            Some(small @ SMALL_MIN..=SMALL_MAX) => Value::small(small),
            _ => Value::big(integer),
        }
    }
}

impl From<BigUint> for Value {
    #[inline]
    fn from(natural: BigUint) -> Value {
        BigInt::from(natural).into()
    }
}

/// An integer, without copying a big one.
#[inline]
pub(super) fn view(integer: &Value) -> Cow<'_, BigInt> {
    match integer.as_big() {
        Some(big) => Cow::Borrowed(big),
        None => Cow::Owned(integer.as_small().expect("the number is an integer").into()),
    }
}

/// The value must be an integer.
pub fn to_bigint(integer: &Value) -> BigInt {
    view(integer).into_owned()
}

pub fn to_rational(number: &Value) -> BigRational {
    let (numerator, denominator) = parts(number);
    BigRational::new_raw(to_bigint(numerator), to_bigint(denominator))
}

/// The rational must be in lowest terms, as those from `BigRational::new` are.
pub fn from_rational(rational: BigRational) -> Value {
    let (numerator, denominator) = rational.into_raw();
    fraction::from_reduced(numerator.into(), denominator.into())
}
