//! The peer of primes.disco, on machine words with overflow checks.

fn no_factor_from(mut d: u64, n: u64) -> bool {
    while d.pow(2) <= n {
        if n % d == 0 {
            return false;
        }
        d += 1;
    }
    true
}

fn answer(n: u64) -> u64 {
    (2..n + 1).filter(|&k| no_factor_from(2, k)).count() as u64
}

fn main() {
    for size in std::env::args().skip(1) {
        println!("{}", answer(size.parse().expect("a size")));
    }
}
