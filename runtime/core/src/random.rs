//! `seed` and `random`: a SplitMix64 generator whose draws match those of Disco 0.2.

use num_bigint::{BigInt, BigUint, Sign};

use crate::{CellKind, Result, Value, machine, number};

struct Generator {
    state: u64,
    gamma: u64,
}

pub fn seed(n: &Value) -> Value {
    let n = number::to_bigint(n);
    let low = n.iter_u64_digits().next().unwrap_or(0);
    let n = if n.sign() == Sign::Minus {
        low.wrapping_neg()
    } else {
        low
    };
    let mut gamma = mix_gamma(n.wrapping_add(0x9e37_79b9_7f4a_7c15)) | 1;
    if (gamma ^ gamma >> 1).count_ones() < 24 {
        gamma ^= 0xaaaa_aaaa_aaaa_aaaa;
    }
    Generator {
        state: mix(n),
        gamma,
    }
    .to_value()
}

/// The pair of a number between the bounds, which may come in either order, and the advanced
/// generator.
pub fn random(a: &Value, b: &Value, generator: &Value) -> Result<Value> {
    let (low, high) = if number::compare(a, b).is_le() {
        (a, b)
    } else {
        (b, a)
    };
    let range = number::sub(high, low)?;
    let mut generator = Generator::from_value(generator);
    let offset = match (range.as_small(), range.as_big()) {
        (Some(range), _) => generator.up_to(range as u64).into(),
        (_, Some((_, &[range]))) => generator.up_to(range).into(),
        _ => generator.below(&number::add(&range, &Value::ONE)?)?,
    };
    Ok(Value::pair(
        number::add(low, &offset)?,
        generator.to_value(),
    ))
}

impl Generator {
    fn from_value(value: &Value) -> Generator {
        let half = |index: usize| value.fields()[index].word() >> 1;
        Generator {
            state: half(0) << 32 | half(1),
            gamma: half(2) << 32 | half(3),
        }
    }

    fn to_value(&self) -> Value {
        let halves = [self.state >> 32, self.state, self.gamma >> 32, self.gamma];
        Value::cell(
            CellKind::Gen,
            halves.map(|half| Value::small((half as u32).into())),
        )
    }

    fn draw(&mut self) -> u64 {
        self.state = self.state.wrapping_add(self.gamma);
        mix(self.state)
    }

    fn up_to(&mut self, most: u64) -> u64 {
        if most == 0 {
            return 0;
        }
        loop {
            let candidate = self.draw() & u64::MAX >> most.leading_zeros();
            if candidate <= most {
                return candidate;
            }
        }
    }

    /// Lemire's multiply-and-reject method, on as many words as the bound has.
    fn below(&mut self, bound: &Value) -> Result<Value> {
        let words = number::bits(bound).div_ceil(64);
        let modulus = BigInt::from(1) << (64 * words);
        let threshold = number::modulo(&modulus.clone().into(), bound)?;
        let low_words: BigInt = modulus - 1;
        loop {
            machine::poll()?;
            let bytes: Vec<u8> = (0..words).flat_map(|_| self.draw().to_be_bytes()).collect();
            let product = number::mul(&BigUint::from_bytes_be(&bytes).into(), bound)?;
            let product = number::to_bigint(&product);
            if number::compare(&Value::from(&product & &low_words), &threshold).is_ge() {
                return Ok((product >> (64 * words)).into());
            }
        }
    }
}

fn mix(mut z: u64) -> u64 {
    z = (z ^ z >> 33).wrapping_mul(0xff51_afd7_ed55_8ccd);
    z = (z ^ z >> 33).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    z ^ z >> 33
}

fn mix_gamma(mut z: u64) -> u64 {
    z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}
