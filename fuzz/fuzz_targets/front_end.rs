//! Fuzzes the decoder, the parser and the type checker.

#![no_main]

use std::cell::RefCell;

use discoc_fuzz::front_end::FrontEnd;

thread_local! {
    static FRONT_END: RefCell<FrontEnd> = RefCell::default();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    FRONT_END.with_borrow_mut(|front_end| front_end.try_source(bytes));
});
