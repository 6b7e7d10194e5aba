//! What the machine needs from lists, hashing and the order, for values that are not cells.

pub mod list {
    pub fn next(_: &crate::Value, state: crate::Value) -> crate::Result<crate::Value> {
        Ok(state)
    }
}

pub mod hash {
    pub fn key_hash(value: &crate::Value, _: &mut usize) -> Option<u64> {
        (!value.is_cell()).then(|| value.word())
    }
}

pub mod order {
    pub fn equal(a: &crate::Value, b: &crate::Value) -> crate::Result<bool> {
        Ok(a.same(b))
    }
}
