//! The loops of law.disco, on machine words with overflow checks. Prints the cases that hold.

use std::hint::black_box;

fn holding(bound: u64) -> u64 {
    let mut cases = 0;
    for a in 1..bound + 1 {
        for b in 1..bound + 1 {
            let b = black_box(b);
            assert!((a * b) % 7 == ((a % 7) * (b % 7)) % 7);
            cases += 1;
        }
    }
    cases
}

fn main() {
    for bound in std::env::args().skip(1) {
        println!("{}", holding(bound.parse().expect("a bound")));
    }
}
