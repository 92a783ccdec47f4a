//! Large models, and small files that stand for large ones.

use super::{around, assert_says, constraints, parse};

#[test]
fn a_model_past_a_limit_is_refused() {
    for text in [
        around(&format!("x = {}1{};", "(".repeat(5000), ")".repeat(5000))),
        around(&format!("x = {}1;", "-".repeat(5000))),
        around(&format!("x = y{};", "^2".repeat(5000))),
        around(&format!("x = y{};", "(1)".repeat(5000))),
        around(&format!("x = y{};", "'".repeat(5000))),
        around(&"for i=1:1;".repeat(5000)),
        around("for i=1:1e12; (x;y)(i) = 0; end"),
        "variables x[1e9]; minimize 0".to_owned(),
        "variables a[900][900]; minimize (a*a)(1,1)".to_owned(),
    ] {
        let errors = parse(&text).1;
        assert!(
            errors.iter().any(|error| error.message.contains("limit")),
            "{errors:?}"
        );
    }
}

#[test]
fn the_middle_of_a_point_is_that_point() {
    let nested = format!("x = {}3{};", "mid(".repeat(60), ")".repeat(60));
    assert_eq!(constraints(&nested), "x == 3;");
}

#[test]
fn a_long_sum_does_not_nest() {
    let (model, errors) = parse(&around(&format!("x{} = 0;", "+y".repeat(50_000))));
    assert_eq!(errors, []);
    assert_eq!(model.to_string().matches("+ y").count(), 50_000);
}

#[test]
fn each_copy_of_a_long_name_number_or_term_counts_towards_the_limit() {
    let (name, digits) = ("n".repeat(100_000), "1".repeat(100_000));
    let zero = ["0"; 2000].join("+");
    for text in [
        format!("variables {name}[9000]; minimize 0"),
        format!("constants {name}=1; a[9000]={name}; variables x; minimize x"),
        format!("variables {name}, a[9000]; constraints a*{name} = a; end"),
        format!("variables {name}, a[9000]; constraints {name}*a = a; end"),
        format!("variables {name}, a[9000]; constraints a*({name},1) = a*(1,1); end"),
        format!("variables a[9000]; constraints {name} = a+a; end"),
        format!("variables a[9000]; constraints sum(i=1:1+{zero}, a) = a; end"),
        format!("variables x; minimize sum(i=1:9000, {digits})"),
        format!(
            "constants c in [0,1+{zero}]; variables x in [-oo,oo]{}; minimize x",
            "+c".repeat(9000)
        ),
    ] {
        assert_says(&text, "passes the limit of 4000000 terms");
    }
}

#[test]
fn powers_that_nest_through_functions_are_refused_past_the_limit() {
    let powers = "^1".repeat(190);
    let layer = |n| format!("function f{n}(a[2]) return f{}(a){powers}; end ", n - 1);
    let layers: String = (1..=25).map(layer).collect();
    let text = format!("function f0(a[2]) return 1; end {layers} variables x; minimize x");
    let error = parse(&text).1.pop().unwrap();
    assert!(error.message.contains("limit of 4000 levels"), "{error}");
}
