//! Predecessors, dominators and loops.
//!
//! The function's blocks must all be reachable and numbered in reverse postorder, as
//! `Function::sort_blocks` leaves them. An edge that does not go forward then closes a loop.

use smallvec::SmallVec;

use crate::{BlockId, Function};

pub struct Cfg {
    /// One entry for each edge.
    predecessors: Vec<SmallVec<[BlockId; 2]>>,
    dominator: Vec<BlockId>,
    /// The block's place in a preorder walk of the dominator tree, and its subtree's size.
    subtree: Vec<(u32, u32)>,
    /// The header of the innermost loop around the block; for a header, the loop around its own.
    enclosing: Vec<Option<BlockId>>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let count = function.blocks.len();
        let mut cfg = Cfg {
            predecessors: vec![SmallVec::new(); count],
            dominator: vec![Function::ENTRY; count],
            subtree: vec![(0, 1); count],
            enclosing: vec![None; count],
        };
        for id in function.block_ids() {
            for target in function.block(id).exit.targets() {
                cfg.predecessors[target.index()].push(id);
            }
        }
        cfg.find_dominators();
        for id in function.block_ids().rev() {
            cfg.mark_loop(id);
        }
        cfg
    }

    /// One forward pass is enough, because every loop is entered through its header.
    fn find_dominators(&mut self) {
        let count = self.dominator.len();
        for index in 1..count {
            let forward = self.predecessors[index]
                .iter()
                .rev()
                .filter(|from| from.index() < index);
            let meet = forward
                .copied()
                .reduce(|first, second| self.common_dominator(first, second));
            self.dominator[index] = meet.expect("blocks are in reverse postorder");
        }
        for index in (1..count).rev() {
            self.subtree[self.dominator[index].index()].1 += self.subtree[index].1;
        }
        let mut next_place = vec![1; count];
        for index in 1..count {
            let parent = self.dominator[index].index();
            self.subtree[index].0 = next_place[parent];
            next_place[index] = next_place[parent] + 1;
            next_place[parent] += self.subtree[index].1;
        }
    }

    /// Inner loops must be marked first.
    fn mark_loop(&mut self, header: BlockId) {
        let mut pending: Vec<BlockId> = self
            .predecessors(header)
            .iter()
            .copied()
            .filter(|&from| from >= header)
            .collect();
        while let Some(mut block) = pending.pop() {
            while let Some(inner) = self.enclosing[block.index()] {
                block = inner;
            }
            if block > header {
                self.enclosing[block.index()] = Some(header);
                pending.extend(self.predecessors(block));
            }
        }
    }

    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.dominator[block.index()]
    }

    /// Every block dominates itself.
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (start, size) = self.subtree[above.index()];
        (start..start + size).contains(&self.subtree[below.index()].0)
    }

    pub fn common_dominator(&self, mut first: BlockId, mut second: BlockId) -> BlockId {
        while first != second {
            if first > second {
                first = self.dominator(first);
            } else {
                second = self.dominator(second);
            }
        }
        first
    }

    /// The blocks in an order in which each is followed by all that it dominates.
    pub fn preorder(&self) -> Vec<BlockId> {
        let mut order = vec![Function::ENTRY; self.subtree.len()];
        for (index, &(place, _)) in self.subtree.iter().enumerate() {
            order[place as usize] = BlockId(index as u32);
        }
        order
    }

    pub fn is_loop_header(&self, block: BlockId) -> bool {
        self.predecessors(block)
            .last()
            .is_some_and(|&from| from >= block)
    }

    pub fn innermost_loop(&self, block: BlockId) -> Option<BlockId> {
        if self.is_loop_header(block) {
            Some(block)
        } else {
            self.enclosing[block.index()]
        }
    }

    pub fn loop_contains(&self, header: BlockId, block: BlockId) -> bool {
        std::iter::successors(Some(block), |inner| self.enclosing[inner.index()])
            .any(|around| around == header)
    }
}
