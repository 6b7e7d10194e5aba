//! Factorials and binomial coefficients.

use super::integer::{self, bits, is_negative};
use super::{check_size, require_natural};
use crate::{Result, Value, machine};

pub fn factorial(n: &Value) -> Result<Value> {
    require_natural(n, "!")?;
    let count = n.as_small().unwrap_or(i64::MAX);
    if count > 20 {
        check_size(count as f64 * (count as f64 / std::f64::consts::E).log2())?;
    }
    product_down_from(n, count)
}

pub fn choose(n: &Value, k: &Value) -> Result<Value> {
    require_natural(n, "choose")?;
    require_natural(k, "choose")?;
    let rest = integer::sub(n, k);
    if is_negative(&rest) {
        return Ok(Value::ZERO);
    }
    let fewer = if integer::compare(k, &rest).is_le() {
        k
    } else {
        &rest
    };
    let count = fewer.as_small().unwrap_or(i64::MAX);
    if let Some(small) = n.as_small().and_then(|n| small_binomial(n, count)) {
        return Ok(small.into());
    }
    check_size(count as f64 * bits(n) as f64)?;
    integer::floor_div(&product_down_from(n, count)?, &factorial(fewer)?)
}

fn small_binomial(n: i64, k: i64) -> Option<i64> {
    (0..k).try_fold(1i64, |so_far, taken| {
        Some(so_far.checked_mul(n - taken)? / (taken + 1))
    })
}

/// The ways to take groups of the sizes in a list from `n` things.
pub fn multinomial(n: &Value, sizes: &Value) -> Result<Value> {
    let (mut ways, mut left, mut sizes) = (Value::ONE, n.clone(), sizes.clone());
    while let Some(size) = sizes.fields().first().filter(|_| !ways.is_zero()) {
        machine::poll()?;
        ways = integer::mul(&ways, &choose(&left, size)?)?;
        left = integer::sub(&left, size);
        sizes = sizes.tail()?.clone();
    }
    Ok(ways)
}

/// `first · (first − 1) ⋯`, with `count` factors. Halving keeps the operands of like size.
fn product_down_from(first: &Value, count: i64) -> Result<Value> {
    let factor = |offset: i64| integer::sub(first, &Value::small(offset));
    if count <= 20 {
        return (0..count).try_fold(Value::ONE, |product, offset| {
            integer::mul(&product, &factor(offset))
        });
    }
    machine::poll()?;
    let half = count / 2;
    integer::mul(
        &product_down_from(first, half)?,
        &product_down_from(&factor(half), count - half)?,
    )
}
