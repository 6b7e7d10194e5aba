//! Ellipses and other lists that are produced on demand.

use discoc_runtime::container::{bag, set};
use discoc_runtime::machine::{self, Interrupter};
use discoc_runtime::{ErrorKind, Value, list, number, order};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::data::integer;
use crate::{check, on_machine};

const MOST: usize = 80;

/// The first terms of an ellipsis, from its whole table of differences.
fn model(terms: &[BigRational], bound: &BigRational) -> Vec<BigRational> {
    let mut rows = vec![terms.to_vec()];
    if let [start] = terms {
        rows.push(vec![BigRational::from_integer(
            if start <= bound { 1 } else { -1 }.into(),
        )]);
    }
    while let Some(row) = rows
        .last()
        .filter(|row| row.iter().any(|term| *term != row[0]))
    {
        rows.push(row.windows(2).map(|pair| &pair[1] - &pair[0]).collect());
    }
    let constant = rows.pop().unwrap()[0].clone();
    let mut row = vec![constant.clone(); MOST];
    while let Some(above) = rows.pop() {
        let sums = row.iter().scan(above[0].clone(), |sum, step| {
            Some(std::mem::replace(sum, &*sum + step))
        });
        row = sums.collect();
    }
    let is_within = |term: &BigRational| {
        constant.is_zero()
            || if constant.is_positive() {
                term <= bound
            } else {
                term >= bound
            }
    };
    row.into_iter().take_while(is_within).collect()
}

#[test]
fn an_ellipsis_continues_its_terms_up_to_the_bound() {
    check(
        400,
        || {
            (
                vec(-6..7i64, 1..5),
                -150..150i64,
                1..3i64,
                prop_oneof![3 => Just(0.into()), 1 => integer()],
            )
        },
        |(terms, bound, denominator, offset)| {
            let exact = |n: i64| BigRational::new(n.into(), denominator.into()) + &offset;
            let terms: Vec<_> = terms.into_iter().map(exact).collect();
            let expected = model(&terms, &exact(bound));
            let starts = list::from_values(terms.into_iter().map(number::from_rational));
            let actual = list::until(&number::from_rational(exact(bound)), &starts).unwrap();
            let walked: Vec<_> = list::iter(&actual)
                .take(MOST)
                .map(|term| number::to_rational(&term.unwrap()))
                .collect();
            assert_eq!(walked, expected);

            let mut forced = &actual;
            for term in &expected {
                assert_eq!(number::to_rational(&forced.fields()[0]), *term);
                forced = forced.tail().unwrap();
            }
            if expected.len() < MOST {
                assert!(forced.is_zero());
                let fresh = list::until(&number::from_rational(exact(bound)), &starts).unwrap();
                assert_eq!(
                    list::size(&fresh).unwrap().as_small(),
                    Some(expected.len() as i64)
                );
                assert_eq!(order::equal(&fresh, &actual), Ok(true));
            }
        },
    );
}

fn smalls(integers: &[i64]) -> Value {
    list::from_values(integers.iter().copied().map(Value::small))
}

#[test]
fn an_endless_list_fails_only_when_it_is_needed_whole() {
    on_machine(|| {
        let constant = list::until(&Value::small(6), &smalls(&[4, 4])).unwrap();
        let naturals = list::indexed(Value::native(|_, position| Ok(position), []), None).unwrap();
        for endless in [constant, naturals] {
            let endless = Value::cons(Value::small(9), endless);
            assert_eq!(list::contains(&Value::small(4), &endless), Ok(true));
            assert!(order::compare(&smalls(&[9]), &endless).unwrap().is_lt());
            let outcomes = [
                list::size(&endless),
                set::from_list(&endless),
                bag::from_list(&endless),
                list::product(&smalls(&[1]), &endless),
                list::join(&list::from_values([endless.clone()])),
            ];
            assert_eq!(
                outcomes.map(|outcome| outcome.unwrap_err().kind),
                [ErrorKind::InfiniteLoop; 5]
            );
        }
    });
}

#[test]
fn a_list_by_position_has_the_given_length() {
    on_machine(|| {
        let squares = |length| {
            list::indexed(Value::native(|_, n| number::mul(&n, &n), []), Some(length)).unwrap()
        };
        assert!(squares(Value::ZERO).is_zero());
        assert_eq!(
            order::equal(&squares(Value::small(4)), &smalls(&[0, 1, 4, 9])),
            Ok(true)
        );
        assert_eq!(
            list::size(&squares(Value::small(1 << 50)))
                .unwrap()
                .as_small(),
            Some(1 << 50)
        );
    });
}

#[test]
fn walking_a_range_keeps_none_of_it_and_can_be_stopped() {
    on_machine(|| {
        let range = |end| list::range(&Value::ONE, &Value::small(end)).unwrap();
        let (a, b) = (range(20_000), range(1 << 61));
        assert!(order::compare(&a, &b).unwrap().is_lt());
        assert_eq!(list::contains(&Value::ZERO, &a), Ok(false));
        assert!(machine::live_cells() < 100);
        Interrupter::current().interrupt();
        assert_eq!(
            list::contains(&Value::ZERO, &b).unwrap_err().kind,
            ErrorKind::Interrupted
        );
    });
}

#[test]
fn an_ellipsis_of_characters_crashes_at_a_negative_code() {
    on_machine(|| {
        let dipping = list::until_char(&Value::small(122), &smalls(&[99, 50, 2])).unwrap();
        let outcomes: Vec<_> = list::iter(&dipping)
            .map(|term| term.map(|term| term.as_small()).map_err(|error| error.kind))
            .collect();
        assert_eq!(
            outcomes,
            [
                Ok(Some(99)),
                Ok(Some(50)),
                Ok(Some(2)),
                Err(ErrorKind::Crash)
            ]
        );
    });
}
