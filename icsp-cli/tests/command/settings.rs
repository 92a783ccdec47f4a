//! `--set`: a value is exact, and it is used or refused.

use crate::run::{Folder, Run, boxes};

fn run(job: &str, model: &str, value: &str) -> Run {
    Folder::with(&[("m.icsp", model)]).run(&format!("{job} m.icsp --json --set p={value}"))
}

fn kinds(run: &Run) -> Vec<String> {
    boxes(&run.json()).into_iter().map(|it| it.0).collect()
}

#[test]
fn a_value_is_compared_with_the_exact_range() {
    const OUTSIDE: &str = "outside its declared range";
    for (range, value, kind, warning) in [
        ("[0, 0.3]", "0.3", Some("proved"), ""),
        ("[0.3, 0.3]", "0.1+0.2", Some("proved"), ""),
        ("[0.3, 1]", "0.3", Some("proved"), ""),
        ("[0, 2*pi]", "2*pi", Some("proved"), ""),
        ("[0.2, 0.3]", "[0.2999,0.3]", Some("proved"), ""),
        ("[0, 0.3]", "0.30000000000000004", None, OUTSIDE),
        ("[0, 0.3]", "0.30000000000000000001", None, OUTSIDE),
        ("[0.3, 1]", "0.29999999999999999", None, OUTSIDE),
        (
            "[0.2, 0.3]",
            "[0.2999,0.30000000000000004]",
            Some("undecided"),
            OUTSIDE,
        ),
        (
            "[0.3, 1]",
            "[0.29999999999999999,0.3001]",
            Some("undecided"),
            OUTSIDE,
        ),
        (
            "[0, pi]",
            "3.14159265358979324",
            Some("undecided"),
            "cannot be told",
        ),
        (
            "[0, 2]",
            "asin(sqrt(2)*sin(pi/4))",
            Some("proved"),
            "may be undefined",
        ),
    ] {
        let model = format!("param p in {range}; var x in [0, 9]; x^2 == p; minimize x;");
        let solved = run("solve", &model, value);
        assert_eq!(
            kinds(&solved).first().map(String::as_str),
            kind,
            "{model}\n{solved}"
        );
        assert!(
            solved.err.contains(warning) && solved.err.is_empty() == warning.is_empty(),
            "{solved}"
        );
        let optimized = run("optimize", &model, value);
        assert_eq!(
            optimized.json()["point"].is_null(),
            kind != Some("proved"),
            "{optimized}"
        );
        let model = format!("param p in {range}; var x in [0, 1]; x <= p + 1;");
        for job in ["contract", "pave", "enclose"] {
            let is_claimed = kinds(&run(job, &model, value)).contains(&"inner".to_owned());
            assert_eq!(is_claimed, kind == Some("proved"), "{job} {model} {value}");
        }
    }
}

#[test]
fn the_checks_use_a_value_as_it_is_written() {
    for (claim, value, outcome) in [
        ("p <= pi", "pi", "passed"),
        ("p < pi", "pi", "refuted"),
        ("p == 2 * pi", "2*pi", "passed"),
        ("2 * p <= pi", "[0,pi/2]", "passed"),
        ("p >= sqrt(2)", "[sqrt(2),2]", "passed"),
        ("p >= 1", "asin(sqrt(2)*sin(pi/4))", "passed"),
        ("p >= 1", "[asin(sqrt(2)*sin(pi/4)),2]", "passed"),
        ("p <= 1.6", "[asin(sqrt(2)*sin(pi/4)),2]", "undecided"),
    ] {
        let checked = run(
            "check",
            &format!("param p in [0, 10]; ensure {claim};"),
            value,
        );
        assert_eq!(checked.json()["check"], outcome, "{claim}\n{checked}");
    }
}

#[test]
fn a_value_that_is_more_than_one_is_refused() {
    for value in ["[0,1]//", "1],q[0", "value", "sqrt(-1)", "inf", "[2,1]"] {
        for job in ["check", "solve"] {
            let refused = run(job, "param p; var x; x == p;", value);
            assert!(
                refused.status == 2 && refused.err.contains("in `p="),
                "{refused}"
            );
        }
    }
}

#[test]
fn a_minibex_constant_with_a_star_is_replaced_before_compiling() {
    let text = "constants *n = 1; *k[n] = 4; *p in [0, 9]; m = 2;
        variables x[3] in [0, 9]; constraints x(1)^m = k(n); x(2) = n; x(3) = p; end";
    let folder = Folder::with(&[("m.bch", text)]);
    let solved = folder.run("solve m.bch --json --set k[1]=9 --set n=2 --set p=5");
    let root = vec![[3.0; 2], [2.0; 2], [5.0; 2]];
    assert_eq!(
        boxes(&solved.json()),
        [("proved".to_owned(), root)],
        "{solved}"
    );
    assert_eq!(folder.run("check m.bch --set k=100").status, 1);
    for (setting, words) in [
        ("m=3", "no parameter `m`"),
        ("k[1]=9", "no `k[1]`"),
        ("n=x", "`n=x`"),
    ] {
        let refused = folder.run(&format!("solve m.bch --set {setting}"));
        assert!(
            refused.status == 2 && refused.err.contains(words),
            "{refused}"
        );
    }
}

#[test]
fn a_name_may_be_typed_in_either_of_its_spellings() {
    // The ohm sign, which NFC turns into an omega.
    for [written, typed] in [["\u{2126}", "\u{3a9}"], ["\u{3a9}", "\u{2126}"]] {
        let folder = Folder::with(&[
            (
                "m.icsp",
                &format!(
                    "param {written}[2]; var x{written}, y; x{written} == {written}[1]; y == 0;"
                ),
            ),
            (
                "m.bch",
                &format!("constants *{written} = 1; variables x; constraints x = {written}; end"),
            ),
        ]);
        for call in [
            format!("m.icsp --set {typed}[1]=3 --plot m.svg --axes y,x{typed}"),
            format!("m.bch --set {typed}=3"),
        ] {
            let found = boxes(&folder.run(&format!("solve {call} --json")).json());
            assert_eq!(found[0].1[0], [3.0; 2], "{call}");
        }
    }
}
