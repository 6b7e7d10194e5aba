//! Builds new cells in the memory of released ones.
//!
//! A `Release` that can be followed by building a cell of its size binds a token. Each path from
//! it then uses the token once or frees it, so updating an unshared structure allocates nothing.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Cfg;
use crate::{BlockId, Exit, Function, Op, Repr, Stmt};

/// How far a token is carried, which bounds compile time.
const MAX_BLOCKS: usize = 64;
const MAX_STMTS: usize = 64;

/// Before a statement, or at the end of a block.
type Point = (BlockId, usize);

pub(super) fn reuse_cells(function: &mut Function, cfg: &Cfg) {
    let mut claimed: FxHashSet<Point> = FxHashSet::default();
    let mut insertions: Vec<(Point, Op)> = Vec::new();
    for id in function.block_ids() {
        for place in 0..function.block(id).stmts.len() {
            let Op::Release { kept, .. } = &function.block(id).stmts[place].op else {
                continue;
            };
            let width = kept.len();
            let (builds, frees) = route(function, cfg, (id, place), width, &claimed);
            if !builds.is_empty() {
                let token = function.new_var(Repr::Scalar);
                function.block_mut(id).stmts[place].results.push(token);
                insertions.extend(
                    frees
                        .iter()
                        .map(|&point| (point, Op::FreeToken(token, width as u8))),
                );
                insertions.extend(builds.iter().map(|&point| (point, Op::Reuse(token))));
                claimed.extend(builds);
            }
        }
    }
    // Back to front keeps the places valid, and a `Reuse` ends up next to its statement.
    insertions.sort_by_key(|(point, op)| (*point, matches!(op, Op::Reuse(_))));
    for ((block, place), op) in insertions.into_iter().rev() {
        function
            .block_mut(block)
            .stmts
            .insert(place, Stmt::effect(op));
    }
}

/// Where a token made at `start` is used, and where it is freed.
fn route(
    function: &Function,
    cfg: &Cfg,
    start: Point,
    width: usize,
    claimed: &FxHashSet<Point>,
) -> (Vec<Point>, Vec<Point>) {
    let build_in = |block: BlockId| {
        let skipped = if block == start.0 { start.1 } else { 0 };
        let mut stmts = function
            .block(block)
            .stmts
            .iter()
            .enumerate()
            .skip(skipped)
            .take(MAX_STMTS);
        let fits = |(place, stmt): &(usize, &Stmt)| {
            stmt.op.built_width() == Some(width) && !claimed.contains(&(block, *place))
        };
        stmts.find(fits).map(|(place, _)| (block, place))
    };
    let targets = |block: BlockId| function.block(block).exit.targets().into_iter();

    let mut region: Vec<(BlockId, Option<Point>)> = Vec::new();
    let mut frontier = BTreeSet::from([start.0]);
    while let Some(block) = frontier.pop_first().filter(|_| region.len() < MAX_BLOCKS) {
        let build = build_in(block);
        region.push((block, build));
        let onward = |&to: &BlockId| !cfg.is_loop_header(to) && !function.block(to).fails();
        frontier.extend(targets(block).filter(onward).filter(|_| build.is_none()));
    }

    let mut wanted: FxHashSet<BlockId> = FxHashSet::default();
    for &(block, build) in region.iter().rev() {
        if build.is_some() || targets(block).any(|to| to > block && wanted.contains(&to)) {
            wanted.insert(block);
        }
    }

    // The blocks that the token enters on every edge, and whether it also leaves them.
    let mut carried: FxHashMap<BlockId, bool> = FxHashMap::default();
    let (mut builds, mut frees) = (Vec::new(), Vec::new());
    for &(block, build) in &region {
        let arrives = block == start.0
            || cfg
                .predecessors(block)
                .iter()
                .all(|from| carried.get(from) == Some(&true));
        if arrives && wanted.contains(&block) {
            carried.insert(block, build.is_none());
            builds.extend(build);
        }
    }
    for &(block, _) in region
        .iter()
        .filter(|(block, _)| carried.get(block) == Some(&true))
    {
        let leaves = |&to: &BlockId| {
            (to <= block || !carried.contains_key(&to)) && !function.block(to).fails()
        };
        frees.extend(
            targets(block)
                .filter(leaves)
                .map(|to| match function.block(block).exit {
                    Exit::Jump(..) => (block, function.block(block).stmts.len()),
                    _ => (to, 0),
                }),
        );
    }
    (builds, frees)
}
