//! Lists, bags, sets, maps and graphs. Nearly everything goes through `counted` and `collect`.

use std::cmp::Ordering;
use std::rc::Rc;

use discoc_check::{Container, Prim};
use discoc_diagnostics::Kind;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::value::{Counted, Graph, Value};
use super::{Eval, Oracle, Stop, fail};

impl<'t> Oracle<'t> {
    pub fn container_primitive(&self, prim: Prim, operands: &[Value<'t>]) -> Eval<Value<'t>> {
        use Prim::*;
        match (prim, operands) {
            (List, [c]) => self.convert(Container::List, c),
            (Bag, [c]) => self.convert(Container::Bag, c),
            (Set, [c]) => self.convert(Container::Set, c),
            (Abs, [c]) => {
                let counts = self.counted(c)?.into_iter().map(|(_, count)| count);
                Ok(Value::integer(counts.sum::<BigInt>()))
            }
            (Elem, [x, c]) => self.contains(c, x).map(Value::Bool),
            (Each, [f, c]) => self.expand(c, |x| Ok(vec![(self.apply(f, x)?, BigInt::one())])),
            (Filter, [keep, c]) => self.expand(c, |x| {
                let kept = self.apply(keep, x.clone())?.truth();
                Ok(vec![(x, u8::from(kept).into())])
            }),
            (Join, [c]) => self.expand(c, |inner| self.counted(&inner)),
            (Product, [a, b]) => self.expand(a, |x| {
                let pair_up = |(y, count)| (Value::pair(x.clone(), y), count);
                Ok(self.counted(b)?.into_iter().map(pair_up).collect())
            }),
            (Reduce, [f, start, c]) => {
                let step = |result, x| self.apply(f, Value::pair(x, result));
                (self.sequence(c)?.into_iter().rev()).try_fold(start.clone(), step)
            }
            (Union, [a, b]) => self.merge(a, b, |m, n| Ok(m + n)),
            (Intersect, [a, b]) => self.merge(a, b, |m, n| Ok(m.min(n))),
            (Difference, [a, b]) => self.merge(a, b, |m, n| Ok(m - n)),
            (Subset, [a, b]) => {
                let extra = self.merge(a, b, |m, n| Ok(m - n))?;
                Ok(Value::Bool(self.counted(&extra)?.is_empty()))
            }
            (Merge, [f, a, b]) => self.merge(a, b, |m, n| {
                let counts = Value::pair(Value::integer(m), Value::integer(n));
                Ok(self.apply(f, counts)?.whole())
            }),
            (Power, [c]) => self.power(c),
            (BagCounts | MapToSet, [c]) => self.convert(Container::Set, &self.entries(c)?),
            (BagFromCounts | UnsafeBagFromCounts, [c]) => {
                let multiply = |(pair, times): (Value<'t>, BigInt)| {
                    let (x, count) = pair.halves();
                    (x, count.whole() * times)
                };
                let counted = self.counted(c)?.into_iter().map(multiply);
                self.collect(Container::Bag, counted.collect())
            }
            (Map, [pairs]) => self.insert_all(vec![], self.sequence(pairs)?),
            (Insert, [key, value, Value::Map(map)]) => {
                self.insert_all(map.to_vec(), vec![Value::pair(key.clone(), value.clone())])
            }
            (Lookup, [key, Value::Map(map)]) => Ok(match self.locate(map, key)? {
                Ok(place) => Value::Right(Rc::new(map[place].1.clone())),
                Err(_) => Value::Left(Rc::new(Value::Unit)),
            }),
            _ => panic!("the evaluator has no rule for {prim:?} on these operands"),
        }
    }

    /// The first element of a list and the rest, unless it is empty.
    pub fn uncons(&self, list: &Value<'t>) -> Eval<Option<(Value<'t>, Value<'t>)>> {
        self.spend(1)?;
        match list {
            Value::Nil => Ok(None),
            Value::Cons(cell) => Ok(Some((**cell).clone())),
            Value::Stream(stream) => self.uncons(&self.force(stream)?),
            _ => panic!("not a list"),
        }
    }

    /// All of a container's elements in order, with their counts.
    pub fn counted(&self, container: &Value<'t>) -> Eval<Counted<'t>> {
        if let Value::Sorted(_, counted) = container {
            self.spend(counted.len())?;
            return Ok(counted.to_vec());
        }
        let (mut counted, mut rest) = (vec![], container.clone());
        while let Some((head, tail)) = self.uncons(&rest)? {
            if matches!(&rest, Value::Stream(stream) if stream.endless) {
                return fail(Kind::InfiniteLoop);
            }
            counted.push((head, BigInt::one()));
            rest = tail;
        }
        Ok(counted)
    }

    /// All of a container's elements in order, with repeats written out.
    pub fn sequence(&self, container: &Value<'t>) -> Eval<Vec<Value<'t>>> {
        self.write_out(self.counted(container)?)
    }

    /// A container of these elements. One whose count is not positive is left out.
    pub fn collect(&self, container: Container, mut counted: Counted<'t>) -> Eval<Value<'t>> {
        counted.retain(|(_, count)| count.is_positive());
        if container == Container::List {
            return Ok(Value::list(self.write_out(counted)?));
        }
        let mut sorted: Counted<'t> = vec![];
        for (x, count) in counted {
            self.spend_on(&count.clone().into())?;
            match (self.locate(&sorted, &x)?, container) {
                (Ok(_), Container::Set) => {}
                (Err(place), Container::Set) => sorted.insert(place, (x, BigInt::one())),
                (Ok(place), _) => sorted[place].1 += count,
                (Err(place), _) => sorted.insert(place, (x, count)),
            }
        }
        Ok(Value::Sorted(container, Rc::new(sorted)))
    }

    pub fn convert(&self, container: Container, value: &Value<'t>) -> Eval<Value<'t>> {
        if value.container() == container {
            return Ok(value.clone());
        }
        self.collect(container, self.counted(value)?)
    }

    /// A map from each vertex to the set of its successors.
    pub fn summary(&self, graph: &Value<'t>) -> Eval<Value<'t>> {
        let (mut vertices, mut edges) = (vec![], vec![]);
        self.spell_out(graph, &mut vertices, &mut edges)?;
        let mut rows = vec![];
        for vertex in vertices {
            let mut successors = vec![];
            for (from, to) in &edges {
                if self.equal(from, &vertex)? {
                    successors.push((to.clone(), BigInt::one()));
                }
            }
            rows.push(Value::pair(
                vertex,
                self.collect(Container::Set, successors)?,
            ));
        }
        self.insert_all(vec![], rows)
    }

    fn spell_out(
        &self,
        graph: &Value<'t>,
        vertices: &mut Vec<Value<'t>>,
        edges: &mut Vec<(Value<'t>, Value<'t>)>,
    ) -> Eval<()> {
        let Value::Graph(graph) = graph else {
            panic!("not a graph");
        };
        self.spend(1)?;
        match &**graph {
            Graph::Empty => {}
            Graph::Vertex(vertex) => vertices.push(vertex.clone()),
            Graph::Overlay(left, right) | Graph::Connect(left, right) => {
                let start = vertices.len();
                self.spell_out(left, vertices, edges)?;
                let middle = vertices.len();
                self.spell_out(right, vertices, edges)?;
                if let Graph::Connect(..) = **graph {
                    for from in &vertices[start..middle] {
                        self.spend(vertices.len())?;
                        let targets = vertices[middle..].iter();
                        edges.extend(targets.map(|to| (from.clone(), to.clone())));
                    }
                }
            }
        }
        Ok(())
    }

    fn write_out(&self, counted: Counted<'t>) -> Eval<Vec<Value<'t>>> {
        let mut items = vec![];
        for (x, count) in counted {
            let count = count.to_usize().ok_or(Stop::GiveUp)?;
            self.spend(count)?;
            items.extend(std::iter::repeat_n(x, count));
        }
        Ok(items)
    }

    /// Replaces each element by any number of others, multiplying the counts.
    fn expand(
        &self,
        container: &Value<'t>,
        replace: impl Fn(Value<'t>) -> Eval<Counted<'t>>,
    ) -> Eval<Value<'t>> {
        let mut results = vec![];
        for (x, outer) in self.counted(container)? {
            results.extend(
                replace(x)?
                    .into_iter()
                    .map(|(y, inner)| (y, inner * &outer)),
            );
        }
        self.collect(container.container(), results)
    }

    fn contains(&self, container: &Value<'t>, wanted: &Value<'t>) -> Eval<bool> {
        if let Value::Sorted(_, counted) = container {
            return Ok(self.locate(counted, wanted)?.is_ok());
        }
        match self.uncons(container)? {
            Some((head, tail)) => Ok(self.equal(&head, wanted)? || self.contains(&tail, wanted)?),
            None => Ok(false),
        }
    }

    /// Gives every element of either side the count that `combine` makes of its two counts.
    fn merge(
        &self,
        a: &Value<'t>,
        b: &Value<'t>,
        combine: impl Fn(BigInt, BigInt) -> Eval<BigInt>,
    ) -> Eval<Value<'t>> {
        let mut lefts = self.counted(a)?.into_iter().peekable();
        let mut rights = self.counted(b)?.into_iter().peekable();
        let mut merged = vec![];
        loop {
            let order = match (lefts.peek(), rights.peek()) {
                (Some((x, _)), Some((y, _))) => self.compare(x, y)?,
                (Some(_), None) => Ordering::Less,
                (None, _) => Ordering::Greater,
            };
            let (x, m, n) = match (
                lefts.next_if(|_| order.is_le()),
                rights.next_if(|_| order.is_ge()),
            ) {
                (Some((x, m)), Some((_, n))) => (x, m, n),
                (Some((x, m)), None) => (x, m, BigInt::zero()),
                (None, Some((y, n))) => (y, BigInt::zero(), n),
                (None, None) => return Ok(Value::Sorted(a.container(), Rc::new(merged))),
            };
            match (combine(m, n)?, a.container()) {
                (count, _) if !count.is_positive() => {}
                (_, Container::Set) => merged.push((x, BigInt::one())),
                (count, _) => merged.push((x, count)),
            }
        }
    }

    fn power(&self, whole: &Value<'t>) -> Eval<Value<'t>> {
        let mut parts: Vec<(Counted<'t>, BigInt)> = vec![(vec![], BigInt::one())];
        for (x, copies) in self.counted(whole)? {
            for (part, ways) in std::mem::take(&mut parts) {
                for taken in (0..=copies.to_u32().ok_or(Stop::GiveUp)?).map(BigInt::from) {
                    self.spend(part.len() + 1)?;
                    let ways = &ways * self.choose(&copies, &taken)?;
                    parts.push(([part.clone(), vec![(x.clone(), taken)]].concat(), ways));
                }
            }
        }
        let container = whole.container();
        let finish = |(part, ways)| Ok((self.collect(container, part)?, ways));
        self.collect(
            container,
            parts.into_iter().map(finish).collect::<Eval<_>>()?,
        )
    }

    /// A map with each pair added in turn, so that a later value replaces an earlier one.
    fn insert_all(
        &self,
        mut map: Vec<(Value<'t>, Value<'t>)>,
        pairs: Vec<Value<'t>>,
    ) -> Eval<Value<'t>> {
        self.spend(map.len() / 4)?;
        for (key, value) in pairs.iter().map(Value::halves) {
            match self.locate(&map, &key)? {
                Ok(place) => map[place].1 = value,
                Err(place) => map.insert(place, (key, value)),
            }
        }
        Ok(Value::Map(Rc::new(map)))
    }
}
