//! Lets later code use a value that has already been computed.

use std::sync::{Mutex, PoisonError};

use discoc_ir::{Atom, Builder, Function, Op, Repr, Site};
use discoc_runtime::machine::Frozen;
use discoc_runtime::{Value, export};

static KEPT: Mutex<Vec<Frozen>> = Mutex::new(Vec::new());

export! {
    /// The kept value at an index.
    Total RECALL = recall(borrow index);
}

/// Keeps a value for good, and gives a function without parameters that returns it.
pub(crate) fn keep(value: &Value) -> Function {
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let index = Atom::Small(kept.len() as i64);
    kept.push(value.freeze());
    let mut function = Builder::new("recall", Site::default(), Repr::Any);
    let result = function.bind(
        Repr::Any,
        Op::Runtime(&RECALL, [index].into_iter().collect()),
    );
    function.ret(result);
    function.finish()
}

fn recall(index: &Value) -> Value {
    let index = index.as_small().expect("`keep` wrote a small index");
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)[index as usize].value()
}
