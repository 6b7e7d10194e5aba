//! Arithmetic and comparisons whose results are known without running them.

use discoc_runtime::layout::{SMALL_MAX, SMALL_MIN};

use crate::{Arith, Atom, Compare};

/// The result, if it is one of the operands or a small constant and no error is lost.
pub(super) fn arith(op: Arith, left: Atom, right: Atom) -> Option<Atom> {
    match (op, left, right) {
        (_, Atom::Small(left), Atom::Small(right)) => {
            let value = evaluate(op, left, right)?;
            (SMALL_MIN..=SMALL_MAX)
                .contains(&value)
                .then_some(Atom::Small(value))
        }
        (Arith::Add | Arith::Sub, same, Atom::Small(0))
        | (Arith::Add, Atom::Small(0), same)
        | (Arith::Mul | Arith::Div | Arith::Pow, same, Atom::Small(1))
        | (Arith::Mul, Atom::Small(1), same) => Some(same),
        _ => None,
    }
}

fn evaluate(op: Arith, left: i64, right: i64) -> Option<i64> {
    let floor_div = || {
        let rounded_up = left.checked_rem(right)? != 0 && (left < 0) != (right < 0);
        Some(left / right - i64::from(rounded_up))
    };
    match op {
        Arith::Add => Some(left + right),
        Arith::Sub => Some(left - right),
        Arith::Monus => Some((left - right).max(0)),
        Arith::Mul => left.checked_mul(right),
        Arith::Div => floor_div().filter(|quotient| quotient * right == left),
        Arith::FloorDiv => floor_div(),
        Arith::Mod => floor_div().map(|quotient| left - quotient * right),
        Arith::Pow => left.checked_pow(right.try_into().ok()?),
        Arith::Divides => Some((right.checked_rem(left).unwrap_or(right) == 0).into()),
    }
}

pub(super) fn compare(op: Compare, left: Atom, right: Atom) -> Option<Atom> {
    let (Atom::Small(left), Atom::Small(right)) = (left, right) else {
        return None;
    };
    let holds = match op {
        Compare::Eq => left == right,
        Compare::Ne => left != right,
        Compare::Lt => left < right,
        Compare::Le => left <= right,
    };
    Some(Atom::Small(holds.into()))
}

/// The comparison that holds exactly when this one does not.
pub(super) fn negate(op: Compare, left: Atom, right: Atom) -> (Compare, Atom, Atom) {
    match op {
        Compare::Eq => (Compare::Ne, left, right),
        Compare::Ne => (Compare::Eq, left, right),
        Compare::Lt => (Compare::Le, right, left),
        Compare::Le => (Compare::Lt, right, left),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn division_rounds_down_and_the_remainder_follows_the_divisor() {
        assert_eq!(evaluate(Arith::FloorDiv, -13, 4), Some(-4));
        assert_eq!(evaluate(Arith::Mod, -13, 4), Some(3));
        assert_eq!(evaluate(Arith::Mod, 13, -4), Some(-3));
    }

    #[test]
    fn errors_and_large_results_are_left_to_run_time() {
        assert_eq!(arith(Arith::Mod, Atom::Small(1), Atom::Small(0)), None);
        assert_eq!(arith(Arith::Div, Atom::Small(1), Atom::Small(2)), None);
        assert_eq!(
            arith(Arith::Add, Atom::Small(SMALL_MAX), Atom::Small(1)),
            None
        );
    }
}
