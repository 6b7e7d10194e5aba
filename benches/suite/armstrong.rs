//! The peer of armstrong.disco, on machine words with overflow checks.

fn digits(n: u64) -> u32 {
    if n < 10 { 1 } else { 1 + digits(n / 10) }
}

fn power_sum(n: u64, e: u32) -> u64 {
    if n == 0 {
        0
    } else {
        (n % 10).pow(e) + power_sum(n / 10, e)
    }
}

fn answer(n: u64) -> u64 {
    (1..n + 1).filter(|&k| power_sum(k, digits(k)) == k).sum()
}

fn main() {
    for size in std::env::args().skip(1) {
        println!("{}", answer(size.parse().expect("a size")));
    }
}
