//! One conversation at the prompt.

mod commands;

pub use commands::{COMMANDS, Command};

use discoc_diagnostics::Diagnostic;

use crate::{Files, Options, Output};

/// How an input ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done,
    /// It loaded a file, but a property failed.
    TestsFailed,
    /// An error was reported.
    Failed,
    /// It was `:quit`.
    Quit,
    /// The output took no more.
    Closed,
}

pub struct Session {}

impl Session {
    /// Gives `body` a new session, on a thread with the stack that compiled code needs.
    pub fn with<T: Send>(options: Options, files: impl Files + 'static, body: impl FnOnce(&mut Session) -> T + Send) -> Result<T, Diagnostic> {
        Ok(body(&mut Session {}))
    }

    /// Runs one input: a command, or code of any number of lines.
    pub fn input(&mut self, text: &str, output: &mut dyn Output) -> Status {
        todo!()
    }

    /// Does `:load` on a text. Until the next such call, it hides any file of that name.
    pub fn load_text(&mut self, name: &str, text: &str, output: &mut dyn Output) -> Status {
        todo!()
    }

    /// Reports the errors and warnings of a text, runs nothing, and leaves the session as it was.
    pub fn check_text(&mut self, name: &str, text: &str, output: &mut dyn Output) -> Status {
        todo!()
    }

    /// The names and type names in scope, sorted.
    pub fn names(&self) -> Vec<String> {
        todo!()
    }
}
