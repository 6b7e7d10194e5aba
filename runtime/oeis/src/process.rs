//! What the whole process shares: whether and how to search, past answers, and warnings.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use discoc_runtime::{Result, machine};

use crate::{Answer, Entry};

const MAX_REMEMBERED: usize = 1024;
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// How long a slow failure stands for later searches too. Without this, a property that searches
/// in each of a hundred cases would wait for a hundred timeouts.
const REST: Duration = Duration::from_secs(10);
const SLOW: Duration = Duration::from_secs(5);

type Search = Box<dyn Fn(&[String]) -> Answer + Send + Sync>;

static ALLOWED: AtomicBool = AtomicBool::new(true);
static DELEGATE: OnceLock<Search> = OnceLock::new();
static WARNINGS: Mutex<Option<Vec<String>>> = Mutex::new(None);
static ANSWERS: Mutex<BTreeMap<Vec<String>, Option<Entry>>> = Mutex::new(BTreeMap::new());
static SLOW_FAILURE: Mutex<Option<(Instant, String)>> = Mutex::new(None);

/// Turns searching on or off. While it is off, every search fails with a warning.
pub fn allow(allowed: bool) {
    ALLOWED.store(allowed, Ordering::Relaxed);
}

/// Has `search` answer in place of [`crate::search`], for a process that may open nothing itself.
/// Only the first call counts.
pub fn delegate(search: impl Fn(&[String]) -> Answer + Send + Sync + 'static) {
    DELEGATE.get_or_init(|| Box::new(search));
}

/// Keeps warnings for [`take_warnings`] from now on. Otherwise they go to standard error.
pub fn collect_warnings() {
    lock(&WARNINGS).get_or_insert_default();
}

/// The different warnings since the last call, each a sentence.
pub fn take_warnings() -> Vec<String> {
    lock(&WARNINGS)
        .as_mut()
        .map(std::mem::take)
        .unwrap_or_default()
}

/// The best match for some terms. A failed search warns, and counts as no match.
pub fn best_match(terms: &[String]) -> Result<Option<Entry>> {
    if terms.is_empty() {
        return Ok(None);
    }
    if !ALLOWED.load(Ordering::Relaxed) {
        warn("searching is turned off here");
        return Ok(None);
    }
    if let Some(known) = lock(&ANSWERS).get(terms) {
        return Ok(known.clone());
    }
    let answer = ask(terms)?.inspect(|found| remember(terms, found.clone()));
    Ok(answer
        .inspect_err(|reason| warn(reason))
        .unwrap_or_default())
}

/// Searches on another thread, so that this one still notices Ctrl-C and time limits.
fn ask(terms: &[String]) -> Result<Answer> {
    if let Some((_, reason)) = lock(&SLOW_FAILURE)
        .as_ref()
        .filter(|(at, _)| at.elapsed() < REST)
    {
        return Ok(Err(reason.clone()));
    }
    let (sender, receiver) = mpsc::channel();
    let (terms, start) = (terms.to_vec(), Instant::now());
    let work = move || {
        let answer = DELEGATE
            .get()
            .map_or_else(|| crate::search(&terms), |search| search(&terms));
        sender.send(answer).ok()
    };
    if let Err(error) = thread::Builder::new().spawn(work) {
        return Ok(Err(format!("the search could not start ({error})")));
    }
    let answer = loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(answer) => break answer,
            Err(mpsc::RecvTimeoutError::Timeout) => machine::poll()?,
            Err(mpsc::RecvTimeoutError::Disconnected) => break Err("the search broke off".into()),
        }
    };
    if let (Err(reason), true) = (&answer, start.elapsed() >= SLOW) {
        *lock(&SLOW_FAILURE) = Some((Instant::now(), reason.clone()));
    }
    Ok(answer)
}

fn remember(terms: &[String], found: Option<Entry>) {
    let mut answers = lock(&ANSWERS);
    if answers.len() >= MAX_REMEMBERED {
        answers.clear();
    }
    answers.insert(terms.to_vec(), found);
}

fn warn(reason: &str) {
    let message = format!("the OEIS search counts as no match, because {reason}.");
    match lock(&WARNINGS).as_mut() {
        Some(kept) if kept.contains(&message) => {}
        Some(kept) => kept.push(message),
        // With standard error closed there is no one to tell.
        None => drop(writeln!(std::io::stderr(), "warning[oeis]: {message}")),
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
