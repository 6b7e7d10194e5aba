//! The way into generated code, and the way out when it fails.
//!
//! A runtime function fails by storing its error and returning [`FAILED`]. Only once it has
//! returned does generated code jump back to the innermost `disco_enter`, so the frames skipped
//! are never Rust's. The cells that those frames owned are reclaimed by the next heap sweep.

use std::arch::naked_asm;
use std::cell::Cell;
use std::mem::offset_of;

use super::context::{self, Context};
use crate::layout::FAILED;
use crate::{Error, ErrorKind, Result, Value};

thread_local! {
    static PENDING_ERROR: Cell<Option<Error>> = const { Cell::new(None) };
}

/// The address of a generated function with at most two parameters and one result.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Code(usize);

impl Code {
    /// # Safety
    /// `address` must be such a function, and must stay mapped while the `Code` is used.
    pub unsafe fn new(address: *const u8) -> Code {
        Code(address as usize)
    }

    /// Runs a function that has no parameters.
    pub fn run(self) -> Result<Value> {
        // SAFETY: the function ignores both words.
        unsafe { self.call(0, 0) }
    }

    /// # Safety
    /// The words must be references, given up by the caller, that the function expects.
    #[inline]
    pub(crate) unsafe fn call(self, first: u64, second: u64) -> Result<Value> {
        // SAFETY: `Code::new` vouches for the address and the caller for the arguments.
        let word = context::with(|context| unsafe { disco_enter(first, second, self.0, context) });
        if word == FAILED {
            return Err(take_error());
        }
        // SAFETY: generated functions return an owned reference.
        Ok(unsafe { Value::from_word(word) })
    }
}

/// Stores the error for the innermost [`Code::call`], and gives the word that reports it.
#[cold]
pub(crate) fn fail(error: Error) -> u64 {
    PENDING_ERROR.set(Some(error));
    FAILED
}

#[cold]
fn take_error() -> Error {
    let unreachable = || {
        Error::new(
            ErrorKind::Crash,
            "compiled code reached an impossible place.",
        )
    };
    let mut error = PENDING_ERROR.take().unwrap_or_else(unreachable);
    if error.site == 0 {
        error.0.site = context::with(|context| context.failed_site.get());
    }
    error
}

/// Calls `code(first, second)` with the context pinned in r15, as a handler for `disco_unwind`.
#[unsafe(naked)]
unsafe extern "C" fn disco_enter(first: u64, second: u64, code: usize, context: &Context) -> u64 {
    naked_asm!(
        "push rbp", "push rbx", "push r12", "push r13", "push r14", "push r15",
        "mov r15, rcx",
        "push qword ptr [r15 + {handler}]",
        "mov [r15 + {handler}], rsp",
        "call rdx",
        "pop qword ptr [r15 + {handler}]",
        "pop r15", "pop r14", "pop r13", "pop r12", "pop rbx", "pop rbp",
        "ret",
        handler = const offset_of!(Context, handler),
    )
}

/// Makes the innermost `disco_enter` return [`FAILED`].
///
/// # Safety
/// Only generated code may call this.
#[unsafe(naked)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn disco_unwind(site: u64) -> ! {
    naked_asm!(
        "mov [r15 + {site}], rdi",
        "mov rsp, [r15 + {handler}]",
        "mov eax, {failed}",
        "pop qword ptr [r15 + {handler}]",
        "pop r15", "pop r14", "pop r13", "pop r12", "pop rbx", "pop rbp",
        "ret",
        site = const offset_of!(Context, failed_site),
        handler = const offset_of!(Context, handler),
        failed = const FAILED,
    )
}

/// Makes the call that the context describes, and unwinds if it fails.
///
/// It takes nothing in registers and keeps every general one, so a slow path costs the fast path
/// no moves or spills. Generated code keeps nothing in vector registers.
///
/// # Safety
/// Only generated code may call this.
#[unsafe(naked)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn disco_cold_call() {
    naked_asm!(
        "push rax", "push rcx", "push rdx", "push rsi", "push rdi", "push r8", "push r9",
        "push r10", "push r11", "push rax",
        "push qword ptr [r15 + {site}]",
        "mov rdi, [r15 + {arguments}]",
        "mov rsi, [r15 + {arguments} + 8]",
        "call [r15 + {function}]",
        "pop rdi",
        "cmp rax, {failed}",
        "je {unwind}",
        "mov [r15 + {result}], rax",
        "pop rax", "pop r11", "pop r10", "pop r9", "pop r8", "pop rdi", "pop rsi", "pop rdx",
        "pop rcx", "pop rax",
        "ret",
        site = const offset_of!(Context, cold_site),
        arguments = const offset_of!(Context, cold_arguments),
        function = const offset_of!(Context, cold_function),
        result = const offset_of!(Context, cold_result),
        failed = const FAILED,
        unwind = sym disco_unwind,
    )
}
