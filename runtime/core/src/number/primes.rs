//! Primality and factoring.
//!
//! num-prime does whatever is sure to be quick. It cannot be interrupted, so the longer searches
//! are written here.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_prime::{PrimalityTestConfig, nt_funcs};
use num_traits::{One, Zero};

use super::convert::{magnitude, to_natural};
use super::{abbreviate, huge, integer};
use crate::{Error, ErrorKind, Result, Value, machine};

/// Up to this size a Baillie-PSW test takes a fraction of a second.
const QUICK_TEST_BITS: u64 = 4096;
const TRIAL_DIVISORS: u64 = 1000;

pub fn is_prime(n: &Value) -> Result<bool> {
    match n.as_small() {
        _ if integer::is_negative(n) => Ok(false),
        Some(small) => Ok(nt_funcs::is_prime64(small as u64)),
        None => is_prime_natural(&to_natural(&magnitude(n))),
    }
}

fn is_prime_natural(n: &BigUint) -> Result<bool> {
    if n.bits() <= QUICK_TEST_BITS {
        return Ok(nt_funcs::is_prime(n, Some(PrimalityTestConfig::bpsw())).probably());
    }
    if (2..TRIAL_DIVISORS).any(|divisor| (n % divisor).is_zero()) {
        return Ok(false);
    }
    // Base 2 comes last, as composite Mersenne and Fermat numbers pass it.
    for base in [3u32, 5, 7, 11, 13, 17, 19, 2] {
        if !passes_miller_rabin(n, &base.into())? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn mul_mod(a: &BigUint, b: &BigUint, modulus: &BigUint) -> Result<BigUint> {
    machine::poll()?;
    Ok(huge::div_rem(&huge::mul(a, b)?, modulus)?.1)
}

fn passes_miller_rabin(n: &BigUint, base: &BigUint) -> Result<bool> {
    let last = n - 1u32;
    let twos = last.trailing_zeros().unwrap_or(0);
    let mut power = BigUint::one();
    for bit in (1..last.bits()).rev() {
        power = mul_mod(&power, &power, n)?;
        if last.bit(bit) {
            power = mul_mod(&power, base, n)?;
        }
        if bit == twos && power.is_one() || bit <= twos && power == last {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Each prime factor with its exponent, in ascending order.
pub fn factors(n: &Value) -> Result<Vec<(Value, Value)>> {
    if n.is_zero() || integer::is_negative(n) {
        return Err(Error::new(
            ErrorKind::Crash,
            format!("{} has no prime factorization!", abbreviate(n)),
        ));
    }
    if let Some(small) = n.as_small() {
        let found = nt_funcs::factorize64(small as u64).into_iter();
        return Ok(found
            .map(|(prime, exponent)| (prime.into(), exponent.into()))
            .collect());
    }
    let mut found: BTreeMap<BigUint, usize> = BTreeMap::new();
    let mut rest = to_natural(&magnitude(n));
    for divisor in 2..TRIAL_DIVISORS {
        while (&rest % divisor).is_zero() {
            machine::poll()?;
            rest /= divisor;
            *found.entry(divisor.into()).or_default() += 1;
        }
    }
    let mut unsplit = vec![rest];
    while let Some(part) = unsplit.pop() {
        if let Ok(word) = u64::try_from(&part) {
            for (prime, exponent) in nt_funcs::factorize64(word) {
                *found.entry(prime.into()).or_default() += exponent;
            }
        } else if is_prime_natural(&part)? {
            *found.entry(part).or_default() += 1;
        } else {
            let divisor = proper_divisor(&part)?;
            unsplit.extend([part / &divisor, divisor]);
        }
    }
    Ok(found
        .into_iter()
        .map(|(prime, exponent)| (prime.into(), exponent.into()))
        .collect())
}

/// Splits a composite number by Pollard's rho method, with Brent's batching of the gcds.
fn proper_divisor(n: &BigUint) -> Result<BigUint> {
    const BATCH: u64 = 128;
    let root = huge::sqrt(n)?;
    if &root * &root == *n {
        return Ok(root);
    }
    let mut increment = 0u32;
    'attempts: loop {
        increment += 1;
        // A batch can catch every factor at once, so later attempts take smaller ones.
        let batch = (BATCH >> (increment - 1).min(7)).max(1);
        let (mut anchor, mut walker, mut product) =
            (BigUint::zero(), BigUint::from(2u32), BigUint::one());
        for step in 1u64.. {
            if step.is_power_of_two() {
                anchor.clone_from(&walker);
            }
            walker = mul_mod(&walker, &walker, n)? + increment;
            let distance = if walker > anchor {
                &walker - &anchor
            } else {
                &anchor - &walker
            };
            product = mul_mod(&product, &distance, n)?;
            if step % batch == 0 {
                let shared = integer::gcd(&Value::from(&product), &Value::from(n))?;
                match to_natural(&magnitude(&shared)) {
                    divisor if divisor == *n => continue 'attempts,
                    divisor if !divisor.is_one() => return Ok(divisor),
                    _ => {}
                }
            }
        }
    }
}
