//! Lists the solutions of a graph in order, for `:type`.

use std::collections::BTreeSet;

use petgraph::Direction::{self, Incoming, Outgoing};
use petgraph::graph::NodeIndex;

use super::arena::{Arena, Node};
use super::domain::Domain;
use super::graph::{Graph, variable_order};
use crate::Base;

/// What is tried for a variable that has qualifiers but no bound.
const UNBOUNDED: Domain = Domain::of(&[Base::N, Base::Z, Base::F, Base::Q, Base::Bool, Base::Char]);

/// Calls `found` with the graph narrowed to each solution in turn, until it answers `false`.
pub fn each_solution(arena: &Arena, graph: &mut Graph, found: &mut dyn FnMut(&Graph) -> bool) {
    let heads = graph.cycle_heads(arena);
    let is_var = |vertex: &NodeIndex| arena.is_var(graph.atoms[*vertex].ty);
    let mut order: Vec<NodeIndex> = heads.iter().copied().filter(is_var).collect();
    order.sort_by_key(|&vertex| variable_order(arena, graph.atoms[vertex].ty));
    order.dedup();
    let mut ranks = vec![None; heads.len()];
    for (rank, vertex) in order.iter().enumerate() {
        ranks[vertex.index()] = Some(rank);
    }
    let qualified = graph
        .atoms
        .node_indices()
        .filter(|&v| graph.atoms[v].qualified);
    let qualified = qualified.filter_map(|vertex| ranks[heads[vertex.index()].index()]);
    let mut plan = Plan {
        graph,
        qualified: qualified.collect(),
        bounded: BTreeSet::new(),
        reached: vec![[false; 2]; heads.len()],
        ranks,
    };
    let steps = plan.steps(arena, &order);
    assign(graph, &steps, found);
}

/// The order in which variables are assigned. It does not depend on the types that they get.
struct Plan<'a> {
    graph: &'a Graph,
    /// The place in variable order of each vertex that is still to be assigned.
    ranks: Vec<Option<usize>>,
    qualified: BTreeSet<usize>,
    bounded: BTreeSet<usize>,
    /// Whether a bound has reached each vertex, from below and from above.
    reached: Vec<[bool; 2]>,
}

impl Plan<'_> {
    fn steps(&mut self, arena: &Arena, order: &[NodeIndex]) -> Vec<(NodeIndex, Domain)> {
        for vertex in self.graph.atoms.node_indices() {
            if matches!(arena.node(self.graph.atoms[vertex].ty), Node::Base(_)) {
                self.make_bound(vertex);
            }
        }
        let mut steps = vec![];
        loop {
            let (rank, candidates) = match self.bounded.pop_first() {
                Some(rank) => (rank, Domain::ALL),
                None => match self.qualified.first() {
                    Some(&rank) => (rank, UNBOUNDED),
                    None => return steps,
                },
            };
            self.qualified.remove(&rank);
            self.ranks[order[rank].index()] = None;
            self.make_bound(order[rank]);
            steps.push((order[rank], candidates));
        }
    }

    fn make_bound(&mut self, bound: NodeIndex) {
        self.spread(bound, Outgoing);
        self.spread(bound, Incoming);
    }

    fn spread(&mut self, from: NodeIndex, direction: Direction) {
        let mut pending = vec![from];
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut self.reached[vertex.index()][direction.index()], true) {
                self.bounded.extend(self.ranks[vertex.index()]);
                pending.extend(self.graph.atoms.neighbors_directed(vertex, direction));
            }
        }
    }
}

/// Assigns the variables of `steps` depth first. Answers whether to go on.
fn assign(
    graph: &mut Graph,
    steps: &[(NodeIndex, Domain)],
    found: &mut dyn FnMut(&Graph) -> bool,
) -> bool {
    let Some((&(vertex, candidates), rest)) = steps.split_first() else {
        return found(graph);
    };
    (graph.atoms[vertex].domain & candidates)
        .iter()
        .all(|base| {
            let checkpoint = graph.checkpoint();
            let go_on =
                graph.restrict(vertex, Domain::of(&[base])).is_err() || assign(graph, rest, found);
            graph.undo(checkpoint);
            go_on
        })
}
