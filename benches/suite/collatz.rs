//! The peer of collatz.disco, on machine words with overflow checks.

fn steps(mut n: u64) -> u64 {
    let mut taken = 0;
    while n != 1 {
        n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
        taken += 1;
    }
    taken
}

fn answer(n: u64) -> u64 {
    (1..n + 1).map(steps).max().unwrap_or(0)
}

fn main() {
    for size in std::env::args().skip(1) {
        println!("{}", answer(size.parse().expect("a size")));
    }
}
