//! Fuzzes the reader of the arguments of `main`.

#![no_main]

use std::sync::LazyLock;

use discoc_fuzz::arguments::Reader;

static READER: LazyLock<Reader> = LazyLock::new(Reader::default);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    READER.try_argument(bytes);
});
