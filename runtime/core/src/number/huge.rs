//! Operations on naturals that stay interruptible at any size.
//!
//! One call into num-bigint cannot be stopped, so work that would take more than a fraction of a
//! second is cut into pieces, with a poll between them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use crate::{Result, machine};

/// The longest operands that go to num-bigint whole. Tests use a size that they can reach.
const PIECE_BITS: u64 = if cfg!(test) { 1 << 9 } else { 1 << 21 };
/// With an operand this short, an operation takes linear time.
const SHORT_BITS: u64 = PIECE_BITS >> 9;

fn split(number: &BigUint, bits: u64) -> (BigUint, BigUint) {
    let high = number >> bits;
    let low = number - (&high << bits);
    (high, low)
}

#[inline]
pub(super) fn mul(a: &BigUint, b: &BigUint) -> Result<BigUint> {
    let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
    if long.bits() <= PIECE_BITS || short.bits() <= SHORT_BITS {
        return Ok(a * b);
    }
    karatsuba(long, short)
}

fn karatsuba(long: &BigUint, short: &BigUint) -> Result<BigUint> {
    machine::poll()?;
    machine::reserve(long.bits() as usize)?;
    let half = long.bits() / 2;
    let (a, b) = split(long, half);
    if short.bits() <= half {
        return Ok((mul(&a, short)? << half) + mul(&b, short)?);
    }
    let (c, d) = split(short, half);
    let (high, low) = (mul(&a, &c)?, mul(&b, &d)?);
    let middle = mul(&(a + b), &(c + d))? - &high - &low;
    Ok((((high << half) + middle) << half) + low)
}

/// The divisor is not 0.
pub(super) fn div_rem(a: &BigUint, b: &BigUint) -> Result<(BigUint, BigUint)> {
    const GUARD_BITS: u64 = 64;
    let quotient_bits = a.bits().saturating_sub(b.bits());
    if a.bits() <= PIECE_BITS || b.bits() <= SHORT_BITS || quotient_bits <= GUARD_BITS {
        return Ok(a.div_rem(b));
    }
    machine::poll()?;
    if b.bits() > quotient_bits + 2 * GUARD_BITS {
        // The leading bits give the quotient, or one less.
        let dropped = b.bits() - quotient_bits - GUARD_BITS;
        let estimate = div_rem(&(a >> dropped), &((b >> dropped) + 1u32))?.0;
        let (more, rest) = (a - mul(&estimate, b)?).div_rem(b);
        return Ok((estimate + more, rest));
    }
    let half = quotient_bits / 2;
    let (high, low) = split(a, half);
    let (upper, rest) = div_rem(&high, b)?;
    let (lower, rest) = div_rem(&((rest << half) + low), b)?;
    Ok(((upper << half) + lower, rest))
}

/// Neither the base nor the exponent is 0.
pub(super) fn pow(base: &BigUint, exponent: u64) -> Result<BigUint> {
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let mut power = odd.clone();
    for bit in (0..exponent.ilog2()).rev().filter(|_| !odd.is_one()) {
        power = mul(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = mul(&power, &odd)?;
        }
    }
    Ok(power << (twos * exponent))
}

/// The floor of the square root, by Newton's method from the root of the leading half.
pub(super) fn sqrt(number: &BigUint) -> Result<BigUint> {
    if let Ok(short) = u128::try_from(number) {
        return Ok(short.isqrt().into());
    }
    let quarter = number.bits() / 4;
    let mut root = (sqrt(&(number >> (2 * quarter)))? + 1u32) << quarter;
    loop {
        let next = (div_rem(number, &root)?.0 + &root) >> 1u32;
        if next >= root {
            return Ok(root);
        }
        root = next;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn natural() -> impl Strategy<Value = BigUint> {
        let digit = prop_oneof![any::<u32>(), Just(0), Just(u32::MAX)];
        proptest::collection::vec(digit, 0..90).prop_map(BigUint::new)
    }

    proptest! {
        #[test]
        fn pieces_agree_with_whole_operations(a in natural(), b in natural()) {
            prop_assert_eq!(mul(&a, &b).unwrap(), &a * &b);
            prop_assert_eq!(sqrt(&a).unwrap(), a.sqrt());
            let b = b + 1u32;
            prop_assert_eq!(div_rem(&a, &b).unwrap(), a.div_rem(&b));
            prop_assert_eq!(pow(&b, 5).unwrap(), b.pow(5));
        }

        #[test]
        fn lehmer_agrees_with_the_binary_gcd(a in natural(), b in natural(), shared in natural()) {
            let (a, b) = (a * &shared, b * &shared);
            prop_assert_eq!(crate::number::gcd::of_naturals(&a, &b).unwrap(), a.gcd(&b));
        }
    }
}
