//! One owned reference to a Disco value.

use std::marker::PhantomData;

/// A value as [`crate::layout`] describes it. Counts are not atomic, so it stays on its thread.
#[repr(transparent)]
pub struct Value(u64, PhantomData<*mut ()>);

impl Value {
    /// Takes over one reference.
    ///
    /// # Safety
    /// `word` must be a live value, and the caller must give up a reference to it.
    #[inline(always)]
    pub unsafe fn from_word(word: u64) -> Value {
        Value(word, PhantomData)
    }

    /// Hands the reference to generated code.
    #[inline(always)]
    pub fn into_word(self) -> u64 {
        std::mem::ManuallyDrop::new(self).0
    }
}
