//! The model of values: plain Rust data whose derived order is Disco's.

use std::collections::{BTreeMap, BTreeSet};

use discoc_runtime::container::{bag, map, set};
use discoc_runtime::ty::{Builder, Descriptor, Node, TypeId};
use discoc_runtime::{Value, list, number};
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::collection::{btree_map, btree_set, vec};
use proptest::prelude::*;

#[derive(Clone, Debug)]
pub enum Type {
    Leaf(Node),
    Pair(Box<Type>, Box<Type>),
    Sum(Box<Type>, Box<Type>),
    List(Box<Type>),
    Set(Box<Type>),
    Bag(Box<Type>),
    Map(Box<Type>, Box<Type>),
    Named(Box<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Data {
    Number(BigRational),
    Small(i64),
    Unit,
    Pair(Box<Data>, Box<Data>),
    Left(Box<Data>),
    Right(Box<Data>),
    List(Vec<Data>),
    Set(BTreeSet<Data>),
    Bag(BTreeMap<Data, u64>),
    Map(BTreeMap<Data, Data>),
}

impl Data {
    pub fn value(&self) -> Value {
        match self {
            Data::Number(number) => number::from_rational(number.clone()),
            Data::Small(integer) => Value::small(*integer),
            Data::Unit => Value::unit(),
            Data::Pair(a, b) => Value::pair(a.value(), b.value()),
            Data::Left(content) => Value::left(content.value()),
            Data::Right(content) => Value::right(content.value()),
            Data::List(elements) => list::from_values(elements.iter().map(Data::value)),
            Data::Set(elements) => {
                set::from_values(elements.iter().map(Data::value).collect()).unwrap()
            }
            Data::Bag(counts) => counts.iter().rfold(Value::ZERO, |all, (element, &count)| {
                bag::insert(all, element.value(), &count.into()).unwrap()
            }),
            Data::Map(entries) => entries.iter().fold(Value::ZERO, |all, (key, value)| {
                map::insert(key.value(), value.value(), all).unwrap()
            }),
        }
    }
}

impl Type {
    pub fn descriptor(&self) -> Descriptor {
        let mut builder = Builder::default();
        let root = self.describe(&mut builder);
        builder.finish(root)
    }

    fn describe(&self, builder: &mut Builder) -> TypeId {
        let node = match self {
            Type::Leaf(node) => node.clone(),
            Type::Pair(a, b) => Node::Pair(a.describe(builder), b.describe(builder)),
            Type::Sum(a, b) => Node::Sum(a.describe(builder), b.describe(builder)),
            Type::Map(a, b) => Node::Map(a.describe(builder), b.describe(builder)),
            Type::List(a) => Node::List(a.describe(builder)),
            Type::Set(a) => Node::Set(a.describe(builder)),
            Type::Bag(a) => Node::Bag(a.describe(builder)),
            Type::Named(a) => Node::Named(a.describe(builder)),
        };
        builder.add(node)
    }

    /// Values that are few and alike, so that comparing two often goes deep.
    pub fn data(&self) -> BoxedStrategy<Data> {
        let whole = |n: i64| Data::Number(BigInt::from(n).into());
        match self {
            Type::Leaf(Node::N) => prop_oneof![0..3i64, 54..58i64].prop_map(whole).boxed(),
            Type::Leaf(Node::Q) => prop_oneof![
                (-1..3i64).prop_map(whole),
                rational().prop_map(Data::Number)
            ]
            .boxed(),
            Type::Leaf(Node::Bool) => (0..2i64).prop_map(Data::Small).boxed(),
            Type::Leaf(Node::Char) => {
                let awkward = prop::sample::select(vec![
                    1, 14, 34, 39, 49, 72, 92, 127, 233, 0xd800, 0x10_ffff,
                ]);
                prop_oneof![awkward, 0..130i64]
                    .prop_map(Data::Small)
                    .boxed()
            }
            Type::Leaf(_) => Just(Data::Unit).boxed(),
            Type::Pair(a, b) => (a.data(), b.data())
                .prop_map(|(a, b)| Data::Pair(a.into(), b.into()))
                .boxed(),
            Type::Sum(a, b) => prop_oneof![
                a.data().prop_map(|a| Data::Left(a.into())),
                b.data().prop_map(|b| Data::Right(b.into()))
            ]
            .boxed(),
            Type::List(a) => vec(a.data(), 0..4).prop_map(Data::List).boxed(),
            Type::Set(a) => btree_set(a.data(), 0..4).prop_map(Data::Set).boxed(),
            Type::Bag(a) => btree_map(a.data(), 1..3u64, 0..3)
                .prop_map(Data::Bag)
                .boxed(),
            Type::Map(a, b) => btree_map(a.data(), b.data(), 0..3)
                .prop_map(Data::Map)
                .boxed(),
            Type::Named(a) => a.data(),
        }
    }
}

pub fn types() -> impl Strategy<Value = Type> {
    let leaves = prop::sample::select(vec![Node::N, Node::Q, Node::Bool, Node::Char, Node::Unit]);
    leaves
        .prop_map(Type::Leaf)
        .prop_recursive(4, 12, 2, |part| {
            (0..8, part.clone(), part).prop_map(|(form, a, b)| match form {
                0 => Type::Sum(a.into(), b.into()),
                1 => Type::List(a.into()),
                2 => Type::Set(a.into()),
                3 => Type::Bag(a.into()),
                4 => Type::Map(a.into(), b.into()),
                5 => Type::Named(a.into()),
                _ => Type::Pair(a.into(), b.into()),
            })
        })
}

/// Integers near 0, near the edges of half words, small values and words, and far beyond.
pub fn integer() -> impl Strategy<Value = BigInt> {
    let edges = prop::sample::select(vec![
        0usize, 1, 3, 31, 32, 61, 62, 63, 64, 65, 124, 127, 128, 200,
    ]);
    let near_edge = (edges, -2..3i64, any::<bool>()).prop_map(|(bits, offset, negative)| {
        let magnitude = (BigInt::from(1) << bits) + offset;
        if negative { -magnitude } else { magnitude }
    });
    prop_oneof![3 => near_edge, 1 => any::<i64>().prop_map(BigInt::from), 1 => any::<i128>().prop_map(BigInt::from)]
}

pub fn rational() -> impl Strategy<Value = BigRational> {
    let denominator = integer().prop_filter("nonzero", |n| n.bits() > 0);
    prop_oneof![
        integer().prop_map(BigRational::from),
        (integer(), denominator).prop_map(|(n, d)| BigRational::new(n, d))
    ]
}
