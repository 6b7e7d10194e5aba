//! Graphs against sets of vertices and edges.

use std::collections::{BTreeMap, BTreeSet};

use discoc_runtime::ty::{Builder, Node};
use discoc_runtime::{Value, graph, order, print, read};
use proptest::prelude::*;

use crate::check;
use crate::data::Data;

#[derive(Clone, Debug)]
enum Built {
    Empty,
    Vertex(i64),
    Overlay(Box<Built>, Box<Built>),
    Connect(Box<Built>, Box<Built>),
}

impl Built {
    fn value(&self) -> Value {
        match self {
            Built::Empty => graph::empty(),
            Built::Vertex(label) => graph::vertex(Value::small(*label)),
            Built::Overlay(g, h) => graph::overlay(g.value(), h.value()).unwrap(),
            Built::Connect(g, h) => graph::connect(g.value(), h.value()).unwrap(),
        }
    }

    fn successors(&self) -> BTreeMap<i64, BTreeSet<i64>> {
        let (Built::Overlay(g, h) | Built::Connect(g, h)) = self else {
            return if let Built::Vertex(label) = self {
                [(*label, [].into())].into()
            } else {
                [].into()
            };
        };
        let (mut all, later) = (g.successors(), h.successors());
        if matches!(self, Built::Connect(..)) {
            all.values_mut().for_each(|next| next.extend(later.keys()));
        }
        later
            .into_iter()
            .for_each(|(vertex, next)| all.entry(vertex).or_default().extend(next));
        all
    }
}

fn graphs() -> impl Strategy<Value = Built> {
    let leaves = prop_oneof![1 => Just(Built::Empty), 3 => (0..3i64).prop_map(Built::Vertex), 3 => (0..99i64).prop_map(Built::Vertex)];
    leaves.prop_recursive(8, 200, 2, |part| {
        (any::<bool>(), part.clone(), part).prop_map(|(connect, g, h)| {
            (if connect {
                Built::Connect
            } else {
                Built::Overlay
            })(g.into(), h.into())
        })
    })
}

#[test]
fn graphs_are_their_vertices_and_edges_but_print_as_built() {
    check(
        200,
        || (graphs(), graphs()),
        |(g, h)| {
            let entry = |(vertex, next): (i64, BTreeSet<i64>)| {
                (
                    Data::Small(vertex),
                    Data::Set(next.into_iter().map(Data::Small).collect()),
                )
            };
            let summary = Data::Map(g.successors().into_iter().map(entry).collect());
            assert_eq!(
                order::equal(&graph::summary(&g.value()), &summary.value()),
                Ok(true)
            );
            assert_eq!(
                order::compare(&g.value(), &h.value()),
                Ok(g.successors().cmp(&h.successors()))
            );

            let mut builder = Builder::default();
            let label = builder.add(Node::N);
            let id = builder.add(Node::Graph(label));
            let types = builder.finish(id);
            let read = read::argument(
                &types,
                id,
                &print::to_string(&types, id, &g.value()).unwrap(),
            )
            .unwrap();
            assert_eq!(order::equal(&read, &g.value()), Ok(true));
            assert_eq!(
                order::equal(graph::expression(&read), graph::expression(&g.value())),
                Ok(true)
            );
        },
    );
}
