//! Random exhaustive searches against plain loops: the verdict, the counts and the first case found.

use fastrand::Rng;

use super::{bindings, results};

/// The elements of a container, given the earlier variables.
type Elements = Box<dyn Fn(&[i64]) -> Vec<i64>>;

/// A binder as it is written, and its elements.
struct Binder {
    text: String,
    elements: Elements,
    is_bool: bool,
}

fn between(first: i64, last: i64) -> Vec<i64> {
    (0..=(last - first).abs())
        .map(|step| first + step * (last - first).signum())
        .collect()
}

fn binder(rng: &mut Rng, earlier: &[Binder]) -> Binder {
    let (first, last, step) = (
        rng.i64(-9..9),
        rng.i64(-9..30),
        [-3, -1, 2, 5][rng.usize(..4)],
    );
    let stepped: Vec<i64> = (0..40)
        .map(|count| first + count * step)
        .take_while(|term| (last - term) * step >= 0)
        .collect();
    let sorted = |mut elements: Vec<i64>| {
        elements.sort_unstable();
        elements
    };
    let name = format!("x{}", earlier.len());
    let (domain, elements) = match (
        rng.u8(..8),
        earlier.iter().rposition(|binder| !binder.is_bool),
    ) {
        (0, _) => {
            return Binder {
                text: format!("{name} : Bool"),
                elements: Box::new(|_| vec![0, 1]),
                is_bool: true,
            };
        }
        (1, Some(outer)) => {
            let elements = Box::new(move |row: &[i64]| between(row[outer], first));
            return Binder {
                text: format!("{name} in [x{outer} .. {first}]"),
                elements,
                is_bool: false,
            };
        }
        (2, _) => (
            format!("{{{last} .. {first}}}"),
            sorted(between(first, last)),
        ),
        (3, _) => (format!("[{first}, {} .. {last}]", first + step), stepped),
        (4, _) => (
            format!("⟅{first}, {} .. {last}⟆", first + step),
            sorted(stepped),
        ),
        (5, _) => (
            format!("⟅{last} # 2, {first}⟆"),
            sorted(vec![last, last, first]),
        ),
        (6, _) => (
            format!("each(\\y. 2y, [{first} .. {last}])"),
            between(first, last).iter().map(|y| 2 * y).collect(),
        ),
        _ => (format!("[{first} .. {last}]"), between(first, last)),
    };
    Binder {
        text: format!("{name} in {domain}"),
        elements: Box::new(move |_| elements.clone()),
        is_bool: false,
    }
}

fn rows(binders: &[Binder]) -> Vec<Vec<i64>> {
    binders.iter().fold(vec![vec![]], |rows, binder| {
        let extend = |row: &Vec<i64>| {
            (binder.elements)(row)
                .into_iter()
                .map(|element| [&row[..], &[element]].concat())
                .collect::<Vec<_>>()
        };
        rows.iter().flat_map(extend).collect()
    })
}

#[test]
fn searches_agree_with_plain_loops() {
    let mut rng = Rng::with_seed(3);
    let (mut claims, mut expected) = (Vec::new(), Vec::new());
    for _ in 0..40 {
        let mut binders = Vec::new();
        for _ in 0..rng.u8(1..=3) {
            binders.push(binder(&mut rng, &binders));
        }
        // Each row has a key of its own, so the claim fails at one chosen row, or at none.
        let key = |row: &[i64]| row.iter().fold(0, |key, element| key * 1001 + element);
        let key_text = binders
            .iter()
            .enumerate()
            .fold("0".to_string(), |key, (index, binder)| {
                match binder.is_bool {
                    true => format!("({key}) * 1001 + {{? 1 if x{index}, 0 otherwise ?}}"),
                    false => format!("({key}) * 1001 + x{index}"),
                }
            });
        let rows = rows(&binders);
        let target = rows
            .get(rng.usize(..=rows.len() * 2))
            .map_or(i64::MAX, |row| key(row));
        let conclusion = match rng.u8(..3) {
            0 => format!("1 / (k - ({target})) /= 0"),
            // A call that gives a Prop keeps the search from being compiled as loops.
            1 => format!("claim(k /= {target})"),
            _ => format!("k /= {target}"),
        };
        let written: Vec<&str> = binders.iter().map(|binder| &*binder.text).collect();
        claims.push(format!(
            "forall {}. let k = {key_text} in (k mod 3 /= 1 -> {conclusion})",
            written.join(", ")
        ));

        let is_met = |row: &&Vec<i64>| key(row).rem_euclid(3) != 1;
        expected.push(
            match rows
                .iter()
                .position(|row| key(row) == target && is_met(&row))
            {
                None => (
                    true,
                    rows.len(),
                    Some(rows.iter().filter(is_met).count()).filter(|_| !rows.is_empty()),
                    String::new(),
                ),
                Some(failing) => {
                    let show = |(index, &element): (usize, &i64)| match binders[index].is_bool {
                        true => format!("x{index} = {}", ["F", "T"][element as usize]),
                        false => format!("x{index} = {element}"),
                    };
                    (
                        false,
                        failing + 1,
                        None,
                        rows[failing]
                            .iter()
                            .enumerate()
                            .map(show)
                            .collect::<Vec<_>>()
                            .join(", "),
                    )
                }
            },
        );
    }
    assert!(
        [true, false]
            .iter()
            .all(|&passed| expected.iter().filter(|case| case.0 == passed).count() >= 8)
    );

    let claims: Vec<&str> = claims.iter().map(String::as_str).collect();
    let results = results(&claims, "claim : Prop -> Prop\nclaim(p) = p\n", &[]);
    for ((claim, result), expected) in claims.iter().zip(results).zip(expected) {
        let count = |name: &str| result[name].as_u64().map(|count| count as usize);
        let passed = result["passed"] == true;
        assert_eq!(
            (
                passed,
                count("cases").unwrap(),
                count("premises_met").filter(|_| passed),
                bindings(&result)
            ),
            expected,
            "{claim}"
        );
        assert_eq!(result["certain"], true, "{claim}");
    }
}
