//! Lists made on demand: ellipses, and the values of a type in their fixed order.

use std::cmp::Ordering;
use std::rc::Rc;

use discoc_check::{Base, Container, Type};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::value::{Function, Value};
use super::{Eval, Oracle, Stop, numbers};

pub struct Stream {
    pub endless: bool,
    source: Source,
}

enum Source {
    /// `row` is the next term, then its differences of each order, the last being constant.
    Terms {
        row: Vec<BigRational>,
        bound: BigRational,
        /// How a term that has passed the bound compares with it.
        past: Option<Ordering>,
        signed: bool,
    },
    Values(Type, u64),
}

impl<'t> Oracle<'t> {
    pub fn ellipsis(&self, starts: &Value<'t>, bound: &Value<'t>, ty: &Type) -> Eval<Value<'t>> {
        let starts = self.sequence(starts)?;
        let bound = bound.number().clone();
        let mut terms: Vec<_> = starts.iter().map(|term| term.number().clone()).collect();
        let mut row = vec![terms[0].clone()];
        if let [only] = &terms[..] {
            row.push(BigInt::from(if *only <= bound { 1 } else { -1 }).into());
        }
        while terms.iter().any(|term| *term != terms[0]) {
            terms = terms.windows(2).map(|two| &two[1] - &two[0]).collect();
            row.push(terms[0].clone());
        }
        let constant = &row[row.len() - 1];
        let past = Some(constant.cmp(&BigRational::zero())).filter(|side| side.is_ne());
        let endless = row.len() == 1 && past != Some(row[0].cmp(&bound));
        let signed = matches!(self.store.expand(ty), Type::Base(Base::Z | Base::Q));
        let source = Source::Terms {
            row,
            bound,
            past,
            signed,
        };
        Ok(Value::Stream(Rc::new(Stream { endless, source })))
    }

    pub fn enumerate(&self, ty: &Type) -> Value<'t> {
        Value::Stream(Rc::new(Stream {
            endless: self.size(ty) == Ok(None),
            source: Source::Values(ty.clone(), 0),
        }))
    }

    /// The stream's first cell, or `Nil`.
    pub fn force(&self, stream: &Stream) -> Eval<Value<'t>> {
        let (head, source) = match &stream.source {
            Source::Terms {
                row,
                bound,
                past,
                signed,
            } => {
                if Some(row[0].cmp(bound)) == *past {
                    return Ok(Value::Nil);
                }
                // The language promises only safety once a natural number is negative.
                if row[0].is_negative() && !signed {
                    return Err(Stop::GiveUp);
                }
                self.spend_on(&row[0])?;
                let sums = row.windows(2).map(|two| numbers::add(&two[0], &two[1]));
                let next = Source::Terms {
                    row: sums.chain(row.last().cloned()).collect(),
                    bound: bound.clone(),
                    past: *past,
                    signed: *signed,
                };
                (Value::Number(row[0].clone()), next)
            }
            Source::Values(ty, k) if self.size(ty)? == Some(*k) => return Ok(Value::Nil),
            Source::Values(ty, k) => (self.nth(ty, *k)?, Source::Values(ty.clone(), k + 1)),
        };
        let endless = stream.endless;
        let tail = Value::Stream(Rc::new(Stream { endless, source }));
        Ok(Value::cons(head, tail))
    }

    /// How many values a type has, if finitely many. The type has no empty or recursive part.
    pub fn size(&self, ty: &Type) -> Eval<Option<u64>> {
        let ty = self.store.expand(ty);
        let parts = ty.parts().into_iter().map(|part| self.size(part));
        let Some(parts) = parts.collect::<Eval<Option<Vec<u64>>>>()? else {
            return Ok(None);
        };
        let power = |base: u64, exponent: u64| base.checked_pow(exponent.try_into().ok()?);
        let size = match (&ty, &parts[..]) {
            (Type::Base(Base::Unit), _) => Some(1),
            (Type::Base(Base::Bool), _) => Some(2),
            (Type::Base(Base::Char), _) => Some(0x11_0000),
            (Type::Sum(..), &[a, b]) => a.checked_add(b),
            (Type::Pair(..), &[a, b]) => a.checked_mul(b),
            (Type::Fun(..), &[a, b]) => power(b, a),
            (Type::Container(Container::Set, _), &[a]) => power(2, a),
            (Type::Base(_) | Type::Container(..), _) => return Ok(None),
            _ => None,
        };
        size.map(Some).ok_or(Stop::GiveUp)
    }

    /// The value at position `k` of a type.
    fn nth(&self, ty: &Type, k: u64) -> Eval<Value<'t>> {
        self.spend(1)?;
        Ok(match &self.store.expand(ty) {
            Type::Base(Base::Unit) => Value::Unit,
            Type::Base(Base::Bool) => Value::Bool(k == 1),
            Type::Base(Base::N | Base::Char) => Value::integer(k),
            Type::Base(Base::Z) if k % 2 == 1 => Value::integer(k.div_ceil(2)),
            Type::Base(Base::Z) => Value::integer(-BigInt::from(k / 2)),
            Type::Base(Base::F) => Value::Number(calkin_wilf(k)),
            Type::Base(Base::Q) if k == 0 => Value::integer(0),
            Type::Base(Base::Q) if k % 2 == 1 => Value::Number(calkin_wilf(k / 2)),
            Type::Base(Base::Q) => Value::Number(-calkin_wilf(k / 2 - 1)),
            Type::Sum(left, right) => {
                let (is_left, place) = match (self.size(left)?, self.size(right)?) {
                    (Some(a), _) => (k < a, k.checked_sub(a).unwrap_or(k)),
                    (None, Some(b)) => (k >= b, k.checked_sub(b).unwrap_or(k)),
                    (None, None) => (k.is_multiple_of(2), k / 2),
                };
                if is_left {
                    Value::Left(Rc::new(self.nth(left, place)?))
                } else {
                    Value::Right(Rc::new(self.nth(right, place)?))
                }
            }
            Type::Pair(first, second) => {
                let (i, j) = match (self.size(first)?, self.size(second)?) {
                    (_, Some(b)) => (k / b, k % b),
                    (Some(a), None) => (k % a, k / a),
                    (None, None) => {
                        let diagonal = ((8 * k + 1).isqrt() - 1) / 2;
                        let i = k - diagonal * (diagonal + 1) / 2;
                        (i, diagonal - i)
                    }
                };
                Value::pair(self.nth(first, i)?, self.nth(second, j)?)
            }
            Type::Container(Container::List, _) if k == 0 => Value::Nil,
            Type::Container(Container::List, element) => {
                let cell = Type::pair(Type::clone(element), ty.clone());
                Value::Cons(Rc::new(self.nth(&cell, k - 1)?.halves()))
            }
            Type::Container(Container::Set, element) => {
                let bits = (0..64).filter(|bit| k >> bit & 1 == 1);
                let members = bits.map(|bit| Ok((self.nth(element, bit)?, BigInt::one())));
                self.collect(Container::Set, members.collect::<Eval<_>>()?)?
            }
            Type::Fun(domain, result) => {
                let inputs = self.sequence(&self.enumerate(domain))?;
                let row = Type::tuple(inputs.iter().map(|_| Type::clone(result)));
                let outputs = self.nth(&row, k)?.parts(inputs.len());
                Value::Function(Rc::new(Function::Table(
                    inputs.into_iter().zip(outputs).collect(),
                )))
            }
            _ => return Err(Stop::GiveUp),
        })
    }
}

fn calkin_wilf(k: u64) -> BigRational {
    let (mut p, mut q) = (1_u64, 1_u64);
    for bit in (0..(k + 1).ilog2()).rev() {
        if (k + 1) >> bit & 1 == 0 {
            q += p;
        } else {
            p += q;
        }
    }
    BigRational::new(p.into(), q.into())
}
