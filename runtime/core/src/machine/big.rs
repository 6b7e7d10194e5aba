//! Cells that hold a `BigInt`.

use num_bigint::BigInt;

use super::limits::{charge, refund};
use super::value::{Value, slot_of};
use crate::CellKind;

fn digit_bytes(big: &BigInt) -> usize {
    8 * big.iter_u64_digits().len()
}

impl Value {
    /// An integer that is known not to be small.
    pub(crate) fn big(big: BigInt) -> Value {
        charge(digit_bytes(&big));
        let cell = Value::allocate(CellKind::Big, size_of::<BigInt>().div_ceil(8));
        // SAFETY: the fresh cell has room for it, at a word's alignment.
        unsafe { slot_of(cell.word(), 0).cast::<BigInt>().write(big) };
        cell
    }

    #[inline(always)]
    pub fn as_big(&self) -> Option<&BigInt> {
        // SAFETY: a `Big` cell holds a `BigInt`, unchanged until the cell is freed.
        (self.kind() == Some(CellKind::Big)).then(|| unsafe { &*slot_of(self.word(), 0).cast() })
    }
}

/// # Safety
/// `word` must be a `Big` cell that is being freed.
#[inline(never)]
pub(super) unsafe fn free_digits(word: u64) {
    // SAFETY: the cell holds a `BigInt`, which nothing reads after this.
    let big = unsafe { slot_of(word, 0).cast::<BigInt>().read() };
    refund(digit_bytes(&big));
}
