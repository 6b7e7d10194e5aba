//! The arguments of `main`.

use std::ffi::OsString;

use discoc_runtime::{Value, read};

use crate::image::{Main, Typed};

/// A value for each curried parameter, or a sentence on what is wrong.
///
/// Each part of a tuple is a word of its own. A tuple may also be one word, as in `(1,2)`.
pub(crate) fn read(main: Option<&Main>, words: &[OsString]) -> Result<Vec<Value>, String> {
    let parameters = main.map_or(&[][..], |main| &main.parameters);
    let wanted: usize = parameters
        .iter()
        .map(|parameter| parameter.parts.len())
        .sum();
    let is_bracketed = |word: &OsString| word.as_encoded_bytes().starts_with(b"(");
    let has_whole_tuples = words.len() == parameters.len()
        && parameters
            .iter()
            .zip(words)
            .all(|(parameter, word)| parameter.parts.len() == 1 || is_bracketed(word));
    if words.len() != wanted && !has_whole_tuples {
        return Err(format!(
            "this program takes {}, but got {}.",
            count(wanted),
            words.len()
        ));
    }
    let mut words = words.iter().zip(1..);
    let mut values = Vec::new();
    for parameter in parameters {
        let types = if has_whole_tuples {
            std::slice::from_ref(&parameter.whole)
        } else {
            &parameter.parts
        };
        let parts = types
            .iter()
            .zip(&mut words)
            .map(|(ty, (word, position))| read_word(word, ty, position));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        values.extend(
            parts
                .into_iter()
                .rev()
                .reduce(|rest, first| Value::pair(first, rest)),
        );
    }
    Ok(values)
}

fn read_word(word: &OsString, ty: &Typed, position: usize) -> Result<Value, String> {
    let text = word
        .to_str()
        .ok_or_else(|| format!("argument {position} is not UTF-8 text."))?;
    let (descriptor, root) = (&ty.descriptor, ty.descriptor.root());
    if !read::is_readable(descriptor, root) {
        return Err(format!(
            "`main` takes a value of type {}, which has no literals.",
            ty.name
        ));
    }
    read::argument(descriptor, root, text).map_err(|problem| {
        let shown: String = text
            .replace(char::is_control, " ")
            .chars()
            .take(60)
            .collect();
        format!(
            "argument {position} must have the type {}, but it is `{shown}`: {problem}.",
            ty.name
        )
    })
}

fn count(arguments: usize) -> String {
    match arguments {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{arguments} arguments"),
    }
}

/// The usage line, then the signature and documentation of `main`.
pub(crate) fn usage(command: &str, main: Option<&Main>) -> String {
    let Some(main) = main else {
        return format!("Usage: {command}\n");
    };
    let parts = main
        .parameters
        .iter()
        .flat_map(|parameter| &parameter.parts);
    let placeholders: String = parts.map(|part| format!(" <{}>", part.name)).collect();
    format!("Usage: {command}{placeholders}\n\n{}\n", main.description)
}
