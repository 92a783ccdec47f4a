use super::*;

fn source(text: &str) -> Source {
    Source::read("model", text.as_bytes()).unwrap()
}

fn changed(text: &str, changes: &[&str]) -> Result<Compiled, Vec<Diagnostic>> {
    let pairs = changes.iter().map(|change| change.split_once('=').unwrap());
    let pairs = pairs.map(|(name, value)| (name.to_owned(), Given::parse(value).unwrap()));
    source(text).compile_with(&pairs.collect::<Vec<_>>())
}

fn tables(model: &Compiled) -> String {
    format!("{:?}", (model.tables(), model.objective_tables()))
}

/// Changes to the first declarations must give the tables of the second.
#[track_caller]
fn assert_means(constants: &str, changes: &[&str], written: &str, rest: &str) {
    let [before, after] = [constants, written].map(|part| format!("constants {part}; {rest}"));
    let wanted = source(&after).compile().unwrap();
    assert_eq!(tables(&changed(&before, changes).unwrap()), tables(&wanted));
    assert_ne!(tables(&source(&before).compile().unwrap()), tables(&wanted));
}

const STARRED: &str = "constants *c = 2; *k[2] in [0, 10]; *b in <5, 1>; *A[2][1] = (1; 2); \
                       *g in [2, 2]; *p in [1, 2]; fixed = 1; *w = 2*p; variables x; \
                       minimize x*c + k(1) + k(2) + b + A(2,1) + g + p + fixed + w";

#[test]
fn a_starred_constant_is_a_parameter_or_can_be_changed() {
    let source = source(STARRED);
    let model = source.compile().unwrap();
    assert_eq!(
        model
            .names()
            .take(model.tables().fields)
            .collect::<Vec<_>>(),
        ["x", "p"]
    );
    assert_eq!(
        source.changeable(),
        ["c", "k[0]", "k[1]", "b", "A[0][0]", "A[1][0]", "g", "w"]
    );
    for name in source.changeable() {
        for value in ["7", "[7, 8]"] {
            let model = changed(STARRED, &[&format!("{name}={value}")]).unwrap();
            assert_eq!(model.tables().fields, 2, "{name}");
        }
    }
    assert_eq!(
        self::source("const c = 2; var x; x == c;").changeable(),
        [""; 0]
    );
}

#[test]
fn a_change_means_what_writing_it_in_the_file_does() {
    let scalar = "variables x in [-9, c]; constraints x^2 = c; end";
    assert_means("*c = 2", &["c=9"], "c = 9", scalar);
    assert_means("*c = 2", &["c=1", "c=pi/4"], "c = pi/4", scalar);
    assert_means("*c = 2", &["c=[0.9, 1.1]"], "c in [0.9, 1.1]", scalar);
    assert_means("*c = 2", &["c=2^3^2"], "c = 512", scalar);
    assert_means("*c in <5, 1>", &["c=[3, 3]"], "c = 3", scalar);
    assert_means("*a = 1; c = 2*a", &["a=4"], "c = 8", scalar);
    assert_means(
        "i = 7; *c = 2",
        &["c=sum(i in 1..=3 if i != 2, i)"],
        "i = 7; c = 4",
        scalar,
    );

    let matrix = "variables x[2]; constraints A*x = (1; 1); end";
    let starred = "*A[2][2] = ((1, 2); (3, 4))";
    assert_means(
        starred,
        &["A[1][0]=9"],
        "A[2][2] = ((1, 2); (9, 4))",
        matrix,
    );
    assert_means(
        starred,
        &["A[1]=9", "A[1][1]=8"],
        "A[2][2] = ((1, 2); (9, 8))",
        matrix,
    );
    assert_means(starred, &["A[0][0]=8", "A=9"], "A[2][2] = 9", matrix);
    assert_means(starred, &["A=[0, 1]"], "A[2][2] in [0, 1]", matrix);
    assert_means(
        "*A[2][2] in [0, 9]",
        &["A[0]=5"],
        "A[2][2] = ((5, 5); ([0, 9], [0, 9]))",
        matrix,
    );
}

#[test]
fn sizes_loops_and_whole_exponents_follow_a_change() {
    let rest = "variables x[n] in [-9, 9]; constraints for i=1:n; x(i)^n = k(i); end end";
    assert_means(
        "*n = 2; *k[n] = 1",
        &["k[2]=-8", "n=3"],
        "n = 3; k[3] = (1; 1; -8)",
        rest,
    );
    assert_means(
        "*n = 2; *k[n] = (1; 2)",
        &["n=3", "k=5"],
        "n = 3; k[3] = 5",
        rest,
    );
}

#[test]
fn a_change_that_cannot_be_made_is_an_error_within_the_text() {
    let sized = "constants *n = 2; variables x[n]; minimize x(1)^n";
    let far = format!("n={}0.5 + 2e6", " ".repeat(500));
    let fixed = "constants *n = 2; variables x; minimize x^n";
    for (text, change, words) in [
        (STARRED, "d=1", "no constant `d`"),
        (STARRED, "fixed=1", "no constant `fixed`"),
        (STARRED, "x=1", "no constant `x`"),
        (STARRED, "p=1", "is a parameter"),
        (STARRED, "k[2]=1", "no `k[2]`"),
        (STARRED, "k[0][0]=1", "no `k[0][0]`"),
        (STARRED, "k[=1", "no `k[`"),
        (STARRED, "c[0]=1", "no `c[0]`"),
        (sized, "n=[1, 2]", "cannot be an interval"),
        (fixed, &far, "exponent is past the limit"),
        ("const c = 2; var x; x == c;", "c=1", "no constant `c`"),
    ] {
        let errors = changed(text, &[change]).expect_err(change);
        let said = source(text).describe(&errors[0]);
        assert!(said.contains(words), "{change}: {said}");
    }
}

#[test]
fn a_value_that_is_no_constant_or_range_is_refused() {
    for (value, words) in [
        ("fixed", "`fixed` is not declared"),
        ("1; var y", "not a number or a range"),
        ("[2, 1]", "reversed"),
        ("[1, 2, 3]", "2 bounds"),
        ("sqrt(-1)", "undefined"),
    ] {
        let said = Given::parse(value).expect_err(value);
        assert!(said.contains(words), "{value}: {said}");
    }
}

#[test]
fn a_converted_model_steers_no_terminal_and_has_the_same_tables() {
    let odd = "\x1b]0;a\x07\x08\x0b\x0c\x7f\u{85}\u{9b}\u{202e}\u{2066}\u{200f} x == 5;";
    for text in [
        format!("// a{odd}\n/* b{odd}\n*\x07/ */ variables x; constraints x^2 = 1; end"),
        format!("// a{odd}\n/// b{odd}\nvar\x0cx;\u{85}/* *\x07/ {odd} */\tx^2 == 1;"),
    ] {
        let source = source(&text);
        let converted = source.converted();
        let is_plain = |letter| matches!(letter, '\n' | '\t' | ' '..='~' | '\u{fffd}');
        assert!(converted.chars().all(is_plain), "{converted:?}");
        assert!(converted.starts_with("// a\u{fffd}]0;a"), "{converted:?}");
        assert_eq!(
            tables(&crate::compile_text(&converted).unwrap()),
            tables(&source.compile().unwrap())
        );
    }
}
