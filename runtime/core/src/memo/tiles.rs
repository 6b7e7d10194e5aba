//! A hash table whose entries are tiles of results under one key.

use crate::{Result, Value, machine};

/// The place of one result.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    tile: u32,
    lane: u8,
}

struct Tile<const LANES: usize> {
    /// For each result, the bits in the number of calls that it took; 0 while there is none.
    costs: [u8; LANES],
    results: [Value; LANES],
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// Never 0, but in a vacant bucket.
    hash: u32,
    tile: u32,
}

#[derive(Default)]
pub(super) struct Tiles<const LANES: usize> {
    /// Open addressing, over a power of two.
    buckets: Vec<Bucket>,
    /// The key of each tile in turn. All have one length.
    keys: Vec<Value>,
    tiles: Vec<Tile<LANES>>,
    charged: usize,
}

impl<const LANES: usize> Tiles<LANES> {
    pub fn len(&self) -> usize {
        self.tiles.len()
    }

    /// The slot for a key, in a new tile if need be.
    #[inline(always)]
    pub fn slot(
        &mut self,
        hash: u64,
        lane: u8,
        key: &[Value],
        same: impl Fn(&Value, &Value) -> Result<bool>,
    ) -> Result<Slot> {
        if 2 * self.tiles.len() >= self.buckets.len() {
            self.grow();
        }
        let hash = (hash >> 32) as u32 | 1 << 31;
        let mask = self.buckets.len() - 1;
        let mut place = hash as usize & mask;
        'probe: while let Bucket {
            hash: stored @ 1..,
            tile,
        } = self.buckets[place]
        {
            place = (place + 1) & mask;
            if stored == hash {
                for (stored, wanted) in self.keys[tile as usize * key.len()..].iter().zip(key) {
                    if !same(stored, wanted)? {
                        continue 'probe;
                    }
                }
                return Ok(Slot { tile, lane });
            }
        }
        let tile = self.tiles.len() as u32;
        self.buckets[place] = Bucket { hash, tile };
        self.keys.extend_from_slice(key);
        self.tiles.push(Tile {
            costs: [0; LANES],
            results: [Value::ZERO; LANES],
        });
        let bytes = size_of::<Tile<LANES>>() + size_of_val(key) + 4 * size_of::<Bucket>();
        self.charged += bytes;
        machine::charge(bytes);
        Ok(Slot { tile, lane })
    }

    /// The result, and about how many calls it took.
    #[inline(always)]
    pub fn get(&self, Slot { tile, lane }: Slot) -> Option<(&Value, u32)> {
        let (tile, lane) = (&self.tiles[tile as usize], usize::from(lane));
        Some((&tile.results[lane], 1 << tile.costs[lane].checked_sub(1)?))
    }

    #[inline(always)]
    pub fn fill(&mut self, Slot { tile, lane }: Slot, result: Value, calls: u32) {
        let (tile, lane) = (&mut self.tiles[tile as usize], usize::from(lane));
        (tile.costs[lane], tile.results[lane]) = (calls.ilog2() as u8 + 1, result);
    }

    #[cold]
    fn grow(&mut self) {
        let size = (2 * self.buckets.len()).max(64);
        let old = std::mem::replace(&mut self.buckets, vec![Bucket::default(); size]);
        for bucket in old.into_iter().filter(|bucket| bucket.hash != 0) {
            let mut place = bucket.hash as usize & (size - 1);
            while self.buckets[place].hash != 0 {
                place = (place + 1) & (size - 1);
            }
            self.buckets[place] = bucket;
        }
    }
}

impl<const LANES: usize> Drop for Tiles<LANES> {
    fn drop(&mut self) {
        machine::refund(self.charged);
    }
}
