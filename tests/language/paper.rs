//! The translations that van Emden and Moa give.

use icsp::prelude::*;

/// The lines of one section of a listing.
fn section<'a>(listing: &'a str, title: &str) -> Vec<&'a str> {
    let lines = listing
        .lines()
        .skip_while(|line| !line.starts_with(title))
        .skip(1);
    lines.take_while(|line| !line.is_empty()).collect()
}

#[test]
fn the_inequality_of_section_3_2_becomes_its_six_constraints() {
    let listing = icsp! { var x, y; x^2 + (x*y - y^2) <= 0; }.listing();
    let names = [
        ("t0", "T5"),
        ("t1", "T4"),
        ("t2", "T2"),
        ("t3", "T3"),
        ("t4", "T1"),
    ];
    let in_their_names = |line: &&str| {
        let constraint = line.trim().split_once("  ").unwrap().1.to_owned();
        names.iter().fold(constraint, |text, (ours, theirs)| {
            text.replace(ours, theirs)
        })
    };
    let ours: Vec<_> = section(listing, "# Primitive")[1..]
        .iter()
        .map(in_their_names)
        .collect();
    // The paper has `sum(t5, t3, t4)`, a slip: t3 = t5 - t4 is t4 + t3 = t5.
    let deepest_first = [
        "prod(x, y, T5)",
        "sq(y, T4)",
        "sq(x, T2)",
        "sum(T4, T3, T5)",
        "sum(T2, T3, T1)",
        "T1 <= 0",
    ];
    assert_eq!(ours, deepest_first);
}

#[test]
fn no_variable_occurs_twice_in_the_canonical_form() {
    let listing = icsp! { var x, y; x^2 + (x*y - y^2) <= 0; }.listing();
    assert_eq!(
        section(listing, "# Canonical"),
        [
            "x.1^2 + (x.2 * y.1 - y.2^2) <= 0",
            "allEq(x.1, x.2)",
            "allEq(y.1, y.2)"
        ]
    );
}

#[test]
fn a_shared_term_is_tied_together_like_a_variable() {
    let listing = icsp! { var x, y; let s = x + y; high: s * x >= 1; sin(y + x) < 0; }.listing();
    assert_eq!(
        section(listing, "# Canonical"),
        [
            "$1.1 == x.1 + y.1",
            "high: $1.2 * x.2 >= 1",
            "sin($1.3) < 0",
            "allEq($1.1, $1.2, $1.3)",
            "allEq(x.1, x.2)"
        ]
    );
}

#[test]
fn the_sines_of_section_4_are_seeds_and_their_sum_is_not() {
    let listing = icsp! { var x1, x2; sin(x1) + sin(x2) <= 0; }.listing();
    assert_eq!(
        section(listing, "# Primitive")[1..],
        [
            "    0  sin(x1, t0)",
            "    1  sin(x2, t1)",
            "    2  sum(t0, t1, t2)",
            "    3  t2 <= 0"
        ]
    );
    assert_eq!(
        section(listing, "# Seeds"),
        [
            "at the start: 0 1 3",
            "after x1 narrows: 0",
            "after x2 narrows: 1"
        ]
    );
}
