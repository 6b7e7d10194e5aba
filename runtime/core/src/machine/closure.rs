//! Calling function values from Rust, and making them in Rust.

use std::arch::naked_asm;

use super::call::{Code, disco_unwind};
use super::export::Outcome;
use crate::layout::FAILED;
use crate::{CellKind, Result, Value};

/// The body of a function value written in Rust. It takes what was captured, and the argument.
pub type Native = fn(&[Value], Value) -> Result<Value>;

/// Applies a function value.
#[inline]
pub fn apply(function: &Value, argument: Value) -> Result<Value> {
    assert_eq!(function.kind(), Some(CellKind::Closure));
    // SAFETY: a closure's first word is its entry point, which takes the closure and the argument.
    unsafe {
        let entry = Code::new(function.fields()[0].word() as *const u8);
        entry.call(function.clone().into_word(), argument.into_word())
    }
}

impl Value {
    /// A function value that generated code can call.
    pub fn native(
        body: Native,
        captures: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
    ) -> Value {
        let captures = captures.into_iter();
        let mut closure = Value::with_capacity(CellKind::Closure, 2 + captures.len());
        // An entry point must be even, to pass for a small value; see `native_entry`.
        let entry = (native_entry as *const u8 as usize).next_multiple_of(2);
        closure.push(Value::small(entry as i64 >> 1));
        closure.push(Value::small(body as usize as i64));
        closure.extend(captures);
        closure
    }

    /// The body and the captures of a function value that [`Value::native`] made.
    pub fn as_native(&self) -> Option<(Native, &[Value])> {
        let entry = (native_entry as *const u8 as u64).next_multiple_of(2);
        match (self.kind()?, self.fields()) {
            (CellKind::Closure, [first, body, captures @ ..]) if first.word() == entry => {
                // SAFETY: only `native` stores this entry point, with a `Native` after it.
                Some((
                    unsafe { std::mem::transmute::<u64, Native>(body.word() >> 1) },
                    captures,
                ))
            }
            _ => None,
        }
    }
}

/// The entry point of every native closure. It may be entered at either of its first two bytes.
#[unsafe(naked)]
unsafe extern "C" fn native_entry(closure: u64, argument: u64) -> u64 {
    naked_asm!(
        "nop",
        "push rax",
        "call {run}",
        "pop rcx",
        "cmp rax, {failed}",
        "je 2f",
        "ret",
        "2:",
        "xor edi, edi",
        "jmp {unwind}",
        run = sym run_native,
        failed = const FAILED,
        unwind = sym disco_unwind,
    )
}

unsafe extern "C" fn run_native(closure: u64, argument: u64) -> u64 {
    // SAFETY: an entry point is given a reference to its closure and one to its argument.
    let (closure, argument) = unsafe { (Value::from_word(closure), Value::from_word(argument)) };
    let (body, captures) = closure.as_native().expect("the closure is native");
    body(captures, argument).into_word()
}
