//! Greatest common divisors: the binary method on words, and Lehmer's on longer numbers.

use num_bigint::BigUint;

use super::huge;
use crate::{Result, machine};

#[inline(always)]
pub(super) fn of_words(a: u64, b: u64) -> u64 {
    let (mut small, large) = (a.min(b), a.max(b));
    if small <= 1 {
        return if small == 1 { 1 } else { large };
    }
    // One division evens out the sizes, which the binary method does a bit at a time.
    let mut other = large % small;
    if other == 0 {
        return small;
    }
    let twos = (small | other).trailing_zeros();
    small >>= small.trailing_zeros();
    other >>= other.trailing_zeros();
    while small != other {
        let zeros = small.wrapping_sub(other).trailing_zeros();
        (small, other) = (small.min(other), small.abs_diff(other) >> zeros);
    }
    small << twos
}

/// `number mod divisor`, without building the quotient.
pub(super) fn remainder(number: &BigUint, divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        return number.iter_u64_digits().next().unwrap_or(0) & (divisor - 1);
    }
    let step = |rest: u64, digit: u64| {
        ((u128::from(rest) << 64 | u128::from(digit)) % u128::from(divisor)) as u64
    };
    number.iter_u64_digits().rev().fold(0, step)
}

pub(super) fn of_naturals(a: &BigUint, b: &BigUint) -> Result<BigUint> {
    let (large, small) = (a.max(b), a.min(b));
    match u64::try_from(small) {
        Ok(0) => return Ok(large.clone()),
        Ok(word) => return Ok(of_words(word, remainder(large, word)).into()),
        Err(_) => {}
    }
    let (mut u, mut v) = (
        small.to_u64_digits(),
        huge::div_rem(large, small)?.1.to_u64_digits(),
    );
    while v.len() > 1 {
        machine::poll()?;
        match cofactors(&u, &v) {
            Some(matrix) => transform(&mut u, &mut v, matrix),
            None => {
                let rest = huge::div_rem(&from_digits(&u), &from_digits(&v))?.1;
                u = std::mem::replace(&mut v, rest.to_u64_digits());
            }
        }
    }
    of_naturals(&from_digits(&u), &from_digits(&v))
}

fn from_digits(digits: &[u64]) -> BigUint {
    BigUint::new(
        digits
            .iter()
            .flat_map(|&digit| [digit as u32, (digit >> 32) as u32])
            .collect(),
    )
}

/// The steps of Euclid's algorithm that the leading bits of `u > v` decide (TAOCP 4.5.2, L).
fn cofactors(u: &[u64], v: &[u64]) -> Option<[i64; 4]> {
    let top = u.len() - 1;
    let leading = |digits: &[u64]| {
        let digit = |index: usize| u128::from(digits.get(index).copied().unwrap_or(0));
        ((digit(top) << 64 | digit(top - 1)) << u[top].leading_zeros() >> 66) as i64
    };
    let (mut x, mut y) = (leading(u), leading(v));
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while y + c > 0 && y + d > 0 {
        let quotient = (x + a) / (y + c);
        let rest = i128::from(x + b) - i128::from(quotient) * i128::from(y + d);
        if !(0..i128::from(y + d)).contains(&rest) {
            break;
        }
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([a, b, c, d])
}

/// Replaces `(u, v)` with `(au + bv, cu + dv)`, neither of which is negative.
fn transform(u: &mut Vec<u64>, v: &mut Vec<u64>, matrix: [i64; 4]) {
    let [a, b, c, d] = matrix.map(i128::from);
    v.resize(u.len(), 0);
    let (mut first, mut second) = (0i128, 0i128);
    for (u, v) in u.iter_mut().zip(v.iter_mut()) {
        let (x, y) = (i128::from(*u), i128::from(*v));
        first += a * x + b * y;
        second += c * x + d * y;
        (*u, *v) = (first as u64, second as u64);
        (first, second) = (first >> 64, second >> 64);
    }
    for digits in [u, v] {
        while digits.last() == Some(&0) {
            digits.pop();
        }
    }
}
