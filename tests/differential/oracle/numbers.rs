//! Arithmetic, by the textbook definitions.

use std::cmp::Ordering;

use discoc_check::Prim;
use discoc_diagnostics::Kind;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::value::Value;
use super::{Eval, Oracle, Stop, fail};

/// Larger numbers, exponents and factorials only make a test slow.
const MOST_BITS: u64 = 1500;
const MOST_STEPS: i32 = 200;

pub fn unary(prim: Prim, a: &BigRational) -> Eval<BigRational> {
    Ok(match prim {
        Prim::Neg => -a,
        Prim::Abs => a.abs(),
        Prim::Floor => floor(a),
        Prim::Ceiling => -floor(&-a),
        Prim::Sqrt => a.numer().sqrt().into(),
        Prim::Factorial if a.numer().bits() > 63 => return fail(Kind::Overflow),
        Prim::Factorial => (1..=steps(a)?).map(BigInt::from).product::<BigInt>().into(),
        _ => panic!("{prim:?} does not take one number"),
    })
}

pub fn binary(prim: Prim, a: &BigRational, b: &BigRational) -> Eval<BigRational> {
    Ok(match prim {
        Prim::Add => add(a, b),
        Prim::Sub => add(a, &-b),
        Prim::Mul => multiply(a, b),
        Prim::Div => divide(a, b)?,
        Prim::Monus => add(a, &-b).max(BigRational::zero()),
        Prim::IntDiv => floor(&divide(a, b)?),
        Prim::Mod => add(a, &-multiply(b, &floor(&divide(a, b)?))),
        Prim::Pow if a.is_zero() && b.is_negative() => return fail(Kind::DivByZero),
        Prim::Pow => a.pow(steps(b)?),
        _ => panic!("{prim:?} does not take two numbers"),
    })
}

pub fn add(a: &BigRational, b: &BigRational) -> BigRational {
    lowest_terms(
        a.numer() * b.denom() + b.numer() * a.denom(),
        a.denom() * b.denom(),
    )
}

fn multiply(a: &BigRational, b: &BigRational) -> BigRational {
    lowest_terms(a.numer() * b.numer(), a.denom() * b.denom())
}

pub fn divide(a: &BigRational, b: &BigRational) -> Eval<BigRational> {
    if b.is_zero() {
        return fail(Kind::DivByZero);
    }
    Ok(multiply(a, &b.recip()))
}

fn floor(a: &BigRational) -> BigRational {
    a.numer().div_floor(a.denom()).into()
}

pub fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    if a.denom() == b.denom() {
        return a.numer().cmp(b.numer());
    }
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// By Euclid's algorithm. `BigRational`'s own operators use a gcd that takes a step for each bit,
/// even on integers, and that was most of the time of a long run.
fn lowest_terms(top: BigInt, bottom: BigInt) -> BigRational {
    if bottom.is_one() {
        return top.into();
    }
    let (mut a, mut b) = (top.abs(), bottom.clone());
    while !b.is_zero() {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    BigRational::new_raw(top / &a, bottom / &a)
}

pub fn divides(a: &BigRational, b: &BigRational) -> bool {
    divide(b, a).map_or(b.is_zero(), |quotient| quotient.is_integer())
}

fn steps(n: &BigRational) -> Eval<i32> {
    let few = |n: &i32| (-MOST_STEPS..=MOST_STEPS).contains(n);
    n.to_i32().filter(few).ok_or(Stop::GiveUp)
}

impl<'t> Oracle<'t> {
    /// Charges for a result by its size.
    pub fn spend_on(&self, number: &BigRational) -> Eval<()> {
        let bits = number.numer().bits() + number.denom().bits();
        if bits > MOST_BITS {
            return Err(Stop::GiveUp);
        }
        self.spend(bits as usize / if number.is_integer() { 32 } else { 6 })
    }

    pub fn choose(&self, n: &BigInt, k: &BigInt) -> Eval<BigInt> {
        if k > n {
            return Ok(BigInt::zero());
        }
        let mut ways = BigInt::one();
        for chosen in 0..steps(&k.clone().min(n - k).into())? {
            ways = ways * (n - chosen) / (chosen + 1);
            self.spend_on(&ways.clone().into())?;
        }
        Ok(ways)
    }

    pub fn multinomial(&self, mut left: BigInt, parts: &Value<'t>) -> Eval<BigInt> {
        let mut ways = BigInt::one();
        for part in self.sequence(parts)? {
            ways *= self.choose(&left, &part.whole())?;
            left -= part.whole();
        }
        Ok(ways)
    }

    /// The prime factors, ascending, by trial division.
    pub fn factors(&self, n: &BigInt) -> Eval<Vec<BigInt>> {
        if n.is_zero() {
            return fail(Kind::Crash);
        }
        let (mut rest, mut trial, mut factors) = (n.clone(), 2_u64, vec![]);
        while !rest.is_one() {
            self.spend(1)?;
            if (&rest % trial).is_zero() {
                rest /= trial;
                factors.push(trial.into());
            } else if BigInt::from(trial * trial) > rest {
                factors.push(std::mem::replace(&mut rest, BigInt::one()));
            } else {
                trial += 1;
            }
        }
        Ok(factors)
    }
}
