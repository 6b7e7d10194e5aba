//! Memo tables, which switch themselves off while they do not pay.
//!
//! Each table keeps an account in units of one plain call. A lookup or a store costs a few units,
//! and a hit earns the number of calls that it saved. When the credit runs out, the function
//! runs without its table for many times the units lost, and then gets a larger credit to try
//! again. So a useless table costs a few percent, and a useful one is found at a constant factor.

use std::cell::RefCell;
use std::mem::{ManuallyDrop, take};

use crate::layout::MEMO_COUNTERS;
use crate::machine::{self, context};
use crate::{Result, Value, hash, order};

const LOOKUP_COST: i64 = 8;
const STORE_COST: i64 = 24;
const FIRST_CREDIT: i64 = 1 << 17;
/// Savings beyond this, and beyond what the entries cost, are not banked.
const MAX_CREDIT: i64 = 1 << 22;
/// The calls made without the table, for each unit of credit that it wasted.
const REST_PER_UNIT: i64 = 64;

pub mod exports {
    crate::export! {
        /// Whether the table has a result for the key, which `MEMO_TAKE` then gives. If it has
        /// none, the function must go on to `MEMO_STORE`.
        Impure MEMO_FIND = super::find(borrow table, borrow first, borrow second, borrow third);
        Impure MEMO_TAKE = super::take_found();
        Impure MEMO_STORE = super::store(borrow table, borrow first, borrow second, borrow third, borrow result);
    }
}

type Key<'a> = [&'a Value; 3];

#[derive(Clone, Default)]
struct Entry {
    /// Never 0, but in a vacant entry.
    hash: u32,
    /// How many calls the result would take without any table.
    calls: u32,
    key: [Value; 3],
    result: Value,
}

struct Table {
    id: usize,
    /// Open addressing, over a power of two.
    entries: Vec<Entry>,
    used: usize,
    holds_cells: bool,
    credit: i64,
    /// The credit that the current trial began with.
    trial: i64,
}

/// A call whose lookup missed, and whose result is yet to be stored.
struct Miss {
    hash: u32,
    calls: u32,
}

#[derive(Default)]
struct Tables {
    /// Indexed by the table's counter.
    by_counter: Vec<Vec<Table>>,
    misses: Vec<Miss>,
    found: Value,
}

thread_local! {
    // A machine thread clears the tables itself, before its heap goes.
    static TABLES: ManuallyDrop<RefCell<Tables>> = const {
        ManuallyDrop::new(RefCell::new(Tables { by_counter: Vec::new(), misses: Vec::new(), found: Value::ZERO }))
    };
}

/// Forgets every result that this thread remembers.
pub fn clear() {
    let tables = TABLES.with(|tables| tables.take());
    if !tables.by_counter.is_empty() {
        context::with(|context| {
            context
                .memo_counters
                .iter()
                .for_each(|counter| counter.set(0))
        });
    }
    tables
        .by_counter
        .into_iter()
        .flatten()
        .for_each(|mut table| table.clear());
}

fn find(id: &Value, first: &Value, second: &Value, third: &Value) -> Result<bool> {
    let key = [first, second, third];
    let mut cells = 0;
    let (hash, comparable) = hash_key(key, &mut cells);
    TABLES.with(|tables| {
        let tables = &mut *tables.borrow_mut();
        let table = tables.table(id);
        table.credit -= LOOKUP_COST + 2 * cells as i64;
        let Some(entry) = table.find(hash, key, comparable)? else {
            table.rest_if_spent();
            tables.misses.push(Miss { hash, calls: 1 });
            return Ok(false);
        };
        let (found, calls) = (entry.result.clone(), entry.calls);
        let most = MAX_CREDIT
            .max(table.trial)
            .max(table.used as i64 * STORE_COST);
        table.credit = most.min(table.credit + i64::from(calls));
        table.rest_if_spent();
        tables.found = found;
        tables.count_calls(calls);
        Ok(true)
    })
}

fn take_found() -> Value {
    TABLES.with(|tables| take(&mut tables.borrow_mut().found))
}

fn store(id: &Value, first: &Value, second: &Value, third: &Value, result: &Value) {
    TABLES.with(|tables| {
        let tables = &mut *tables.borrow_mut();
        // An error that a test caught leaves misses behind. An entry under the wrong hash is
        // merely never found.
        let Some(Miss { hash, calls }) = tables.misses.pop() else {
            return;
        };
        tables.count_calls(calls);
        let table = tables.table(id);
        if !table.is_resting() {
            table.credit -= STORE_COST;
            let key = [first, second, third].map(Value::clone);
            table.insert(Entry {
                hash,
                calls,
                key,
                result: result.clone(),
            });
        }
    })
}

/// The key's hash, and whether it may be compared by value. One that holds an on-demand list is
/// known only by its address, since comparing could run for ever.
#[inline(always)]
fn hash_key(key: Key, cells: &mut usize) -> (u32, bool) {
    let (mut state, mut comparable) = (0u64, true);
    for part in key {
        let hashed = if part.is_cell() {
            hash::key_hash(part, cells)
        } else {
            Some(part.word())
        };
        comparable &= hashed.is_some();
        state = (state.rotate_left(26) ^ hashed.unwrap_or(part.word()))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    ((state >> 32) as u32 | 1 << 31, comparable)
}

impl Tables {
    #[inline(always)]
    fn table(&mut self, id: &Value) -> &mut Table {
        let id = (id.word() >> 1) as usize;
        if self.by_counter.len() <= id % MEMO_COUNTERS {
            self.by_counter
                .resize_with(id % MEMO_COUNTERS + 1, Vec::new);
        }
        let sharing = &mut self.by_counter[id % MEMO_COUNTERS];
        let place = sharing
            .iter()
            .position(|table| table.id == id)
            .unwrap_or_else(|| {
                let (credit, trial) = (FIRST_CREDIT, FIRST_CREDIT);
                sharing.push(Table {
                    id,
                    entries: Vec::new(),
                    used: 0,
                    holds_cells: false,
                    credit,
                    trial,
                });
                sharing.len() - 1
            });
        &mut sharing[place]
    }

    fn count_calls(&mut self, calls: u32) {
        if let Some(caller) = self.misses.last_mut() {
            caller.calls = caller.calls.saturating_add(calls);
        }
    }
}

impl Table {
    #[inline(always)]
    fn find(&self, hash: u32, key: Key, comparable: bool) -> Result<Option<&Entry>> {
        let mask = self.entries.len().wrapping_sub(1);
        let mut place = hash as usize;
        'probe: while let Some(entry) = self
            .entries
            .get(place & mask)
            .filter(|entry| entry.hash != 0)
        {
            place += 1;
            if entry.hash != hash {
                continue;
            }
            for (stored, wanted) in entry.key.iter().zip(key) {
                if !(stored.same(wanted)
                    || comparable && wanted.is_cell() && same_key(stored, wanted)?)
                {
                    continue 'probe;
                }
            }
            return Ok(Some(entry));
        }
        Ok(None)
    }

    fn insert(&mut self, entry: Entry) {
        if 4 * self.used >= 3 * self.entries.len() {
            self.grow();
        }
        self.holds_cells |= entry.result.is_cell() || entry.key.iter().any(Value::is_cell);
        self.used += 1;
        self.place(entry);
    }

    fn place(&mut self, entry: Entry) {
        let mask = self.entries.len() - 1;
        let mut place = entry.hash as usize & mask;
        while self.entries[place].hash != 0 {
            place = (place + 1) & mask;
        }
        self.entries[place] = entry;
    }

    /// Doubles the table, or starts it afresh if that would take half of the memory allowed.
    #[cold]
    fn grow(&mut self) {
        let doubled = 2 * self.entries.len() * size_of::<Entry>();
        if machine::memory_used() + doubled > machine::limits().memory / 2 {
            self.clear();
        }
        let size = (2 * self.entries.len()).max(64);
        machine::charge((size - self.entries.len()) * size_of::<Entry>());
        let old = std::mem::replace(&mut self.entries, vec![Entry::default(); size]);
        old.into_iter()
            .filter(|entry| entry.hash != 0)
            .for_each(|entry| self.place(entry));
    }

    fn clear(&mut self) {
        machine::refund(self.entries.len() * size_of::<Entry>());
        (self.entries, self.used, self.holds_cells) = (Vec::new(), 0, false);
    }

    fn is_resting(&self) -> bool {
        context::with(|context| context.memo_counters[self.id % MEMO_COUNTERS].get() > 0)
    }

    #[inline(always)]
    fn rest_if_spent(&mut self) {
        if self.credit >= 0 {
            return;
        }
        let rest = (self.trial - self.credit).saturating_mul(REST_PER_UNIT);
        context::with(|context| context.memo_counters[self.id % MEMO_COUNTERS].set(rest));
        self.trial += self.trial / 2;
        self.credit = self.trial;
        // Cells that a table holds can be neither freed nor updated in place.
        if self.holds_cells {
            self.clear();
        }
    }
}

/// Whether a function must give the same result for both keys.
fn same_key(stored: &Value, wanted: &Value) -> Result<bool> {
    Ok(stored.is_cell() && order::equal(stored, wanted)?)
}
