//! The errors that generated code raises itself.

use crate::ty::{Descriptor, Node};
use crate::{Error, ErrorKind, Result, Value, list, print};

/// The most characters of one argument in a message.
const ARGUMENT_WIDTH: usize = 100;

fn text(bytes: &Value) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(bytes.as_bytes())
}

pub fn crash(string: &Value) -> Result<()> {
    let message = match list::to_text(string)? {
        message if message.is_empty() => "the program called `crash` with an empty message.".into(),
        message => message,
    };
    Err(Error::new(ErrorKind::Crash, message))
}

pub fn crash_with(message: &Value) -> Result<()> {
    Err(Error::new(ErrorKind::Crash, text(message)))
}

pub fn undefined(name: &Value) -> Result<()> {
    let message = format!("`{}` has a type but no definition yet.", text(name));
    Err(Error::new(ErrorKind::Undefined, message))
}

/// The text of each of `count` values that are nested in pairs, and whether it is a tuple.
fn show_each(types: &Value, values: &Value, count: usize) -> Vec<(String, bool)> {
    let types = Descriptor::from_bytes(types.as_bytes());
    let (mut id, mut rest) = (types.root(), values.clone());
    let mut shown = Vec::new();
    let mut show = |id, value: &Value| {
        let is_tuple = matches!(types.shape(id), Node::Pair(..));
        shown.push((
            print::abbreviated(&types, id, value, ARGUMENT_WIDTH),
            is_tuple,
        ));
    };
    for _ in 1..count {
        let Node::Pair(first, second) = *types.shape(id) else {
            break;
        };
        let value;
        (value, rest) = rest.unpair();
        show(first, &value);
        id = second;
    }
    show(id, &rest);
    shown
}

pub fn no_clause(name: &Value, types: &Value, arguments: &Value, count: &Value) -> Result<()> {
    let shown = show_each(types, arguments, count.as_small().unwrap_or(1) as usize);
    let name = text(name);
    let message = if name.is_empty() {
        let arguments: Vec<_> = shown.into_iter().map(|(argument, _)| argument).collect();
        format!(
            "the pattern of this function does not match `{}`.",
            arguments.join("` and `")
        )
    } else {
        let in_brackets = |(argument, is_tuple)| {
            if is_tuple {
                argument
            } else {
                format!("({argument})")
            }
        };
        let arguments: String = shown.into_iter().map(in_brackets).collect();
        format!("`{name}` has no clause that matches `{name}{arguments}`.")
    };
    Err(Error::new(ErrorKind::NoMatch, message))
}

pub fn no_branch(names: &Value, types: &Value, values: &Value) -> Result<()> {
    let names = text(names);
    let shown = show_each(types, values, names.split_whitespace().count());
    let equation = |(name, (value, _))| format!("`{name} = {value}`");
    let equations: Vec<String> = names.split_whitespace().zip(shown).map(equation).collect();
    let when = if equations.is_empty() { "" } else { " when " };
    let message = format!(
        "no branch of this case expression applies{when}{}.",
        equations.join(" and ")
    );
    Err(Error::new(ErrorKind::NoMatch, message))
}
