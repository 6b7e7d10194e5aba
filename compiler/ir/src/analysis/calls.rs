//! Who uses what: the call graph's cycles, and how often each variable is read.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::{FuncId, Function, Op, Program};

/// The function that an operation calls or makes a value of, or that computes its constant.
pub(crate) fn referent(program: &Program, op: &Op) -> Option<FuncId> {
    if let Op::Global(global) = op {
        program.global(*global).init
    } else {
        op.function()
    }
}

/// The strongly connected components of the graph in which a function points to its referents,
/// callees first. Each member is an index into `functions`.
pub(crate) fn call_groups(program: &Program, functions: &[(FuncId, Function)]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: FxHashMap<FuncId, NodeIndex> = functions
        .iter()
        .map(|&(id, _)| (id, graph.add_node(())))
        .collect();
    for (id, function) in functions {
        for callee in function
            .stmts()
            .filter_map(|stmt| nodes.get(&referent(program, &stmt.op)?))
        {
            graph.add_edge(nodes[id], *callee, ());
        }
    }
    let groups = petgraph::algo::kosaraju_scc(&graph);
    groups
        .into_iter()
        .map(|group| group.into_iter().map(NodeIndex::index).collect())
        .collect()
}

pub(crate) fn use_counts(function: &Function) -> Vec<u32> {
    let mut counts = vec![0; function.vars.len()];
    for block in &function.blocks {
        block.for_each_use(|var| counts[var.index()] += 1);
    }
    counts
}
