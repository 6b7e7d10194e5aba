//! How programs are compiled and run.

/// The settings of a session or a program.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub memoize: bool,
    pub optimize: bool,
    /// Whether every intermediate form is checked after each pass.
    pub verify: bool,
    /// Whether small cells come from the runtime's pools, and not from `malloc`.
    pub pooled: bool,
    /// Whether the `oeis` module may make requests.
    pub oeis: bool,
    /// The room for nested calls in bytes, if not the default.
    pub max_stack: Option<usize>,
    /// The room for values in bytes, if not the default.
    pub max_memory: Option<usize>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            memoize: true,
            optimize: true,
            verify: cfg!(debug_assertions),
            pooled: true,
            oeis: true,
            max_stack: None,
            max_memory: None,
        }
    }
}

impl Options {
    /// The defaults, changed by `DISCOC_NO_OPT`, `DISCOC_NO_POOL` and `DISCOC_VERIFY`.
    pub fn from_environment() -> Options {
        let is_set = |name| std::env::var_os(name).is_some();
        Options {
            optimize: !is_set("DISCOC_NO_OPT"),
            verify: cfg!(debug_assertions) || is_set("DISCOC_VERIFY"),
            pooled: !is_set("DISCOC_NO_POOL"),
            ..Options::default()
        }
    }
}
