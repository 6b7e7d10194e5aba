//! The peer of coprime.disco, on machine words with overflow checks.

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn answer(n: u64) -> u64 {
    (1..n + 1)
        .map(|a| (1..n + 1).filter(|&b| gcd(a, b) == 1).count() as u64)
        .sum()
}

fn main() {
    for size in std::env::args().skip(1) {
        println!("{}", answer(size.parse().expect("a size")));
    }
}
