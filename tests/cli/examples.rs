//! The programs in `examples/`: their output from both back ends, their properties, and their memory.

use std::fs;

use crate::support::{self, Folder, repository};

/// The examples whose `main` takes an argument.
const ARGUMENTS: [(&str, &str); 2] = [("dice", "3"), ("rsa", "attack at dawn")];

/// Between them these use trees, closures, sets, bags, big integers and fractions.
const QUICK_MEMCHECK: [&str; 3] = ["dice", "rsa", "trees"];

struct Example {
    name: String,
    path: String,
    arguments: Vec<&'static str>,
    expected: String,
}

fn examples() -> Vec<Example> {
    let examples: Vec<_> = support::examples()
        .into_iter()
        .map(|path| {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let expected = repository(&format!("tests/examples/expected/{name}.txt"));
            Example {
                path: path.to_str().unwrap().to_owned(),
                arguments: ARGUMENTS
                    .iter()
                    .filter(|entry| entry.0 == name)
                    .map(|entry| entry.1)
                    .collect(),
                expected: fs::read_to_string(expected)
                    .unwrap_or_else(|_| panic!("{name} has no expected output")),
                name,
            }
        })
        .collect();
    assert!(examples.len() >= 8);
    examples
}

#[test]
fn examples_run_without_warnings_or_leaks() {
    for example in examples() {
        let arguments = [&["run", &example.path][..], &example.arguments].concat();
        let outcome = Folder::new()
            .discoc(&arguments)
            .env("DISCOC_CHECK_LEAKS", "1")
            .run();
        assert_eq!(
            (outcome.success(), &*outcome.stderr),
            (&*example.expected, ""),
            "{}",
            example.name
        );
    }
}

#[test]
fn built_examples_run_without_leaks() {
    for example in examples() {
        let folder = Folder::new();
        folder.discoc(&["build", &example.path]).run().success();
        let program = folder.built(&example.name, &example.arguments).env_clear();
        let outcome = program.env("DISCOC_CHECK_LEAKS", "1").run();
        assert_eq!(outcome.success(), example.expected, "{}", example.name);
    }
}

#[test]
fn the_properties_of_the_examples_hold() {
    for example in examples() {
        // Finding no property at all is a failure too.
        Folder::new()
            .discoc(&["test", "--samples", "200", &example.path])
            .run()
            .success();
    }
}

/// With `DISCOC_LONG` set, this takes every example, and its properties as well.
#[test]
fn memcheck_finds_no_error_in_built_examples() {
    let long = std::env::var_os("DISCOC_LONG").is_some();
    for example in examples()
        .iter()
        .filter(|example| long || QUICK_MEMCHECK.contains(&&*example.name))
    {
        assert_eq!(memcheck(example, &[], &example.arguments), example.expected);
        if long {
            memcheck(example, &["--tests"], &["--samples", "500"]);
        }
    }
}

/// Builds an example with cells from `malloc`, and gives what it prints under Valgrind.
fn memcheck(example: &Example, build_flags: &[&str], arguments: &[&str]) -> String {
    let folder = Folder::new();
    let build = [&["build", &example.path, "-o", "program"], build_flags].concat();
    folder
        .discoc(&build)
        .env("DISCOC_NO_POOL", "1")
        .run()
        .success();
    let valgrind = [&["--quiet", "--error-exitcode=99", "./program"], arguments].concat();
    let outcome = folder
        .program("valgrind", &valgrind)
        .env("DISCOC_NO_POOL", "1")
        .run();
    outcome.success().to_owned()
}
