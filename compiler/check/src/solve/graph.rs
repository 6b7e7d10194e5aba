//! The graph that simplification leaves: subtype edges between variables and base types.
//!
//! Each vertex keeps the set of base types that it may still take, narrowed until every edge is
//! satisfiable from both ends. Every condition here is closed under taking the lesser of two
//! solutions, so that is enough: each remaining type extends to a whole solution, and taking the
//! least everywhere gives the first one, with no search.

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::Failure;
use super::arena::{Arena, Node, Ty};
use super::domain::Domain;
use super::rule::Qual;

pub struct Graph {
    pub atoms: DiGraph<Vertex, Edge>,
    index: FxHashMap<Ty, NodeIndex>,
    /// Earlier domains, so that a search can go back.
    trail: Vec<(NodeIndex, Domain)>,
}

pub struct Vertex {
    pub ty: Ty,
    pub domain: Domain,
    pub qualified: bool,
    /// Whether it is left undetermined, rather than taking a base type.
    pub merged: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Subtype,
    /// If the source is in the first set, the target is in the second.
    Implies(Domain, Domain),
}

/// What becomes of a connected set of variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// Each takes a base type.
    Assigned,
    /// All become this one variable, rigid or flexible.
    Merged(Ty),
}

impl Graph {
    pub fn new() -> Graph {
        Graph {
            atoms: DiGraph::new(),
            index: FxHashMap::default(),
            trail: vec![],
        }
    }

    pub fn vertex(&mut self, arena: &Arena, ty: Ty) -> NodeIndex {
        *self.index.entry(ty).or_insert_with(|| {
            let domain = match arena.node(ty) {
                Node::Base(base) => Domain::of(&[*base]),
                _ => Domain::ALL,
            };
            self.atoms.add_node(Vertex {
                ty,
                domain,
                qualified: false,
                merged: false,
            })
        })
    }

    pub fn connect(&mut self, arena: &Arena, from: Ty, to: Ty, edge: Edge) {
        let (from, to) = (self.vertex(arena, from), self.vertex(arena, to));
        self.atoms.add_edge(from, to, edge);
    }

    pub fn qualify(&mut self, arena: &Arena, var: Ty, bits: u8) {
        let index = self.vertex(arena, var);
        let vertex = &mut self.atoms[index];
        vertex.qualified = true;
        for qual in Qual::ALL.into_iter().filter(|qual| bits & qual.bit() != 0) {
            vertex.domain = vertex.domain & qual.bases();
        }
    }

    /// The types that a base type or variable may take.
    pub fn domain(&self, ty: Ty) -> Option<Domain> {
        self.index.get(&ty).map(|&index| self.atoms[index].domain)
    }

    /// The types that a variable may take, if it is to take a base type.
    pub fn assigned_domain(&self, var: Ty) -> Option<Domain> {
        let vertex = &self.atoms[*self.index.get(&var)?];
        (!vertex.merged).then_some(vertex.domain)
    }

    /// Narrows every domain as far as the edges demand.
    pub fn settle(&mut self) -> Result<(), Failure> {
        if self.atoms.node_weights().any(|v| v.domain == Domain::EMPTY) {
            return Err(Failure::Mismatch);
        }
        self.propagate(self.atoms.node_indices().collect())
    }

    /// Restricts one vertex, and then its neighbours.
    pub fn restrict(&mut self, vertex: NodeIndex, domain: Domain) -> Result<(), Failure> {
        let mut changed = vec![];
        self.narrow(vertex, domain, &mut changed)?;
        self.propagate(changed)
    }

    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, checkpoint: usize) {
        for (vertex, domain) in self.trail.drain(checkpoint..).rev() {
            self.atoms[vertex].domain = domain;
        }
    }

    fn propagate(&mut self, mut changed: Vec<NodeIndex>) -> Result<(), Failure> {
        while let Some(vertex) = changed.pop() {
            let domain = self.atoms[vertex].domain;
            for direction in [Outgoing, Incoming] {
                let mut neighbours = self.atoms.neighbors_directed(vertex, direction).detach();
                while let Some((edge, other)) = neighbours.next(&self.atoms) {
                    let allowed = match (self.atoms[edge], direction) {
                        (Edge::Subtype, Outgoing) => domain.above(),
                        (Edge::Subtype, Incoming) => domain.below(),
                        (Edge::Implies(cause, effect), Outgoing) if domain.is_within(cause) => {
                            effect
                        }
                        (Edge::Implies(cause, effect), Incoming)
                            if domain & effect == Domain::EMPTY =>
                        {
                            Domain::ALL.minus(cause)
                        }
                        (Edge::Implies(..), _) => Domain::ALL,
                    };
                    self.narrow(other, allowed, &mut changed)?;
                }
            }
        }
        Ok(())
    }

    fn narrow(
        &mut self,
        vertex: NodeIndex,
        allowed: Domain,
        changed: &mut Vec<NodeIndex>,
    ) -> Result<(), Failure> {
        let before = self.atoms[vertex].domain;
        match before & allowed {
            Domain::EMPTY => return Err(Failure::Mismatch),
            same if same == before => {}
            after => {
                self.trail.push((vertex, before));
                self.atoms[vertex].domain = after;
                changed.push(vertex);
            }
        }
        Ok(())
    }

    /// For each vertex, the last variable of its cycle, which stands for the whole cycle.
    pub fn cycle_heads(&self, arena: &Arena) -> Vec<NodeIndex> {
        let mut heads: Vec<NodeIndex> = self.atoms.node_indices().collect();
        for cycle in petgraph::algo::kosaraju_scc(&self.atoms) {
            let order = |vertex: &NodeIndex| variable_order(arena, self.atoms[*vertex].ty);
            if let Some(last) = cycle.iter().copied().max_by_key(order) {
                cycle.iter().for_each(|vertex| heads[vertex.index()] = last);
            }
        }
        heads
    }

    /// The fate of each vertex. Fails if a rigid variable is tied to a qualifier.
    pub fn fates(&self, arena: &Arena) -> Result<Vec<Fate>, Failure> {
        let count = self.atoms.node_count();
        let mut components = UnionFind::new(count);
        for edge in self.atoms.edge_references() {
            components.union(edge.source().index(), edge.target().index());
        }
        let labels = components.into_labeling();
        let mut fates: Vec<Option<Fate>> = vec![None; count];
        for (vertex, &label) in self.atoms.node_weights().zip(&labels) {
            let fate = match arena.node(vertex.ty) {
                Node::Rigid(_) => Fate::Merged(vertex.ty),
                Node::Var(_) if !vertex.qualified => continue,
                _ => Fate::Assigned,
            };
            if *fates[label].get_or_insert(fate) != fate {
                return Err(Failure::Mismatch);
            }
        }
        let mut first: Vec<Option<Ty>> = vec![None; count];
        if labels.iter().any(|&label| fates[label].is_none()) {
            for head in self.cycle_heads(arena) {
                let (ty, best) = (self.atoms[head].ty, &mut first[labels[head.index()]]);
                if best.is_none_or(|best| variable_order(arena, ty) < variable_order(arena, best)) {
                    *best = Some(ty);
                }
            }
        }
        let fate = |label: usize| fates[label].or(first[label].map(Fate::Merged));
        Ok(labels.into_iter().filter_map(fate).collect())
    }
}

/// The name that a variable prints by, before any suffix.
pub fn stem<'a>(arena: &'a Arena, var: Ty) -> &'a str {
    match arena.node(var) {
        Node::Var(Some(name)) | Node::Rigid(name) => name,
        _ => "a",
    }
}

/// Variables go by stem, then oldest first.
pub fn variable_order<'a>(arena: &'a Arena, var: Ty) -> (&'a str, Ty) {
    (stem(arena, var), var)
}
