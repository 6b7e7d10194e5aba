//! The `oeis` module in whole programs, against a mock on loopback or a small file.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{Folder, finish};

const PROGRAM: &str = "import oeis\nlookupSequence([5, 7])\nextendSequence([5, 7])\n";
const FOUND: &str = "right(\"https://oeis.org/A000040\")\n[5, 7, 11, 100000000000000000039]\n";
const NOT_FOUND: &str = "left(■)\n[5, 7]\n";
const TERMS: &str = "2,3,5,7,11,100000000000000000039,-1,4";

/// Starts a server that gives every request this answer, or none. Gives its address, and a
/// message for each request.
fn mock(answer: Option<(u16, String)>) -> (String, mpsc::Receiver<()>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    let (sender, requests) = mpsc::channel();
    thread::spawn(move || {
        let mut open = Vec::new();
        for mut stream in listener.incoming().map(Result::unwrap) {
            BufReader::new(&stream)
                .lines()
                .find(|line| line.as_ref().unwrap().is_empty());
            sender.send(()).ok();
            if let Some((status, body)) = &answer {
                write!(
                    stream,
                    "HTTP/1.1 {status} Mock\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                )
                .unwrap();
            }
            open.push(stream);
        }
    });
    (address, requests)
}

#[test]
fn a_match_is_asked_for_once_and_continued_up_to_a_negative_term() {
    let (address, requests) = mock(Some((
        200,
        format!(r#"[{{"number": 40, "data": "{TERMS}"}}]"#),
    )));
    let folder = Folder::with("p.disco", format!("{PROGRAM}extendSequence([])\n"));
    let outcome = folder
        .discoc(&["run", "p.disco"])
        .env("DISCO_OEIS", address)
        .run();
    assert_eq!(outcome.success(), format!("{FOUND}[]\n"));
    assert_eq!(
        (outcome.stderr.as_str(), requests.try_iter().count()),
        ("", 1)
    );
}

#[test]
fn a_failed_request_warns_and_the_file_still_loads() {
    let (address, _requests) = mock(Some((403, String::new())));
    let folder = Folder::with("p.disco", PROGRAM);
    let outcome = folder
        .discoc(&["--check", "p.disco"])
        .env("DISCO_OEIS", address)
        .run();
    assert!(
        outcome
            .success()
            .ends_with(&format!("{NOT_FOUND}Loaded.\n")),
        "{outcome:?}"
    );
    assert!(
        outcome.stderr.starts_with("warning[oeis]: ") && outcome.stderr.contains("403"),
        "{outcome:?}"
    );
}

#[test]
fn ctrl_c_ends_the_wait_for_a_stalled_server() {
    let (address, requests) = mock(None);
    let folder = Folder::new();
    let mut child = folder.discoc(&[]).env("DISCO_OEIS", address).spawn();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"import oeis\nlookupSequence([1])\n6 * 7\n")
        .unwrap();
    requests.recv_timeout(Duration::from_secs(60)).unwrap();
    folder
        .program("sh", &["-c", &format!("kill -INT {}", child.id())])
        .run()
        .success();
    let outcome = finish(child, Duration::from_secs(60));
    assert_eq!(
        (outcome.errors(), outcome.warnings()),
        (vec!["interrupted"], vec![])
    );
    assert!(outcome.stdout.contains("42\n"), "{outcome:?}");
}

#[test]
fn only_an_executable_that_searches_carries_the_client() {
    let folder = Folder::with("searches.disco", PROGRAM);
    folder
        .write("imports.disco", "import oeis\n1 + 1\n")
        .write("stripped", format!("A000040 ,{TERMS},\n"));
    let build = |name: &str| {
        folder
            .discoc(&["build", &format!("{name}.disco")])
            .run()
            .success();
        let bytes = fs::read(folder.path().join(name)).unwrap();
        // A root certificate's name. Short strings prove nothing: they are pooled, and kept together.
        (
            String::from_utf8_lossy(&bytes).contains("ISRG Root"),
            bytes.len(),
        )
    };
    let (searching, importing) = (build("searches"), build("imports"));
    assert_eq!((searching.0, importing.0), (true, false));
    assert!(
        importing.1 + 1_000_000 < searching.1,
        "{importing:?} {searching:?}"
    );
    assert_eq!(
        folder
            .built("searches", &[])
            .env("DISCO_OEIS", "stripped")
            .run()
            .success(),
        FOUND
    );
    let offline = folder
        .built("searches", &[])
        .env("DISCO_OEIS", "absent")
        .run();
    assert_eq!(
        (offline.success(), offline.warnings()),
        (NOT_FOUND, vec!["oeis"; 2])
    );
}
