//! A quick, seeded run of the fuzz targets, and the inputs on which they once failed.

#[path = "../../fuzz/src/arguments.rs"]
mod arguments;
#[path = "../../fuzz/src/front_end.rs"]
mod front_end;

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use discoc_runtime::machine::{self, Limits};
use fastrand::Rng;

use crate::support::{examples, repository};

/// A seed with a few stretches cut out, or replaced by stretches of other seeds.
fn splice(seeds: &[String], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = rng.choice(seeds).unwrap().clone().into_bytes();
    for _ in 0..rng.usize(..3) {
        let donor = rng.choice(seeds).unwrap().as_bytes();
        let [from, to] = [donor.len(), bytes.len()].map(|length| {
            let start = rng.usize(..=length);
            start..length.min(start + rng.usize(..8))
        });
        bytes.splice(to, donor[from].iter().copied());
    }
    bytes
}

/// How many of the inputs are accepted.
fn fuzz(seeds: &[String], inputs: usize, mut accepts: impl FnMut(&[u8]) -> bool) -> usize {
    let mut rng = Rng::with_seed(7);
    let accepted = (0..inputs).filter(|_| {
        let input = splice(seeds, &mut rng);
        let outcome = catch_unwind(AssertUnwindSafe(|| accepts(&input)));
        outcome.unwrap_or_else(|_| panic!("on the input \"{}\"", input.escape_ascii()))
    });
    accepted.count()
}

#[test]
fn the_front_end_answers_spliced_programs() {
    let texts = examples()
        .into_iter()
        .map(|path| fs::read_to_string(path).unwrap());
    let seeds: Vec<String> = texts
        .flat_map(|text| text.split("\n\n").map(str::to_owned).collect::<Vec<_>>())
        .collect();
    let accepted = machine::run(Limits::default(), || {
        let mut front_end = front_end::FrontEnd::default();
        fuzz(&seeds, 1000, |input| front_end.try_source(input))
    });
    assert!((50..950).contains(&accepted), "{accepted} accepted");
}

#[test]
fn the_argument_reader_answers_spliced_literals() {
    let seeds = fs::read_to_string(repository("fuzz/arguments.txt")).unwrap();
    let seeds: Vec<String> = seeds.lines().map(str::to_owned).collect();
    machine::run(Limits::default(), || {
        let reader = arguments::Reader::default();
        // Any text is a string, so acceptance starts at the second type.
        let accepts = |input: &[u8]| reader.try_argument(input) > 1;
        assert!(
            seeds
                .iter()
                .all(|seed| seed.starts_with('"') || accepts(seed.as_bytes()))
        );
        assert!(fuzz(&seeds, 3000, accepts) < 3000);
    });
}
