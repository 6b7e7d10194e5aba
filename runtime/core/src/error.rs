//! Run-time errors.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    DivByZero,
    NoMatch,
    InfiniteLoop,
    Crash,
    Overflow,
    Undefined,
    Limit,
    Interrupted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Details {
    pub kind: ErrorKind,
    /// One plain sentence.
    pub message: String,
    /// The compiler's word for the place in the source, or 0 while none is known.
    pub site: u64,
}

/// Boxed, so that a `Result<Value>` fits in two registers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub Box<Details>);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            site: 0,
        }))
    }
}

impl std::ops::Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}
