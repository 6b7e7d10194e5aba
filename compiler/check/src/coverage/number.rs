//! Splits the numbers into classes that the same arithmetic patterns match.
//!
//! Whether a pattern matches depends only on how the value compares with a few *landmarks*, and on
//! its remainder by a *period*. So it is enough to try one period on each side of each landmark.
//! The parts of a fraction are the exception: they are only sampled.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{ArithOp, Base, Expr, ExprKind, Literal, Pattern, PatternKind, Prim, Store, Type};

/// The most times that a pattern is tried on a value, for one position.
const MAX_TRIALS: usize = 200_000;
/// Fractions with parts up to this size are the samples for `p / q`.
const SAMPLED_PARTS: i32 = 7;
/// The most bits of a power in a pattern's constant.
const MAX_POWER_BITS: u64 = 4096;

pub(super) struct Split {
    /// A value of each class, simplest first, with the positions of the patterns that match it.
    pub classes: Vec<(BigRational, Vec<usize>)>,
    pub is_complete: bool,
}

/// A number pattern with its constants worked out.
enum Test {
    Any,
    Equals(BigRational),
    /// `p + c`, which may need the value to be at least c.
    Offset {
        amount: BigRational,
        is_bounded: bool,
        inner: Box<Test>,
    },
    /// `c * p`, which may need c to divide the value.
    Multiple {
        factor: BigRational,
        is_whole: bool,
        inner: Box<Test>,
    },
    Negative(Box<Test>),
    Fraction(Box<(Test, Test)>),
}

struct Survey {
    landmarks: BTreeSet<BigRational>,
    period: BigInt,
    splits_fractions: bool,
}

/// `None` in the column stands for a pattern that matches anything.
pub(super) fn split(store: &Store, base: Base, column: &[Option<&Pattern>]) -> Split {
    let mut is_complete = true;
    let mut survey = Survey {
        landmarks: [BigRational::zero()].into(),
        period: BigInt::one(),
        splits_fractions: false,
    };
    let (mut literals, mut general) = (FxHashMap::<BigRational, Vec<usize>>::default(), Vec::new());
    for (position, pattern) in column.iter().enumerate() {
        // A pattern that is not understood may match anything, for all that is known.
        let test = pattern.map_or(Some(Test::Any), |pattern| Test::of(store, pattern));
        is_complete &= test.is_some();
        let test = test.unwrap_or(Test::Any);
        survey.note(&test, BigRational::zero(), BigRational::one());
        match test {
            Test::Equals(value) => literals.entry(value).or_default().push(position),
            _ => general.push((position, test)),
        }
    }
    let most = MAX_TRIALS / general.len().max(1);
    let (values, all) = survey.values(base, most);
    let mut met = FxHashSet::default();
    let classify = |value: BigRational| {
        let mut rows = literals.get(&value).cloned().unwrap_or_default();
        rows.extend(
            general
                .iter()
                .filter(|(_, test)| test.matches(&value))
                .map(|(position, _)| position),
        );
        rows.sort_unstable();
        met.insert(rows.clone()).then_some((value, rows))
    };
    Split {
        classes: values.into_iter().filter_map(classify).collect(),
        is_complete: is_complete && all,
    }
}

impl Test {
    fn of(store: &Store, pattern: &Pattern) -> Option<Test> {
        let Type::Base(base) = store.expand(&pattern.ty) else {
            return None;
        };
        Some(match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) => Test::Any,
            PatternKind::Literal(literal) => Test::Equals(number(literal)?),
            PatternKind::Neg(inner) => match Test::of(store, inner)? {
                Test::Equals(value) if value.is_positive() => Test::Equals(-value),
                inner => Test::Negative(inner.into()),
            },
            PatternKind::Frac(top, bottom) => {
                match (Test::of(store, top)?, Test::of(store, bottom)?) {
                    (Test::Any, Test::Any) => Test::Any,
                    parts => Test::Fraction(parts.into()),
                }
            }
            PatternKind::Arith(op, inner, constant, _) => {
                let (inner, constant) = (Test::of(store, inner)?.into(), evaluate(constant)?);
                match op {
                    ArithOp::Add => Test::Offset {
                        amount: constant,
                        is_bounded: !base.has_negatives(),
                        inner,
                    },
                    ArithOp::Sub => Test::Offset {
                        amount: -constant,
                        is_bounded: false,
                        inner,
                    },
                    ArithOp::Mul if constant.is_zero() => return None,
                    ArithOp::Mul => Test::Multiple {
                        factor: constant,
                        is_whole: !base.has_fractions(),
                        inner,
                    },
                }
            }
            _ => return None,
        })
    }

    fn matches(&self, value: &BigRational) -> bool {
        match self {
            Test::Any => true,
            Test::Equals(expected) => value == expected,
            Test::Offset {
                amount,
                is_bounded,
                inner,
            } => (!is_bounded || value >= amount) && inner.matches(&(value - amount)),
            Test::Multiple {
                factor,
                is_whole,
                inner,
            } => {
                let quotient = value / factor;
                (!is_whole || quotient.is_integer()) && inner.matches(&quotient)
            }
            Test::Negative(inner) => value.is_negative() && inner.matches(&-value),
            Test::Fraction(parts) => {
                parts.0.matches(&value.numer().clone().into())
                    && parts.1.matches(&value.denom().clone().into())
            }
        }
    }
}

impl Survey {
    /// Takes in a test of the number x for which the whole value is `origin + scale * x`.
    fn note(&mut self, test: &Test, origin: BigRational, scale: BigRational) {
        match test {
            Test::Any => {}
            Test::Equals(value) => _ = self.landmarks.insert(origin + scale * value),
            Test::Offset { amount, inner, .. } => {
                let origin = origin + &scale * amount;
                self.landmarks.insert(origin.clone());
                self.note(inner, origin, scale);
            }
            Test::Multiple {
                factor,
                is_whole,
                inner,
            } => {
                let scale = scale * factor;
                if *is_whole {
                    self.period = self.period.lcm(scale.numer());
                }
                self.note(inner, origin, scale);
            }
            Test::Negative(inner) => {
                self.landmarks.insert(origin.clone());
                self.note(inner, origin, -scale);
            }
            Test::Fraction(_) => self.splits_fractions = true,
        }
    }

    /// About `most` values to try, simplest first, and whether they reach every class.
    fn values(&self, base: Base, most: usize) -> (Vec<BigRational>, bool) {
        let period = self.period.to_usize().unwrap_or(usize::MAX);
        let reach = period.min(most / (2 * self.landmarks.len())).max(1);
        let mut values = BTreeSet::new();
        for landmark in self.landmarks.iter().take(most) {
            for distance in (0..=reach).map(BigInt::from) {
                values.extend([landmark.floor() - &distance, landmark.ceil() + distance]);
            }
        }
        if base.has_fractions() {
            let neighbours = self.landmarks.iter().zip(self.landmarks.iter().skip(1));
            values.extend(neighbours.flat_map(|(low, high)| {
                [low.clone(), (low + high) / BigInt::from(2), high.clone()]
            }));
        }
        if self.splits_fractions {
            let fractions = |top: i32| {
                (1..=SAMPLED_PARTS).map(move |bottom| BigRational::new(top.into(), bottom.into()))
            };
            values.extend((-SAMPLED_PARTS..=SAMPLED_PARTS).flat_map(fractions));
        }
        let belongs = |value: &BigRational| {
            (base.has_negatives() || !value.is_negative())
                && (base.has_fractions() || value.is_integer())
        };
        let mut values: Vec<BigRational> = values.into_iter().filter(belongs).collect();
        values.sort_by_cached_key(|value| {
            (
                value.denom().clone(),
                value.numer().abs(),
                value.is_negative(),
            )
        });
        (
            values,
            reach == period && self.landmarks.len() <= most && !self.splits_fractions,
        )
    }
}

fn number(literal: &Literal) -> Option<BigRational> {
    match literal {
        Literal::Natural(natural) => Some(BigInt::from(natural.clone()).into()),
        Literal::Decimal(decimal) => Some(BigRational::clone(decimal)),
        _ => None,
    }
}

/// The value of a pattern's constant, if it is plain arithmetic.
fn evaluate(constant: &Expr) -> Option<BigRational> {
    let call = match &constant.kind {
        ExprKind::Literal(literal) => return number(literal),
        ExprKind::Call(call) => call,
        _ => return None,
    };
    let operands = call.args.iter().map(evaluate).collect::<Option<Vec<_>>>()?;
    match (call.prim, &operands[..]) {
        (Prim::Neg, [only]) => Some(-only),
        (Prim::Add, [left, right]) => Some(left + right),
        (Prim::Sub, [left, right]) => Some(left - right),
        (Prim::Mul, [left, right]) => Some(left * right),
        (Prim::Div, [left, right]) if !right.is_zero() => Some(left / right),
        (Prim::Pow, [base, exponent]) => {
            let exponent = exponent.to_integer().to_u16()?;
            let bits = base.numer().bits().max(base.denom().bits());
            (bits * u64::from(exponent) <= MAX_POWER_BITS).then(|| base.pow(exponent.into()))
        }
        _ => None,
    }
}
