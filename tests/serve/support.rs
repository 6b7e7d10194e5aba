//! Starts a server, and speaks just enough HTTP to send it any header.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// An input that runs until it is stopped.
pub const ENDLESS: &str = "holds(exists n : N. n^2 == 2)";

pub struct Server {
    pub process: Child,
    pub folder: tempfile::TempDir,
    /// `127.0.0.1:PORT`.
    pub host: String,
    /// `/TOKEN/`.
    pub home: String,
}

pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Server {
    /// Starts one in a scratch folder, where a small file stands in for the OEIS.
    pub fn start(flags: &[&str]) -> Server {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("sequences"), "A000040 ,2,3,5,7,11,\n").unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_discoc"))
            .args(["serve", "--port", "0"])
            .args(flags)
            .current_dir(&folder)
            .env("DISCO_OEIS", "sequences")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(process.stdout.as_mut().unwrap()).lines();
        let address =
            lines.find_map(|line| Some(line.ok()?.trim().strip_prefix("http://")?.to_owned()));
        let address = address.expect("the server prints its address");
        let (host, home) = address.split_at(address.find('/').unwrap());
        Server {
            process,
            folder,
            host: host.to_owned(),
            home: home.to_owned(),
        }
    }

    /// Sends a request with just these header lines, and leaves the answer unread.
    pub fn open(&self, method: &str, path: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let framing = format!("Connection: close\r\nContent-Length: {}\r\n", body.len());
        // The server may refuse a request, and hang up, before it is all sent.
        stream
            .write_all(
                format!("{method} {path} HTTP/1.1\r\n{headers}{framing}\r\n{body}").as_bytes(),
            )
            .ok();
        stream
    }

    pub fn exchange(&self, method: &str, path: &str, headers: &str, body: &str) -> Response {
        let mut bytes = Vec::new();
        self.open(method, path, headers, body)
            .read_to_end(&mut bytes)
            .ok();
        let text = String::from_utf8(bytes).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect("the server answers");
        Response {
            status: head[9..12].parse().unwrap(),
            head: head.to_owned(),
            body: body.to_owned(),
        }
    }

    /// The headers that the page sends.
    pub fn headers(&self) -> String {
        format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host)
    }

    /// A request as the page makes it, to a path after the token.
    pub fn request(&self, method: &str, path: &str, body: &str) -> Response {
        self.exchange(
            method,
            &format!("{}{path}", self.home),
            &self.headers(),
            body,
        )
    }

    pub fn visit(&self) -> Visitor<'_> {
        let response = self.request("POST", "visitors", "");
        assert_eq!(response.status, 200, "{}", response.body);
        Visitor {
            server: self,
            path: format!("visitors/{}", response.body),
        }
    }

    /// The ids of the server's child processes.
    pub fn workers(&self) -> Vec<String> {
        let parent = format!("\nPPid:\t{}\n", self.process.id());
        let ids = fs::read_dir("/proc")
            .unwrap()
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        ids.filter(|id| process_file(id, "status").contains(&parent))
            .collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

pub struct Visitor<'a> {
    server: &'a Server,
    pub path: String,
}

impl Visitor<'_> {
    pub fn post(&self, job: &Value) -> Response {
        self.server.request("POST", &self.path, &job.to_string())
    }

    #[track_caller]
    pub fn perform(&self, job: &Value) -> Reply {
        let response = self.post(job);
        assert_eq!(response.status, 200, "{}", response.body);
        Reply(serde_json::from_str(&response.body).unwrap())
    }

    #[track_caller]
    pub fn enter(&self, text: &str) -> Reply {
        self.perform(&input(text))
    }

    #[track_caller]
    pub fn load(&self, text: &str) -> Reply {
        self.perform(&json!({"job": "load", "name": "mine.disco", "text": text}))
    }

    /// Enters an input, and presses Stop until it ends.
    pub fn enter_and_stop(&self, text: &str, meanwhile: impl FnOnce()) -> Reply {
        thread::scope(|scope| {
            let running = scope.spawn(|| self.enter(text));
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(meanwhile));
            eventually("the input stops", || {
                self.server
                    .request("POST", &format!("{}/stop", self.path), "");
                running.is_finished()
            });
            outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            running.join().unwrap()
        })
    }
}

pub fn input(text: &str) -> Value {
    json!({"job": "input", "text": text})
}

#[derive(Debug)]
pub struct Reply(pub Value);

impl Reply {
    pub fn events(&self, kind: &str) -> Vec<&Value> {
        self.0["events"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|event| event["type"] == kind)
            .collect()
    }

    pub fn values(&self) -> Vec<&str> {
        self.events("value")
            .iter()
            .map(|event| event["text"].as_str().unwrap().trim_end())
            .collect()
    }

    /// The kinds of the errors and warnings.
    pub fn problems(&self) -> Vec<&str> {
        self.events("problem")
            .iter()
            .map(|event| event["kind"].as_str().unwrap())
            .collect()
    }
}

/// A file that describes a process, or nothing once the process is gone.
pub fn process_file(id: &str, name: &str) -> String {
    fs::read_to_string(format!("/proc/{id}/{name}")).unwrap_or_default()
}

#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "still waiting until {what}");
        thread::sleep(Duration::from_millis(30));
    }
}
