//! The searches work within a branch.

use icsp::{Finding, Kind};

use crate::{closes, load, options, paves, solves};

#[test]
fn roots_are_proved_within_a_branch() {
    solves(
        "var x, y in [-3, 3]; x^2 + y^2 == 4; y == x || y == x^2 - 3 && x > 1.5;",
        &["-sqrt(2)", "sqrt(2)", "sqrt((5 + sqrt(5))/2)"],
    );
    solves(
        "var x in [-3, 3]; ln(x) == 1 || 1/x == -2;",
        &["-0.5", "exp(1)"],
    );
    solves(
        "var x; var y; if x < 0 { y == -2*x; } else if x < 1 { y == x; } else { y == 1/x; } y == 0.3;",
        &["-0.15", "0.3", "10/3"],
    );
    solves(
        "var x, y; at_least(2, i in 0..3, y == i*x - i^2);",
        &["1", "2", "3"],
    );
    solves(
        "var x in [-9, 9]; sum(i in 0..20, if x > i/4 { x - i/4 } else { 0 }) == 1;",
        &["7/12"],
    );
    solves("var x in [-2, 2]; x^2 == 4 || x == 2;", &["-2", "2"]);
    solves(
        "int q[4] in [0, 3]; all(i in 0..4, all(j in 0..i, q[i] != q[j] && abs(q[i] - q[j]) != i - j));",
        &["1", "2"],
    );
    solves("var x in [0, 9]; x^2 == 2; x != sqrt(3);", &["sqrt(2)"]);
}

#[test]
fn a_root_that_another_branch_may_share_is_not_said_to_be_alone() {
    for text in ["x^2 == 2 || x^2 == 2 + 1e-30", "x^2 == 2 || x^2 > 2"] {
        let found = load(&format!("var x in [0, 2]; {text};")).solve(&options());
        let holds_it =
            |it: &&icsp::Piece<Vec<icsp::Interval>>| it.bounds()[0].contains(2_f64.sqrt());
        let mut near = found.boxes().iter().filter(holds_it).peekable();
        assert!(
            near.peek().is_some()
                && near.all(|it| it.kind() != Kind::Proved || it.bounds()[0].is_point()),
            "{found:?}"
        );
    }
}

#[test]
fn optima_are_closed_case_by_case() {
    closes(
        "var x[6] in [-5, 5]; sum(i in 0..6, x[i]) >= 3 || x[0] - x[5] >= 4; minimize sum(i in 0..6, x[i]^2);",
        "1.5",
    );
    closes(
        "var x[30] in [0, 3]; for i in 0..30 { x[i] <= 1 || x[i] >= 2; } minimize sum(i in 0..30, (x[i] - 1.4)^2);",
        "4.8",
    );
    closes(
        "const D = [3, 1, 4, 2]; var s[4] in [0, 20];
         for i in 0..4 { for j in 0..i { s[i] + D[i] <= s[j] || s[j] + D[j] <= s[i]; } }
         minimize sum(i in 0..4, s[i] + D[i]);",
        "20",
    );
    closes(
        "var x in [-4, 4]; minimize if x > 0 { sqrt(x) - x } else { x^2 - 1 };",
        "-2",
    );
    closes(
        "var x in [-4, 4]; minimize if x > 1 { ln(x - 2) ^ 2 + x } else { 9 + sqrt(x) };",
        "2 + 0.70346742249839165205 + 0.35173371124919582602^2",
    );
    closes(
        "const Y = [1, 2, 3, 4, 50]; var m in [-99, 99];
         fn huber(r) { if abs(r) <= 2 { r^2/2 } else { 2*abs(r) - 2 } }
         minimize sum(i in 0..5, huber(m - Y[i]));",
        "95",
    );
    closes(
        "var x, y in [-9, 9]; at_least(38, i in 0..40, x*cos(i*pi/20) + y*sin(i*pi/20) <= 1); maximize x;",
        "cos(pi/40)/cos(3*pi/40)",
    );
}

#[test]
fn find_and_enclose_take_formulas() {
    let model = load("var x, y in [-9, 9]; x^2 + y^2 == 1 && x > 0.5 || (x - 5)^2 + y^2 <= 4;");
    assert_eq!(model.find(&options()).ending(), Finding::Found);
    let hull = model.enclose(&options());
    let [x, y] = [0, 1].map(|it| hull.boxes()[0].bounds()[it]);
    assert!(
        hull.is_complete()
            && (0.4999..=0.5).contains(&x.lo())
            && (7.0..7.0001).contains(&x.hi())
            && (2.0..2.0001).contains(&y.hi()),
        "{hull:?}"
    );
    let none = load("var x in [0, 9]; x < 1 || x > 8; !(x^2 < 4) && x != 9 && x^2 <= 60;");
    assert_eq!(none.find(&options()).ending(), Finding::Infeasible);
}

#[test]
fn an_undefined_term_leaves_no_seam_in_another_branch() {
    let paving =
        load("var x in [-1, 1]; x <= 2 && x^2 < 4 || ln(x) >= 1 || 1/x > 3;").pave(&options());
    assert!(
        paving.boxes().iter().all(|it| it.kind() == Kind::Inner),
        "{paving:?}"
    );
}

#[test]
fn a_paving_drops_the_votes_that_are_decided() {
    let model = |count: usize| {
        load(&format!(
            "var x, y in [-2, 2]; at_least({count} - 2, i in 0..{count}, x*cos(2*pi*i/{count}) + y*sin(2*pi*i/{count}) <= 1);"
        ))
    };
    paves(&model(200), 0.01, 3.1447);
    let paving = model(200).pave(&options().tolerance(0.002));
    // With every vote in the tables, one evaluation alone would take more.
    assert!(
        paving.steps() < 1000 * paving.visited(),
        "{} steps, {} boxes",
        paving.steps(),
        paving.visited()
    );
}

#[test]
fn a_wide_parameter_is_split_in_private() {
    let paving = load("param p in [0, 1]; var x in [-1, 1]; x >= p*(1 - p);")
        .pave(&options().tolerance(0.01));
    let width = |kind: Kind| {
        paving
            .boxes()
            .iter()
            .filter(|it| it.kind() == kind)
            .map(|it| it.bounds()[0].width())
            .sum::<f64>()
    };
    assert!(
        (0.73..=0.75).contains(&width(Kind::Inner))
            && (0.25..0.28).contains(&width(Kind::Undecided)),
        "{paving:?}"
    );
    let paving = load("param p in [1, 2]; var x in [0, 9]; x <= p || x >= 4 + p;")
        .pave(&options().tolerance(0.01));
    let inner = paving.boxes().iter().filter(|it| it.kind() == Kind::Inner);
    assert!(
        (3.95..=4.0).contains(&inner.map(|it| it.bounds()[0].width()).sum::<f64>()),
        "{paving:?}"
    );
}

#[test]
fn whole_unknowns_do_not_spoil_the_default_paving() {
    let model =
        load("int b[6] in [0, 1]; var x, y in [-2, 2]; x^2 + y^2 <= 1 + sum(i in 0..6, b[i])/3;");
    let paving = model.pave(&options());
    let open = paving
        .boxes()
        .iter()
        .filter(|it| it.kind() == Kind::Undecided);
    assert!(
        paving.is_complete()
            && open
                .map(|it| it.bounds())
                .all(|it| it[0].is_point() && it[6].width() < 0.01)
    );
}
