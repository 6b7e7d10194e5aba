//! The generator gives the draws of Disco 0.2.

use discoc_runtime::{Value, number, order, random};

use crate::data::integer;
use crate::{check, on_machine};

fn draws(seed: i64, low: i128, high: i128, count: usize) -> Vec<String> {
    let mut generator = random::seed(&seed.into());
    let draw = |_| {
        let number;
        (number, generator) = random::random(&low.into(), &high.into(), &generator)
            .unwrap()
            .unpair();
        number::to_bigint(&number).to_string()
    };
    (0..count).map(draw).collect()
}

#[test]
fn known_seeds_give_known_draws() {
    on_machine(|| {
        assert_eq!(draws(7, 1, 6, 8).concat(), "41334432");
        assert_eq!(
            draws(7, 0, 10i128.pow(30), 1),
            ["712936399941850939598400841551"]
        );
        assert_eq!(draws(12, 0, 999, 1), ["442"]);
    });
}

#[test]
fn a_draw_lies_between_its_bounds_in_either_order() {
    check(
        500,
        || (integer(), integer(), integer()),
        |(seed, a, b)| {
            let generator = random::seed(&seed.magnitude().clone().into());
            let draw = |a: &Value, b: &Value| random::random(a, b, &generator).unwrap();
            let drawn = draw(&a.clone().into(), &b.clone().into());
            assert_eq!(
                order::equal(&drawn, &draw(&b.clone().into(), &a.clone().into())),
                Ok(true)
            );
            let (number, advanced) = drawn.unpair();
            assert_eq!(order::equal(&advanced, &generator), Ok(a == b));
            assert!(((&a).min(&b)..=(&a).max(&b)).contains(&&number::to_bigint(&number)));
        },
    );
}
