//! `seed` and `random`: a SplitMix64 generator, as a pair of words.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::value::Value;

pub fn seed<'t>(n: &BigInt) -> Value<'t> {
    let n = (n & BigInt::from(u64::MAX)).to_u64().expect("one word");
    let mut z = n.wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    let mut gamma = (z ^ (z >> 31)) | 1;
    if (gamma ^ (gamma >> 1)).count_ones() < 24 {
        gamma ^= 0xaaaa_aaaa_aaaa_aaaa;
    }
    Value::Gen(mix(n), gamma)
}

pub fn between<'t>(bounds: &Value<'t>, generator: &Value<'t>) -> Value<'t> {
    let &Value::Gen(mut state, gamma) = generator else {
        panic!("not a generator");
    };
    let (a, b) = bounds.halves();
    let offset = up_to((a.whole() - b.whole()).abs(), || {
        state = state.wrapping_add(gamma);
        BigInt::from(mix(state))
    });
    let number = a.whole().min(b.whole()) + offset;
    Value::pair(Value::integer(number), Value::Gen(state, gamma))
}

fn up_to(range: BigInt, mut draw: impl FnMut() -> BigInt) -> BigInt {
    if range.is_zero() {
        return range;
    }
    if range.bits() <= 64 {
        let modulus = BigInt::one() << range.bits();
        let mut draws = std::iter::repeat_with(|| draw() % &modulus);
        return draws.find(|x| *x <= range).expect("draws never end");
    }
    let choices: BigInt = range + 1;
    let words = choices.bits().div_ceil(64);
    let modulus = BigInt::one() << (64 * words);
    loop {
        let scaled = (0..words).fold(BigInt::zero(), |x, _| (x << 64) + draw()) * &choices;
        if &scaled % &modulus >= &modulus % &choices {
            return scaled / modulus;
        }
    }
}

fn mix(mut z: u64) -> u64 {
    z = (z ^ (z >> 33)).wrapping_mul(0xff51_afd7_ed55_8ccd);
    z = (z ^ (z >> 33)).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    z ^ (z >> 33)
}
