mod limits;
mod ranges;

use super::*;

fn parse(text: &str) -> (Model, Vec<Diagnostic>) {
    super::parse(text, &[])
}

/// The translation on one line. It must read back as a model that compiles.
fn read(text: &str) -> String {
    let (model, diagnostics) = parse(text);
    assert!(
        !diagnostics.iter().any(Diagnostic::is_error),
        "{text}: {diagnostics:?}"
    );
    let written = model.to_string();
    if let Err(errors) = crate::compile_text(&written) {
        panic!("{written}: {errors:?}");
    }
    written.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The constraints alone, over scalars `x` and `y`, a column `v` of 3 and a 2 by 3 matrix `m`.
fn constraints(text: &str) -> String {
    read(&around(text)).replace("var x; var y; var v[3]; var m[2][3]; ", "")
}

fn around(constraints: &str) -> String {
    format!("variables x, y, v[3], m[2][3]; constraints {constraints} end")
}

/// The first diagnostic, after the text that it marks.
fn complaint(text: &str) -> String {
    let first = parse(text)
        .1
        .into_iter()
        .next()
        .unwrap_or_else(|| panic!("{text} is accepted"));
    format!("{}: {first}", &text[first.primary.span.range()])
}

#[track_caller]
fn assert_translates(cases: &[(&str, &str)]) {
    for (minibex, icsp) in cases {
        assert_eq!(constraints(minibex), *icsp);
    }
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    let said = complaint(text);
    assert!(said.contains(words), "{text}\n{said}");
}

#[test]
fn a_keyword_has_three_spellings() {
    let wanted = "const c = 1; var x; minimize x; x >= c;";
    assert_eq!(
        read("constants c=1; variables x; minimize x; constraints x>=c; end"),
        wanted
    );
    assert_eq!(
        read("Constants c=1; Variables x; Minimize x Constraints x>=c End"),
        wanted
    );
    assert_eq!(
        read("CONSTANTS c=1; VARIABLES x; MINIMIZE x; CONSTRAINTS x>=c; END"),
        wanted
    );
    assert_eq!(
        read("variables eNd; minimize eNd"),
        "var eNd; minimize eNd;"
    );
}

#[test]
fn powers_group_from_the_left_and_a_sign_takes_the_whole_product() {
    assert_translates(&[
        ("x = 2^3^2;", "x == (2^3)^2;"),
        ("x = -y^2;", "x == -y^2;"),
        ("x = 2^-1*y;", "x == 2^(-1 * y);"),
        ("x = 8/-2*y;", "x == 8 / (-2 * y);"),
        ("x = 2^-1+y;", "x == 2^-1 + y;"),
        ("x = 2^y²;", "x == 2^y^2;"),
        ("x = y⁻¹*3;", "x == y^-1 * 3;"),
    ]);
}

#[test]
fn a_reading_that_differs_from_mathematics_gets_a_warning() {
    assert_says(&around("x = 2^3^2;"), "2^3^2: Minibex reads");
    assert_says(&around("x = y^-1*3;"), "1*3: Minibex reads");
    assert_says(&around("x = y/-2*3;"), "2*3: Minibex reads");
    assert_eq!(
        parse(&around("x = (2^3)^2 + y^-(1*3) + y^-2 + y*-2*3;")).1,
        []
    );
}

#[test]
fn indices_count_from_one_in_round_brackets_and_from_zero_in_square_ones() {
    assert_translates(&[
        ("v(1) = v[1];", "v[0] == v[1];"),
        (
            "m(2,3) = m[0][1] + m(2)(1);",
            "m[1][2] == m[0][1] + m[1][0];",
        ),
        ("v(2:3) = m(:,1);", "v[1] == m[0][0]; v[2] == m[1][0];"),
        ("x(1) = v'(3) + (4,5)(2);", "x == v[2] + 5;"),
    ]);
    assert_says(
        &around("v(0) = 1;"),
        "0: the index 0 is outside `v`: it must be from 1 to 3",
    );
    assert_says(&around("v[3] = 1;"), "from 0 to 2");
    assert_says(&around("for i=1:3; v(i+1) = 1; end"), "i+1: the index 4");
    assert_says(&around("v(x) = 1;"), "cannot depend on a variable");
}

#[test]
fn a_size_an_index_and_a_loops_end_lose_their_fractions() {
    assert_translates(&[
        ("v(3/2) = v[2.9] + v[-0.5];", "v[0] == v[2] + v[0];"),
        ("v(1.5:pi-1) = (0;0);", "v[0] == 0; v[1] == 0;"),
        ("for i=-3/2:5/2; x >= i; end", "for i in -1..=2 { x >= i; }"),
        (
            "for i=1:2; x = sum(j=1:i+0.5, v(j)); end",
            "x == sum(j in 1..=1, v[j - 1]); x == sum(j in 1..=2, v[j - 1]);",
        ),
        (
            "for i=2:4; v(i/2) >= i; end",
            "v[0] >= 2; v[0] >= 3; v[1] >= 4;",
        ),
    ]);
    assert_eq!(
        read("constants n=5; variables x[n/2]; minimize x*x"),
        "const n = 5; var x[2]; minimize x[0] * x[0] + x[1] * x[1];"
    );
    assert_says(&around("v(0.9) = 1;"), "the index 0 is outside");
    assert_says(&around("v(sqrt(2)^2) = 1;"), "a known whole part");
    assert_says(&around("v([1,3]) = 1;"), "cannot be an interval");
}

#[test]
fn products_are_those_of_matrices() {
    assert_translates(&[
        ("v*v = 1;", "v[0] * v[0] + v[1] * v[1] + v[2] * v[2] == 1;"),
        (
            "((1,2);(3,4))*(x;y) = (5;6);",
            "1 * x + 2 * y == 5; 3 * x + 4 * y == 6;",
        ),
        (
            "(x,y)*((1,2);(3,4)) = (5,6);",
            "x * 1 + y * 3 == 5; x * 2 + y * 4 == 6;",
        ),
        ("((x;y)*(1,2))(2,:) = (0,0);", "y * 1 == 0; y * 2 == 0;"),
        ("((x;y),(1;2))'(1,2) = 0;", "y == 0;"),
        (
            "(x+1)*(1;2) = (y;0)/2;",
            "let factor_1 = x + 1; factor_1 * 1 == y / 2; factor_1 * 2 == 0 / 2;",
        ),
        (
            "trace(m(:,1:2)) = cross(v,(1;2;3))(2);",
            "m[0][0] + m[1][1] == v[2] * 1 - v[0] * 3;",
        ),
    ]);
    assert_says(
        &around("m*m = m;"),
        "cannot multiply a 2 by 3 matrix by a 2 by 3 matrix",
    );
    assert_says(
        &around("v + 1 = v;"),
        "cannot join a column of 3 and a single value",
    );
    assert_says(
        &around("v = v';"),
        "cannot compare a column of 3 with a row of 3",
    );
    assert_says(&around("sin(v) = 1;"), "v: `sin` takes a single value");
}

#[test]
fn a_loop_is_kept_unless_its_rounds_differ_in_shape() {
    assert_translates(&[
        (
            "for i=1:2; v(i+1) = i*v(i); end",
            "for i in 1..=2 { v[i] == i * v[i - 1]; }",
        ),
        (
            "x = sum(j=1:3, v(j)^j);",
            "x == sum(j in 1..=3, v[j - 1]^j);",
        ),
        (
            "for i=1:2; v(1:i) = m(i,1:i)'; end",
            "v[0] == m[0][0]; v[0] == m[1][0]; v[1] == m[1][1];",
        ),
        ("for i=1:2; (x;y)(i) = i; end", "x == 1; y == 2;"),
        ("for i=2:1; v(9) = 0; end x = 0;", "x == 0;"),
        ("for i=1:2; for j=1:i-1; v(i-j) = 0; end end", "v[0] == 0;"),
        (
            "v(sum(j=1:2, j)) = floor(sqrt(5));",
            "v[2] == floor(sqrt(5));",
        ),
    ]);
}

#[test]
fn only_the_last_name_of_a_list_takes_the_range() {
    assert_eq!(
        read("variables x, y in [0, +oo]; minimize x+y"),
        "var x; var y in [0, inf]; minimize x + y;"
    );
}

#[test]
fn a_range_is_any_constant() {
    let range = |text: &str| {
        let model = read(&format!(
            "constants c in [1,2]; variables x in {text}; minimize x"
        ));
        model.replace("var x in ", "").replace("; minimize x;", "")
    };
    assert_eq!(range("c"), "[1, 2]");
    assert_eq!(range("3"), "[3, 3]");
    assert_eq!(range("[-c, c]"), "[-2, 2]");
    assert_eq!(range("<5, 0.1>"), "[5 - 0.1, 5 + 0.1]");
    assert_eq!(range("[0,oo]*(-pi)"), "[-inf, 0 * -pi]");
    assert_eq!(range("10-c"), "[10 + -2, 10 + -1]");
    assert_eq!(range("[mid(c), sup(c)]"), "[(1 + 2) / 2, 2]");
    assert_eq!(
        range("1/c"),
        "[min(1 / 1, 1 / 2, 1 / 1, 1 / 2), max(1 / 1, 1 / 2, 1 / 1, 1 / 2)]"
    );
    assert_eq!(range("[0, c^2]"), "[0, 2^2]");
    assert_eq!(range("sqrt([-1,4])"), "[sqrt(0), sqrt(4)]");
    assert_eq!(range("sin([1,2])"), "[min(sin(1), sin(2)), 1]");
    assert_says(
        "variables x in 1/[-1,1]; minimize x",
        "cannot find the exact ends",
    );
    let each = read("variables x[2] in ([0,1];[-oo,3]); minimize x(1)");
    assert_eq!(
        each,
        "const x_lo_1[2] = [0, -inf]; const x_hi_1[2] = [1, 3]; \
         var x[2] in [x_lo_1, x_hi_1]; minimize x[0];"
    );
}

#[test]
fn each_interval_among_terms_is_a_number_of_its_own() {
    assert_translates(&[
        (
            "for i=1:2; v(i) = x*[1,2]; end",
            "const interval_1 in [1, 2]; v[0] == x * interval_1; \
             const interval_2 in [1, 2]; v[1] == x * interval_2;",
        ),
        ("x = [1,2]; y in [0,1];", "x in [1, 2]; y in [0, 1];"),
        ("x^[2,2.0] = 4;", "x^2 == 4;"),
    ]);
    assert_eq!(
        read("constants c[2] in [0,1]; *p in [2,3]; variables x; minimize x*c(1)+c(2)*p"),
        "const c_1 in [0, 1]; const c_2 in [0, 1]; param p in [2, 3]; var x; minimize x * c_1 + c_2 * p;"
    );
}

#[test]
fn constants_may_be_matrices_and_may_size_or_index_a_variable() {
    assert_eq!(
        read("constants n=2; k[n]=(2;1); a[1][n]=0.5; variables x[n]; minimize a*x+x(k(1))"),
        "const n = 2; const k[n] = [2, 1]; const a[1][n] = [[0.5, 0.5]]; var x[n]; \
         minimize a[0][0] * x[0] + a[0][1] * x[1] + x[k[0] - 1];"
    );
    assert_says(
        "constants k[2]=(2,1); variables x; minimize x",
        "`k` is a column of 2, but this is a row",
    );
}

#[test]
fn a_plain_function_is_kept_and_any_other_is_expanded() {
    assert_eq!(
        read("function f(a,b) return a^2+b; end variables x; minimize f(x,1)+f(2,3)"),
        "fn f(a, b) = a^2 + b; var x; minimize f(x, 1) + (2^2 + 3);"
    );
    assert_eq!(
        read("variables x[2]; function g(a[2]) s=a(1)+a(2); return (s;s^2); end minimize g(x)(2)"),
        "var x[2]; let s_2 = x[0] + x[1]; minimize s_2^2;"
    );
    assert_says(
        "variables x; function f(a) return a+x; end minimize f(x)",
        "cannot see",
    );
    assert_says(
        "function f(a) return f(a); end variables x; minimize x",
        "`f` is not declared",
    );
}

#[test]
fn an_expanded_function_does_not_capture_the_callers_index() {
    let text = "function f(a[2]) return sum(i=1:2, i*a(1)); end variables m[2][2]; \
                constraints for i=1:2; f(m(:,i)) = 0; end end";
    assert_eq!(
        read(text),
        "var m[2][2]; for i in 1..=2 { sum(i_1 in 1..=2, i_1 * m[0][i - 1]) == 0; }"
    );
}

#[test]
fn a_new_name_on_the_left_names_a_term() {
    assert_eq!(
        constraints("t = x+y; (t^2 <= 1);"),
        "let t = x + y; t^2 <= 1;"
    );
    assert_says(
        &around("z = x+y; x = 1;"),
        "z: `z` is not declared, so this constrains nothing",
    );
}

#[test]
fn integer_makes_an_unknown_or_a_term_whole() {
    assert_eq!(
        read("variables n, v[2]; constraints integer(n); integer(v(2)); n >= 1; end"),
        "int n; var v[2]; floor(v[1]) == v[1]; n >= 1;"
    );
}

#[test]
fn integer_is_a_use_of_its_unknown() {
    let text = "function f(n) return n; end variables n in [0.5, 9], m, x; \
                constraints integer(n); f(x) = 1; end";
    let compiled = crate::compile(&parse(text).0).unwrap();
    let warnings: Vec<_> = compiled.warnings.iter().map(|it| &it.message).collect();
    assert_eq!(warnings, ["no constraint uses `m`"]);
    assert_eq!(compiled.domain()[0].lo(), 1.0);
}

#[test]
fn operators_without_a_namesake_are_written_out() {
    assert_translates(&[
        ("sqr(x) = pow(y, 3);", "x^2 == y^3;"),
        (
            "x = #3fb999999999999a;",
            "x == 0.1000000000000000055511151231257827021181583404541015625;",
        ),
        ("chi(x, 2, y) = 0;", "(if x <= 0 { 2 } else { y }) == 0;"),
    ]);
}

#[test]
fn a_name_that_the_language_reserves_is_respelt() {
    assert_eq!(
        read("variables log2, log2_1, let; minimize log2+let"),
        "var log2_2; var log2_1; var r#let; minimize log2_2 + r#let;"
    );
}

#[test]
fn the_name_of_a_later_function_stays_the_files_own() {
    let names = crate::term::Callee::all().map(|it| it.function().name);
    for name in names
        .filter(|name| !crate::term::Callee::is_reserved(name))
        .chain(["own"])
    {
        assert_eq!(
            read(&format!("variables {name}; minimize {name}")),
            format!("var {name}; minimize {name};")
        );
        assert_eq!(
            read(&format!(
                "function {name}(a) return a^2; end variables x; minimize {name}(x)"
            )),
            format!("fn {name}(a) = a^2; var x; minimize {name}(x);")
        );
    }
}

#[test]
fn what_cannot_be_expressed_is_refused_by_name() {
    assert_says(
        &around("diff(x^2, x) = 1;"),
        "cannot express Minibex's `diff`",
    );
    assert_says(&around("sinc(x) = 1;"), "`sinc`");
    assert_says("variables x[2][2][2]; minimize 1", "an array of matrices");
    assert_says(
        "variables x; parameters p; minimize x",
        "`parameters` block",
    );
    assert_says("variables x; maximize x;", "Minibex has no `maximize`");
}

#[test]
fn a_slip_gets_advice() {
    for (text, words) in [
        ("x = 2y;", "write `*`"),
        ("x = 2(y+1);", "write `*`"),
        ("x = y(x+1);", "write `*`"),
        ("x == 1;", "a single `=`"),
        ("x**2 = 1;", "written `^`"),
        ("log(x) = 1;", "write `ln(x)`"),
        ("Sin(x) = 1;", "did you mean `sin`?"),
        ("0 <= x <= 1;", "a constraint of its own"),
        ("x = 1\ny = 2;", "end the line before with `;`"),
        ("x + y;", "not a constraint"),
        ("x = 1; /* y", "never closed"),
        ("for i=1:2; x = i;", "close with `end`"),
    ] {
        assert_says(&around(text), words);
    }
    assert_says(
        "variables x; constraint x = 1; end",
        "meant to be `constraints`",
    );
}

#[test]
fn a_decimal_comma_is_named() {
    for text in [
        "x = 0,5;",
        "x = (0,5)*y;",
        "x in [0,5, 1,5];",
        "x in [0,5; 1,5];",
        "x in [0, 1,5];",
        "x = sin(0,5);",
        "x = max(y, 0,5);",
        "(x;y) = (0,5; 1,5);",
    ] {
        assert_says(&around(text), "decimal comma");
    }
}

#[test]
fn pasted_signs_read_as_plain_ones() {
    assert_eq!(
        read("variables\u{a0}θ ∈ [−∞, π]; constraints 2×θ² − θ·3÷4 ≥ 1e−3; θ ≤ 1; end"),
        read("variables θ in [-oo, pi]; constraints 2*θ^2 - θ*3/4 >= 1e-3; θ <= 1; end"),
    );
}

#[test]
fn the_first_word_tells_the_format() {
    assert!(recognises("// note\n/* more */ Variables x;"));
    assert!(!recognises("var variables;"));
    assert!(!recognises("constants: 1 <= 2;"));
}
