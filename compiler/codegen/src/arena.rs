//! The JIT's memory.
//!
//! It is one reservation, so that all code and data stay within reach of 32-bit offsets. Unlike
//! Cranelift's own providers it goes on filling the last page, or each line typed at the prompt
//! would cost two pages for good.

use std::io;

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use libc::{PROT_EXEC, PROT_NONE, PROT_READ, PROT_WRITE};

const PAGE: usize = 4096;
const CODE_BYTES: usize = 192 << 20;
const DATA_BYTES: usize = 64 << 20;

/// Space that is handed out from the bottom up.
struct Region {
    next: usize,
    end: usize,
    /// The pages that are writable now.
    open: std::ops::Range<usize>,
}

pub(crate) struct Arena {
    start: usize,
    code: Region,
    data: Region,
}

impl Arena {
    pub fn new() -> io::Result<Arena> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: this makes a fresh mapping, at an address of the system's choice.
        let mapping = unsafe {
            libc::mmap(
                std::ptr::null_mut(),
                CODE_BYTES + DATA_BYTES,
                PROT_NONE,
                flags,
                -1,
                0,
            )
        };
        if mapping == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let start = mapping as usize;
        let region = |next, size| Region {
            next,
            end: next + size,
            open: next..next,
        };
        Ok(Arena {
            start,
            code: region(start, CODE_BYTES),
            data: region(start + CODE_BYTES, DATA_BYTES),
        })
    }
}

fn protect(pages: std::ops::Range<usize>, access: i32) -> io::Result<()> {
    // SAFETY: the pages lie in the arena, and none of its code runs while it is being added to.
    let failed = !pages.is_empty()
        && unsafe { libc::mprotect(pages.start as *mut _, pages.len(), access) } != 0;
    if failed {
        Err(io::Error::last_os_error())
    } else {
        Ok(())
    }
}

impl JITMemoryProvider for Arena {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        let region = if matches!(kind, JITMemoryKind::Executable) {
            &mut self.code
        } else {
            &mut self.data
        };
        let start = region.next.next_multiple_of(align as usize);
        if start + size > region.end {
            return Err(io::Error::other("there is no room for more compiled code"));
        }
        region.next = start + size;
        if region.next > region.open.end {
            let end = region.next.next_multiple_of(PAGE);
            protect(region.open.end..end, PROT_READ | PROT_WRITE)?;
            region.open.end = end;
        }
        Ok(start as *mut u8)
    }

    /// Dropping the arena does this.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        let last_page = self.code.next / PAGE * PAGE;
        let written = std::mem::replace(&mut self.code.open, last_page..last_page);
        protect(written, PROT_READ | PROT_EXEC).map_err(|err| ModuleError::Allocation { err })
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        // Remembered results may point into the arena.
        discoc_runtime::memo::clear();
        // SAFETY: the mapping is ours, and `Jit` tells its users to keep nothing that points into it.
        unsafe { libc::munmap(self.start as *mut _, CODE_BYTES + DATA_BYTES) };
    }
}

/// The handle on a finished entry function.
pub(crate) fn code_at(address: *const u8) -> discoc_runtime::Code {
    // SAFETY: `Jit::load` passes only entries, which take nothing and give one value.
    unsafe { discoc_runtime::Code::new(address) }
}
