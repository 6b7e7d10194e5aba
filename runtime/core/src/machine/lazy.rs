//! On-demand list cells.
//!
//! A `Lazy` has a head and a generator's state. Asking for its tail turns it into a `Cons` in
//! place, so that generated code can borrow any list's tail from the list. The header does not
//! count the state as a field, so no `&Value` ever refers to the word that is replaced.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use super::value::{Value, header_of, slot_of};
use crate::layout::Header;
use crate::{CellKind, Result};

/// Guards the state of frozen lists, which several threads may extend.
static FROZEN_LISTS: Mutex<()> = Mutex::new(());

impl Value {
    #[inline]
    pub fn lazy(head: Value, state: Value) -> Value {
        let cell = Value::allocate(CellKind::Lazy, 2);
        // SAFETY: the fresh cell has room for both, and owns both as a `Lazy` does.
        unsafe {
            slot_of(cell.word(), 0).write(head.into_word());
            slot_of(cell.word(), 1).write(state.into_word());
            (*header_of(cell.word())).fields = 1;
        }
        cell
    }

    /// The generator's state, if this is a list whose tail has not been produced.
    #[inline]
    pub fn pending(&self) -> Option<Value> {
        if self.kind() != Some(CellKind::Lazy) {
            return None;
        }
        let _guard = self.lock_if_frozen();
        // SAFETY: a `Lazy` owns its second word, which no other thread can replace meanwhile.
        (self.kind() == Some(CellKind::Lazy))
            .then(|| unsafe { (*slot_of(self.word(), 1).cast::<Value>()).clone() })
    }

    /// The tail of a non-empty list.
    #[inline]
    pub fn tail(&self) -> Result<&Value> {
        if let Some(state) = self.pending() {
            self.install(crate::list::next(&self.fields()[0], state)?);
        }
        Ok(&self.fields()[1])
    }

    fn install(&self, tail: Value) {
        let guard = self.lock_if_frozen();
        let Some(Header {
            kind: CellKind::Lazy,
            count,
            ..
        }) = self.header()
        else {
            return;
        };
        if guard.is_some() {
            tail.freeze();
        }
        let header = Header::of_fields(count, CellKind::Cons, 2).to_word();
        // SAFETY: the cell gives up its state for the tail. The header changes last, so a thread
        // that sees a `Cons` also sees its tail.
        unsafe {
            let state = Value::from_word(slot_of(self.word(), 1).replace(tail.into_word()));
            AtomicU64::from_ptr(header_of(self.word()).cast()).store(header, Ordering::Release);
            drop(state);
        }
    }

    #[inline]
    fn lock_if_frozen(&self) -> Option<MutexGuard<'static, ()>> {
        let frozen = self.header().is_some_and(|header| header.count < 0);
        frozen.then(|| {
            FROZEN_LISTS
                .lock()
                .unwrap_or_else(|poisoned| poisoned.into_inner())
        })
    }
}
