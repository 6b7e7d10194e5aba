//! What each built-in function and operator gives for evaluated operands.

use std::rc::Rc;

use discoc_check::{Container, Prim, Type};
use discoc_diagnostics::Kind;
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::numbers::{self, divides};
use super::value::{Graph, Value};
use super::{Eval, Oracle, fail, random};

impl<'t> Oracle<'t> {
    pub fn primitive(&self, prim: Prim, operands: &[Value<'t>]) -> Eval<Value<'t>> {
        use Prim::*;
        self.reached.borrow_mut().insert(prim);
        let graph = |graph| Value::Graph(Rc::new(graph));
        Ok(match (prim, operands) {
            (Eq, [a, b]) => Value::Bool(self.compare(a, b)?.is_eq()),
            (Ne, [a, b]) => Value::Bool(self.compare(a, b)?.is_ne()),
            (Lt, [a, b]) => Value::Bool(self.compare(a, b)?.is_lt()),
            (Gt, [a, b]) => Value::Bool(self.compare(a, b)?.is_gt()),
            (Le, [a, b]) => Value::Bool(self.compare(a, b)?.is_le()),
            (Ge, [a, b]) => Value::Bool(self.compare(a, b)?.is_ge()),
            (Min, [a, b]) => if self.compare(a, b)?.is_lt() { a } else { b }.clone(),
            (Max, [a, b]) => if self.compare(a, b)?.is_lt() { b } else { a }.clone(),
            (Divides, [a, b]) => Value::Bool(divides(a.number(), b.number())),

            (And | Or | Implies | Iff, [a, b]) => self.connect(prim, a, b),
            (Not, [p]) => self.negate(p),
            (Holds, [p]) => Value::Bool(self.decide(p)?),

            (Left, [x]) => Value::Left(Rc::new(x.clone())),
            (Right, [x]) => Value::Right(Rc::new(x.clone())),
            (Cons, [head, tail]) => Value::cons(head.clone(), tail.clone()),
            (Crash, _) => return fail(Kind::Crash),

            (EmptyGraph, []) => graph(Graph::Empty),
            (Vertex, [v]) => graph(Graph::Vertex(v.clone())),
            (Add | Overlay, [g @ Value::Graph(_), h]) => {
                graph(Graph::Overlay(g.clone(), h.clone()))
            }
            (Mul | Connect, [g @ Value::Graph(_), h]) => {
                graph(Graph::Connect(g.clone(), h.clone()))
            }
            (Summary, [g]) => self.summary(g)?,

            (Seed, [n]) => random::seed(&n.whole()),
            (Random, [bounds, generator]) => random::between(bounds, generator),

            (Frac, [Value::Number(q)]) => {
                let [top, bottom] = [q.numer(), q.denom()].map(|n| Value::integer(n.clone()));
                Value::pair(top, bottom)
            }
            (IsPrime, [n]) => {
                let n = n.whole();
                Value::Bool(n.is_positive() && self.factors(&n)? == [n])
            }
            (Factor, [n]) => {
                let factors = self.factors(&n.whole())?.into_iter();
                let once = factors.map(|prime| (Value::integer(prime), BigInt::one()));
                self.collect(Container::Bag, once.collect())?
            }
            (Choose, [n, Value::Number(k)]) => Value::integer(self.choose(&n.whole(), k.numer())?),
            (Choose, [n, parts]) => Value::integer(self.multinomial(n.whole(), parts)?),
            (Until, [bound, starts]) => self.ellipsis(starts, bound, &Type::N)?,
            (Factorial | Sqrt | Neg | Abs | Floor | Ceiling, [Value::Number(a)]) => {
                Value::Number(numbers::unary(prim, a)?)
            }
            (Add | Sub | Mul | Div | Monus | IntDiv | Mod | Pow, [a, b]) => {
                let result = numbers::binary(prim, a.number(), b.number())?;
                self.spend_on(&result)?;
                Value::Number(result)
            }
            _ => self.container_primitive(prim, operands)?,
        })
    }
}
