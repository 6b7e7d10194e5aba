//! The commands of the prompt, and how an abbreviation selects one.

/// A command, as `:help` lists it.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub name: &'static str,
    /// What follows the name: `EXPR`, `NAME`, `FILE`, `KIND` or nothing.
    pub argument: &'static str,
    pub summary: &'static str,
    pub(crate) action: Action,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Ann,
    Compile,
    Desugar,
    Doc,
    Help,
    Load,
    Names,
    Parse,
    Pretty,
    Print,
    Table,
    Reload,
    Defn,
    Type,
    Test,
    Time,
    Explain,
    Quit,
}

const fn command(action: Action, name: &'static str, argument: &'static str, summary: &'static str) -> Command {
    Command { name, argument, summary, action }
}

/// Every command. An abbreviation means the first that starts with it.
#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    command(Action::Ann, "ann", "EXPR", "show an expression with the type of each part"),
    command(Action::Compile, "compile", "EXPR", "show the optimised code of an expression"),
    command(Action::Desugar, "desugar", "EXPR", "show the code of an expression before optimisation"),
    command(Action::Doc, "doc", "NAME", "explain a name, an operator, a keyword or a type"),
    command(Action::Help, "help", "", "list the commands"),
    command(Action::Load, "load", "FILE", "load a file and test its properties"),
    command(Action::Names, "names", "", "list the names and types that you have defined"),
    command(Action::Parse, "parse", "EXPR", "show the syntax tree of an expression"),
    command(Action::Pretty, "pretty", "EXPR", "show how an expression is read"),
    command(Action::Print, "print", "EXPR", "print a string without quotes or escapes"),
    command(Action::Table, "table", "EXPR", "show a list or a function as a table"),
    command(Action::Reload, "reload", "", "load the last file again"),
    command(Action::Defn, "defn", "NAME", "show the definition of a name or a type"),
    command(Action::Type, "type", "EXPR", "show the type of an expression (also :t)"),
    command(Action::Test, "test", "EXPR", "test a property"),
    command(Action::Time, "time", "EXPR", "evaluate an expression and say how long it took"),
    command(Action::Explain, "explain", "KIND", "explain a kind of error"),
    command(Action::Quit, "quit", "", "leave"),
];

impl Command {
    /// The command that `word`, written after a colon, selects.
    pub fn find(word: &str) -> Option<&'static Command> {
        let word = if word == "t" { "type" } else { word };
        COMMANDS.iter().find(|command| !word.is_empty() && command.name.starts_with(word))
    }
}
