//! Greatest common divisors: the binary method on words, and Lehmer's on longer numbers.

use super::digits::{self, Scratch};
use super::integer::div_rem;
use crate::{Result, Value, machine};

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

pub(super) fn of_naturals(a: &[u64], b: &[u64]) -> Result<Value> {
    let (large, small) = if digits::compare(a, b).is_lt() {
        (b, a)
    } else {
        (a, b)
    };
    match *small {
        [] => return Ok(Value::from_digits(false, large)),
        [1] => return Ok(Value::ONE),
        [word] => return Ok(of_words(word, digits::remainder(large, word)).into()),
        _ => {}
    }
    let (mut u, mut v) = (Scratch::from_slice(small), div_rem(large, small)?.1);
    while v.len() > 1 {
        machine::poll()?;
        match cofactors(&u, &v) {
            Some(matrix) => transform(&mut u, &mut v, matrix),
            None => {
                let rest = div_rem(&u, &v)?.1;
                u = std::mem::replace(&mut v, rest);
            }
        }
    }
    of_naturals(&u, &v)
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
fn transform(u: &mut Scratch, v: &mut Scratch, matrix: [i64; 4]) {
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
    digits::trim(u);
    digits::trim(v);
}
