//! `discoc run`, and that a built executable does the same.

use crate::support::{Folder, Outcome};

/// A program that is both run and built.
struct Program(Folder);

impl Program {
    fn new(text: &str) -> Program {
        let folder = Folder::with("program.disco", text);
        folder.discoc(&["build", "program.disco"]).run().success();
        Program(folder)
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> Outcome {
        let run = self
            .0
            .discoc(&[&["run", "program.disco"], arguments].concat());
        let ran = run.env("DISCOC_CHECK_LEAKS", "1").run();
        let mut built = self
            .0
            .built("program", arguments)
            .env("DISCOC_CHECK_LEAKS", "1")
            .run();
        let path = self.0.path().join("program");
        // A usage line names the command as it was given.
        for stream in [&mut built.stdout, &mut built.stderr] {
            *stream = stream.replace(path.to_str().unwrap(), "discoc run program.disco");
        }
        assert_eq!(ran, built);
        ran
    }
}

#[test]
fn expressions_come_before_main_and_nothing_else_runs() {
    let program = Program::new(
        "import num\n!!! F\nmain : Set(N)\nmain = {2, 1}\nunused : N\nunused = 1 // 0\n\"a\"\nisPrime(7)\n",
    );
    assert_eq!(program.run(&[]).success(), "\"a\"\nT\n{1, 2}\n");
    assert_eq!(program.run(&["1"]).code, 2);
}

#[test]
fn arguments_are_literals_whether_curried_or_a_tuple() {
    let program = Program::new(
        "main : Q * List(N) -> Set(N * Bool) -> Q * List(N) * Set(N * Bool)\nmain (q, l) s = (2q, l, s)\n",
    );
    let expected = "(-3/2, [1, 2], {(1, T)})\n";
    assert_eq!(
        program.run(&["-3/4", "[1,2]", "{(1,T)}"]).success(),
        expected
    );
    assert_eq!(
        program.run(&["(-3/4, [1,2])", "{(1,T)}"]).success(),
        expected
    );
}

#[test]
fn a_string_may_be_bare_and_prints_raw() {
    let program =
        Program::new("main : List(Char) -> List(Char)\nmain(name) = append(\"Grüß \", name)\n");
    assert_eq!(program.run(&["Ada"]).success(), "Grüß Ada\n");
    assert_eq!(program.run(&["\"a\\tb\""]).success(), "Grüß a\tb\n");
}

#[test]
fn wrong_arguments_give_the_usage_before_any_output() {
    let program = Program::new("1\n||| Adds two numbers.\nmain : N * Z -> Z\nmain(a, b) = a + b\n");
    let wrong: [&[&str]; 5] = [&[], &["1"], &["1", "2", "3"], &["-1", "2"], &["1", "two"]];
    for arguments in wrong {
        let outcome = program.run(arguments);
        assert_eq!((outcome.code, &*outcome.stdout), (2, ""));
        let usage =
            "Usage: discoc run program.disco <ℕ> <ℤ>\n\nmain : ℕ × ℤ → ℤ\nAdds two numbers.\n";
        assert!(outcome.stderr.ends_with(usage), "{}", outcome.stderr);
    }
    assert!(
        program
            .run(&["--help"])
            .success()
            .ends_with("Adds two numbers.\n")
    );
}

#[test]
fn an_error_names_its_place() {
    let program = Program::new("7\nmain : N -> N\nmain(n) = 1 + 12 // n\n");
    let outcome = program.run(&["0"]);
    assert!(
        outcome
            .failure("div-by-zero")
            .contains("program.disco:3:15"),
        "{}",
        outcome.stderr
    );
    assert_eq!(outcome.stdout, "7\n");
}

#[test]
fn a_program_without_output_is_told_how_to_get_some() {
    let outcome = Program::new("x : N\nx = 1\n").run(&[]);
    assert!(outcome.success().is_empty() && outcome.stderr.contains("define `main`"));
}

#[test]
fn run_without_a_file_has_its_own_help() {
    assert!(
        Folder::new()
            .discoc(&["run", "--help"])
            .run()
            .success()
            .contains("--no-memo")
    );
}
