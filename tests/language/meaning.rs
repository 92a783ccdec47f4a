//! A model speaks of real numbers, and a constraint is false where a term is undefined.

use icsp::prelude::*;
use icsp_compiler::term::Callee;
use icsp_runtime::primitive::Path;
use icsp_solver::propagate::contract_fields;

use crate::{bits, compiled, interval, refusal};

/// What `contract` says of a model on the given fields, and what it leaves of them.
fn contract(text: &str, fields: &[(f64, f64)]) -> (Verdict, Vec<Interval>) {
    let mut fields: Vec<_> = fields.iter().map(|&(lo, hi)| interval(lo, hi)).collect();
    (
        contract_fields(&compiled(text).tables(), &mut fields, Path::best()),
        fields,
    )
}

fn at(x: f64, constraint: &str) -> Verdict {
    contract(&format!("var x; {constraint};"), &[(x, x)]).0
}

#[test]
fn a_range_rounds_outward_for_solutions_and_inward_for_claims() {
    let model = compiled("var x in [0.1, pi]; var y in [0.1, 0.1];");
    let [x, y] = model.tables().variables else {
        panic!()
    };
    // The float nearest to one tenth is above it, and that nearest to π is below it.
    let pi = std::f64::consts::PI;
    assert_eq!(
        (x.outer, x.inner),
        (
            interval(0.1f64.next_down(), pi.next_up()),
            interval(0.1, pi)
        )
    );
    assert_eq!(
        (y.outer, y.inner),
        (interval(0.1f64.next_down(), 0.1), Interval::EMPTY)
    );
}

#[test]
fn a_strict_bound_leaves_out_only_itself() {
    let inner = |constraint| {
        compiled(&format!("var x; {constraint};"))
            .tables()
            .relations[0]
            .inner
    };
    assert_eq!(inner("0 < x < 1"), interval(5e-324, 1f64.next_down()));
    assert_eq!(inner("0.1 < x <= 1"), interval(0.1, 1.0));
    assert_eq!(inner("x > 1e400"), Interval::EMPTY);
    assert_eq!(inner("1 < x < 1"), Interval::EMPTY);
}

#[test]
fn rational_constants_are_exact() {
    assert_eq!(at(0.0, "0.1 + 0.2 == 0.3"), Verdict::Satisfied);
    assert_eq!(at(0.0, "0.1 + 1e-30 <= 0.1"), Verdict::Infeasible);
    assert_eq!(at(0.0, "1/3 < 1/3"), Verdict::Infeasible);
    assert_eq!(at(3.0, "x == floor(0.3 / 0.1)"), Verdict::Satisfied);
    assert_eq!(at(1.0, "x == sqrt(0.01) * 10"), Verdict::Satisfied);
}

#[test]
fn constants_that_cannot_be_told_apart_give_no_claim() {
    assert_eq!(at(0.0, "sqrt(2)^2 <= 2"), Verdict::Unknown);
    assert_eq!(at(0.0, "sqrt(2)^2 < 2"), Verdict::Unknown);
    assert_eq!(at(0.0, "x >= sin(pi)"), Verdict::Unknown);
}

#[test]
fn no_simplification_makes_a_term_defined() {
    for term in [
        "0 * sqrt(x)",
        "ln(x)^0",
        "sqrt(x) - sqrt(x)",
        "sqrt(x) * sqrt(x)",
        "(x + 1) / (x + 1)",
        "0 / (x + 1)",
        "(x + 1)^-1 * (x + 1)",
        "max(sqrt(x), sqrt(x))",
        "0 * (1 / 0)",
        "sqrt(-1)^0",
        "0 * atan2(0, 0)",
        "0^-1",
        "(-8)^(1/3)",
    ] {
        assert_eq!(
            at(-1.0, &format!("{term} <= 5")),
            Verdict::Infeasible,
            "{term}"
        );
        assert_eq!(
            at(-1.0, &format!("{term} <= inf")),
            Verdict::Infeasible,
            "{term}"
        );
    }
}

#[test]
fn a_whole_exponent_takes_any_base() {
    for exponent in [
        "3",
        "3.0",
        "6/2",
        "0.3e1",
        "sqrt(9)",
        "0.1 * 30",
        "floor(pi)",
    ] {
        assert_eq!(
            at(-2.0, &format!("x^({exponent}) <= -7")),
            Verdict::Satisfied,
            "{exponent}"
        );
    }
    assert_eq!(at(0.0, "x^0 == 1"), Verdict::Satisfied);
}

#[test]
fn any_other_exponent_needs_a_base_that_is_not_negative() {
    for exponent in ["2.00000000000000000000001", "pi", "0.5", "x + 4"] {
        assert_eq!(
            at(-2.0, &format!("x^({exponent}) <= 99")),
            Verdict::Infeasible,
            "{exponent}"
        );
    }
    assert_eq!(at(0.0, "x^1.5 <= 1"), Verdict::Satisfied);
    assert_eq!(at(0.0, "x^-1.5 <= inf"), Verdict::Infeasible);
    let ranged = "const N in [2, 2]; var x; x^N <= 9;";
    assert_eq!(contract(ranged, &[(-2.0, -2.0)]).0, Verdict::Infeasible);
}

#[test]
fn an_exponent_in_which_a_variable_cancels_is_no_constant() {
    let at = |x: f64, power: &str| {
        let text = format!(
            "var x; param p in [1, 2]; const R in [1, 2]; let none = p - p; let both = [none, 2];
             const W = [2, 3]; fn f(a) = 0 * a; fn two(a) = 2; {power} <= 99;"
        );
        contract(&text, &[(x, x), (1.0, 2.0)]).0
    };
    for exponent in [
        "p - p",
        "0 * p",
        "p^0",
        "x - x",
        "2 + (R - R)",
        "none",
        "abs(none)",
        "both[0]",
        "f(p)",
    ] {
        let power = format!("x^({exponent})");
        assert_eq!(at(-2.0, &power), Verdict::Infeasible, "{power}");
        assert_eq!(at(2.0, &power), Verdict::Satisfied, "{power}");
    }
    assert_eq!(at(0.0, "x^(p - p)"), Verdict::Infeasible);
    // A variable that only chooses a constant, or that a function passes over, is not in the exponent.
    for exponent in [
        "W[p - p]",
        "both[1]",
        "two(p + 1)",
        "sum(i in 0..2 + none, 1)",
    ] {
        assert_eq!(
            at(-2.0, &format!("x^({exponent})")),
            Verdict::Satisfied,
            "{exponent}"
        );
    }
}

#[test]
fn an_exponent_that_may_be_whole_is_never_guessed() {
    assert!(refusal("var x; x^(sqrt(2)^2) <= 1;").contains("whether this exponent is whole"));
    assert_eq!(at(0.0, "3^(sqrt(2)^2) <= 9.1"), Verdict::Satisfied);
}

#[test]
fn bounds_on_whole_terms_are_tightened() {
    let model = |constraint| bits(&format!("int n, m; var x; {constraint};"));
    assert_eq!(model("-0.5 < n < 10"), model("0 <= n <= 9"));
    assert_eq!(model("n < m"), model("n - m <= -1"));
    assert_eq!(
        model("3 * abs(n)^3 + floor(x) > pi"),
        model("3 * abs(n)^3 + floor(x) >= 4")
    );
    // One value is left, but it is no equality: a slack must not widen it.
    let single = compiled("int n; 0 < n < 2;").tables().relations[0];
    assert_eq!([single.outer, single.inner], [Interval::from(1); 2]);
    assert!(!single.equality);
    for term in [
        "n / 2",
        "n * 0.5",
        "n + 0.5",
        "0.5 - n",
        "n^-1",
        "n + x",
        "min(n, 0.5)",
        "2^n",
        "sqrt(n)",
    ] {
        let model = compiled(&format!("int n; var x; {term} < 1;"));
        assert_eq!(model.tables().relations[0].outer.hi(), 1.0, "{term}");
    }
}

#[test]
fn an_integer_range_keeps_its_whole_values() {
    assert_eq!(
        compiled("int n in [-2.5, pi];").domain(),
        [interval(-2.0, 3.0)]
    );
    assert_eq!(
        compiled("int n in [0.3 / 0.1, 3];").domain(),
        [interval(3.0, 3.0)]
    );
}

#[test]
fn an_unknown_that_equals_its_floor_is_an_integer() {
    assert_eq!(bits("var x; floor(x) == x; x < 3;"), bits("int x; x <= 2;"));
    let (_, left) = contract("var x; 2 * x == ceil(2 * x);", &[(0.1, 0.9)]);
    assert_eq!(left, [interval(0.5, 0.5)]);
}

#[test]
fn a_range_that_depends_on_a_parameter_is_a_constraint() {
    let text = "param reach in [1, 5]; var x in [-reach, 2 * reach];";
    assert_eq!(compiled(text).domain()[0], interval(-5.0, 10.0));
    let (verdict, left) = contract(text, &[(-5.0, 10.0), (2.0, 2.0)]);
    assert_eq!(
        (verdict, left[0]),
        (Verdict::Satisfied, interval(-2.0, 4.0))
    );
    let (verdict, left) = contract("const R in [1, 2]; var x in [0, R];", &[(0.0, 9.0)]);
    assert_eq!((verdict, left[0]), (Verdict::Unknown, interval(0.0, 2.0)));
}

#[test]
fn each_element_may_have_its_own_range() {
    let model = compiled("const LO = [[0, 1], [-inf, 2]]; var a[2][2] in [LO, 3];");
    let lows: Vec<_> = model.domain().iter().map(|range| range.lo()).collect();
    assert_eq!(lows, [0.0, 1.0, f64::NEG_INFINITY, 2.0]);
}

#[test]
fn a_reversed_chain_has_no_solution() {
    assert_eq!(
        contract("var x; 4 <= x <= 1;", &[(-9.0, 9.0)]).0,
        Verdict::Infeasible
    );
}

#[test]
fn neither_the_objective_nor_a_claim_constrains() {
    assert_eq!(
        bits("var x; x <= 1; minimize sqrt(x); ensure ln(x) <= 0;"),
        bits("var x; x <= 1;")
    );
}

#[test]
fn only_the_first_releases_functions_cannot_be_hidden() {
    let mut reserved = 0;
    for name in Callee::all().map(|it| it.function().name) {
        let own = format!("fn {name}(a) = a + 100; {name}(x) == 108");
        match icsp_compiler::compile_text(&format!("var x; {own};")) {
            Ok(_) => assert_eq!(at(8.0, &own), Verdict::Satisfied),
            Err(_) => reserved += 1,
        }
    }
    assert_eq!(reserved, 24);
}

#[test]
fn each_function_is_a_term_a_method_and_a_constant() {
    for row in Callee::all().map(Callee::function) {
        let x = [0.5, 1.5]
            .map(|x| interval(x, x))
            .into_iter()
            .find(|&x| row.is_defined(x, x))
            .unwrap();
        let (name, wanted, more) = (row.name, row.values(x, x), ", x".repeat(row.arity - 1));
        let call = format!("{name}(x{more})");
        let method = format!("x.{name}({})", more.trim_start_matches(", "));
        for (declared, term) in [
            ("var x in [X, X]", &call),
            ("var x in [X, X]", &method),
            ("const x = X", &call),
        ] {
            let text = format!(
                "var z; {}; z == {term};",
                declared.replace('X', &x.lo().to_string())
            );
            let model = compiled(&text);
            let mut fields = model.domain();
            contract_fields(&model.tables(), &mut fields, Path::best());
            assert_eq!(fields[0], wanted, "{text}");
        }
    }
}
