//! Which variables are still needed at the start of each block.

use super::Cfg;
use crate::{BlockId, Function, Var};

pub struct Liveness {
    live_in: Vec<Vec<Var>>,
}

impl Liveness {
    /// Tracks the variables that `wanted` accepts, by walking back from each use to the binding.
    pub fn new(function: &Function, cfg: &Cfg, wanted: impl Fn(Var) -> bool) -> Liveness {
        let homes = function.homes();
        let mut uses = Vec::new();
        for id in function.block_ids() {
            function.block(id).for_each_use(|var| {
                if homes[var.index()] != id && wanted(var) {
                    uses.push((var, id));
                }
            });
        }
        uses.sort_unstable();

        let mut live_in: Vec<Vec<Var>> = vec![Vec::new(); function.blocks.len()];
        let mut pending = Vec::new();
        for (var, user) in uses {
            pending.push(user);
            while let Some(block) = pending.pop() {
                let live = &mut live_in[block.index()];
                if block != homes[var.index()] && live.last() != Some(&var) {
                    live.push(var);
                    pending.extend(cfg.predecessors(block));
                }
            }
        }
        Liveness { live_in }
    }

    /// In ascending order, and without the block's own parameters.
    pub fn live_in(&self, block: BlockId) -> &[Var] {
        &self.live_in[block.index()]
    }

    pub fn is_live_in(&self, block: BlockId, var: Var) -> bool {
        self.live_in(block).binary_search(&var).is_ok()
    }
}
