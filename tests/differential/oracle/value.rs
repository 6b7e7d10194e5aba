//! Values, and the order on them.

use std::cmp::Ordering;
use std::rc::Rc;

use discoc_check::{Container, DefId, Expr, LocalId, Pattern, Prim};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::enumerate::Stream;
use super::props::Prop;
use super::{Eval, Oracle, numbers};

#[derive(Clone)]
pub enum Value<'t> {
    Unit,
    Bool(bool),
    /// A number of any type, or a character as its code point.
    Number(BigRational),
    Pair(Rc<(Value<'t>, Value<'t>)>),
    Left(Rc<Value<'t>>),
    Right(Rc<Value<'t>>),
    Nil,
    Cons(Rc<(Value<'t>, Value<'t>)>),
    /// A list whose cells are made on demand.
    Stream(Rc<Stream>),
    /// A bag or a set, ascending. A set's counts are all 1.
    Sorted(Container, Rc<Counted<'t>>),
    /// Keys and values, by ascending key.
    Map(Rc<Vec<(Value<'t>, Value<'t>)>>),
    Graph(Rc<Graph<'t>>),
    Gen(u64, u64),
    Function(Rc<Function<'t>>),
    Prop(Rc<Prop<'t>>),
}

/// Elements, each with how often it occurs.
pub type Counted<'t> = Vec<(Value<'t>, BigInt)>;

pub enum Graph<'t> {
    Empty,
    Vertex(Value<'t>),
    Overlay(Value<'t>, Value<'t>),
    Connect(Value<'t>, Value<'t>),
}

pub enum Function<'t> {
    Lambda(&'t Pattern, &'t Expr, Env<'t>),
    /// A definition, with the arguments that it has been given so far.
    Clauses(DefId, Vec<Value<'t>>),
    Prim(Prim),
    /// An enumerated function: every argument with its result.
    Table(Vec<(Value<'t>, Value<'t>)>),
}

/// The local variables in scope, innermost first.
#[derive(Clone, Default)]
pub struct Env<'t>(Option<Rc<(LocalId, Value<'t>, Env<'t>)>>);

impl<'t> Env<'t> {
    pub fn with(&self, local: LocalId, value: Value<'t>) -> Env<'t> {
        Env(Some(Rc::new((local, value, self.clone()))))
    }

    pub fn get(&self, wanted: LocalId) -> Value<'t> {
        let (local, value, outer) = &**self.0.as_ref().expect("the local is bound");
        if *local == wanted {
            value.clone()
        } else {
            outer.get(wanted)
        }
    }
}

impl<'t> Value<'t> {
    pub fn integer(n: impl Into<BigInt>) -> Self {
        Value::Number(BigRational::from_integer(n.into()))
    }

    pub fn pair(first: Self, second: Self) -> Self {
        Value::Pair(Rc::new((first, second)))
    }

    pub fn cons(head: Self, tail: Self) -> Self {
        Value::Cons(Rc::new((head, tail)))
    }

    pub fn tuple(parts: Vec<Self>) -> Self {
        let nest = |rest, first| Value::pair(first, rest);
        parts.into_iter().rev().reduce(nest).unwrap_or(Value::Unit)
    }

    pub fn list(items: Vec<Self>) -> Self {
        let prepend = |tail, head| Value::cons(head, tail);
        items.into_iter().rev().fold(Value::Nil, prepend)
    }

    /// Splits a right-nested tuple into `count` parts.
    pub fn parts(&self, count: usize) -> Vec<Self> {
        if count == 1 {
            return vec![self.clone()];
        }
        let (first, rest) = self.halves();
        [vec![first], rest.parts(count - 1)].concat()
    }

    pub fn halves(&self) -> (Self, Self) {
        match self {
            Value::Pair(pair) => (**pair).clone(),
            _ => panic!("not a pair"),
        }
    }

    pub fn number(&self) -> &BigRational {
        match self {
            Value::Number(number) => number,
            _ => panic!("not a number"),
        }
    }

    pub fn whole(&self) -> BigInt {
        assert!(self.number().is_integer(), "not an integer");
        self.number().numer().clone()
    }

    pub fn truth(&self) -> bool {
        match self {
            Value::Bool(truth) => *truth,
            _ => panic!("not a Boolean"),
        }
    }

    pub fn container(&self) -> Container {
        match self {
            Value::Sorted(container, _) => *container,
            Value::Nil | Value::Cons(_) | Value::Stream(_) => Container::List,
            _ => panic!("not a container"),
        }
    }
}

impl<'t> Oracle<'t> {
    pub fn compare(&self, a: &Value<'t>, b: &Value<'t>) -> Eval<Ordering> {
        use Value::*;
        self.spend(1)?;
        Ok(match (a, b) {
            (Unit, Unit) | (Nil, Nil) => Ordering::Equal,
            (Bool(a), Bool(b)) => a.cmp(b),
            (Number(a), Number(b)) => numbers::compare(a, b),
            (Gen(s, g), Gen(t, h)) => (s, g).cmp(&(t, h)),
            (Stream(a), _) => self.compare(&self.force(a)?, b)?,
            (_, Stream(b)) => self.compare(a, &self.force(b)?)?,
            (Left(_), Right(_)) | (Nil, Cons(_)) => Ordering::Less,
            (Right(_), Left(_)) | (Cons(_), Nil) => Ordering::Greater,
            (Left(a), Left(b)) | (Right(a), Right(b)) => self.compare(a, b)?,
            (Pair(a), Pair(b)) | (Cons(a), Cons(b)) => match self.compare(&a.0, &b.0)? {
                Ordering::Equal => self.compare(&a.1, &b.1)?,
                decided => decided,
            },
            (Sorted(..) | Map(_), _) => self.compare(&self.entries(a)?, &self.entries(b)?)?,
            (Graph(_), _) => self.compare(&self.summary(a)?, &self.summary(b)?)?,
            _ => panic!("these values have no order"),
        })
    }

    pub fn equal(&self, a: &Value<'t>, b: &Value<'t>) -> Eval<bool> {
        Ok(self.compare(a, b)?.is_eq())
    }

    /// A set or bag as a list of (element, count) pairs, or a map as one of (key, value) pairs.
    pub fn entries(&self, value: &Value<'t>) -> Eval<Value<'t>> {
        let pairs: Vec<_> = match value {
            Value::Map(map) => map
                .iter()
                .map(|e| Value::Pair(Rc::new(e.clone())))
                .collect(),
            _ => (self.counted(value)?.into_iter())
                .map(|(element, count)| Value::pair(element, Value::integer(count)))
                .collect(),
        };
        self.spend(pairs.len())?;
        Ok(Value::list(pairs))
    }

    /// Where `key` is among ascending entries, or else where it belongs.
    pub fn locate<T>(
        &self,
        entries: &[(Value<'t>, T)],
        key: &Value<'t>,
    ) -> Eval<Result<usize, usize>> {
        let (mut low, mut high) = (0, entries.len());
        while low < high {
            let middle = (low + high) / 2;
            match self.compare(&entries[middle].0, key)? {
                Ordering::Equal => return Ok(Ok(middle)),
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
            }
        }
        Ok(Err(low))
    }
}
