//! Seeded random input: the compiler never panics, and what it accepts keeps its value.

use std::sync::LazyLock;

use fastrand::Rng;
use icsp::{Interval, Verdict};
use icsp_compiler::{compile_text, emit, parse};
use icsp_runtime::primitive::Path;
use icsp_solver::propagate::contract_fields;
use num_rational::BigRational;
use proc_macro2::TokenStream;

use crate::compiled;
use crate::tables::assert_well_formed;

const WORDS: &str = "var int param const let fn for if else in minimize maximize ensure model pub \
    sum product x y u i f N pi inf sin min atan2 log powi self r#type _ type icsp allow budget \
    infeasible cfg doc 0 1 2 3 0.5 1e400 1e-400 2x 1. 0x1f 1u8 \"s\" 'c' 'a é + - * / % ^ ** < <= \
    == = != >= > && || ! . .. ..= , , ; ; ; : :: # $ | => @";

const MODEL: &str = "#[icsp(allow(infeasible), budget = 9)] pub model M { const N = 3 ; \
    const R in [ 1 , 2 ] ; # [ doc = \"d\" ] var x , u [ N ] in [ - inf , R ] ; int y ; \
    param p in [ 0 , 1 ] ; fn f ( a , b ) = a . powi ( 2 ) / b ; let d = f ( x , p ) ; \
    for i in 0 .. N { if i != 1 && i < 5 { c : 0 < u [ i % 2 ] ^ 0.5 <= d ; } else { y == 1 ; } } \
    ensure sum ( j in 0 ..= 2 if j > 0 , u [ j ] ) in [ 0 , 9 ] ; minimize min ( x , y ) ; }";

fn word(rng: &mut Rng) -> &'static str {
    static ALL: LazyLock<Vec<&str>> = LazyLock::new(|| WORDS.split_whitespace().collect());
    ALL[rng.usize(..ALL.len())]
}

/// Any tokens, with brackets that match.
fn soup(rng: &mut Rng, depth: u32) -> String {
    let tokens = (0..rng.usize(..4 + 8 * depth as usize)).map(|_| match rng.u32(..12) {
        0 if depth > 0 => format!("({})", soup(rng, depth - 1)),
        1 if depth > 0 => format!("[{}]", soup(rng, depth - 1)),
        2 if depth > 0 => format!("{{{}}}", soup(rng, depth - 1)),
        _ => word(rng).to_owned(),
    });
    tokens.collect::<Vec<_>>().join(" ")
}

/// A good model with a few slips, which gets further into the compiler than soup does.
fn slips(rng: &mut Rng) -> String {
    let mut words: Vec<_> = MODEL.split_whitespace().collect();
    for _ in 0..rng.usize(1..4) {
        let place = rng.usize(..words.len());
        let is_bracket = words[place].contains(['(', ')', '[', ']', '{', '}']);
        match rng.u32(..3) {
            0 if !is_bracket => drop(words.remove(place)),
            1 if !is_bracket => words[place] = word(rng),
            _ => words.insert(place, word(rng)),
        }
    }
    words.join(" ")
}

#[test]
fn random_token_streams_never_panic_the_compiler() {
    compiled(MODEL);
    let mut accepted = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let text = if seed % 3 == 0 {
            soup(rng, 3)
        } else {
            slips(rng)
        };
        let tokens: TokenStream = format!("icsp {text}").parse().unwrap();
        let code = emit::expand(tokens).to_string();
        match compile_text(&text) {
            Ok(model) => {
                accepted += 1;
                assert_well_formed(&model.tables());
            }
            Err(errors) => {
                // A macro cannot see a space inside `.5` or `**`.
                let is_joined =
                    text.contains("* *") || (0..4).any(|n| text.contains(&format!(" . {n}")));
                assert!(
                    is_joined || code.contains("compile_error"),
                    "only the macro takes {text}"
                );
                for error in errors {
                    assert!(text.get(error.primary.span.range()).is_some(), "{text}");
                    assert_ne!(error.message, "this statement has a mistake", "{text}");
                }
            }
        }
    }
    assert!(accepted > 10, "only {accepted} reached the later stages");
}

#[test]
fn random_text_never_panics_the_parser() {
    let letters: Vec<char> = "xe1_.+-*/#!\"\\r([{}]);=<, \n²⁻−π·≤\u{0}é"
        .chars()
        .collect();
    let mut refused = 0;
    for seed in 0..5000 {
        let rng = &mut Rng::with_seed(seed);
        let text: String = (0..rng.usize(..12))
            .map(|_| letters[rng.usize(..letters.len())])
            .collect();
        for error in parse::text(&text).1 {
            refused += 1;
            assert!(text.get(error.primary.span.range()).is_some(), "{text}");
        }
    }
    assert!(refused > 1000);
}

/// A term that invites simplification, and its exact value at `x = -2, y = 0.5` if it has one.
fn term(rng: &mut Rng, depth: u32) -> (String, Option<BigRational>) {
    let ratio = |n: i32, d: i32| BigRational::new(n.into(), d.into());
    if depth == 0 {
        let leaves = [
            ("x", -2, 1),
            ("x", -2, 1),
            ("y", 1, 2),
            ("0", 0, 1),
            ("1", 1, 1),
            ("2", 2, 1),
            ("0.1", 1, 10),
        ];
        let (text, n, d) = leaves[rng.usize(..leaves.len())];
        return (text.to_owned(), Some(ratio(n, d)));
    }
    let (a, x) = term(rng, depth - 1);
    let other_depth = rng.u32(..depth);
    let (b, y) = if rng.u32(..4) == 0 {
        (a.clone(), x.clone())
    } else {
        term(rng, other_depth)
    };
    let (zero, both) = (ratio(0, 1), x.clone().zip(y));
    match rng.u32(..9) {
        0 => (format!("({a} + {b})"), both.map(|(x, y)| x + y)),
        1 => (format!("({a} - {b})"), both.map(|(x, y)| x - y)),
        2 | 3 => (format!("({a} * {b})"), both.map(|(x, y)| x * y)),
        4 => (
            format!("({a} / {b})"),
            both.filter(|(_, y)| *y != zero).map(|(x, y)| x / y),
        ),
        5 => (format!("(-{a})"), x.map(|x| -x)),
        6 => (format!("min({a}, {b})"), both.map(|(x, y)| x.min(y))),
        7 => (format!("floor({a})"), x.map(|x| x.floor())),
        _ => {
            let n = rng.i32(-2..4);
            (
                format!("({a}^{n})"),
                x.filter(|x| n >= 0 || *x != zero).map(|x| x.pow(n)),
            )
        }
    }
}

#[test]
fn a_compiled_term_has_the_exact_value_of_the_written_one() {
    let (mut narrow, mut refuted) = (0, 0);
    for seed in 0..3000 {
        let (text, exact) = term(&mut Rng::with_seed(seed), 4);
        let model = compiled(&format!("int x; var y, z; z == {text};"));
        assert_well_formed(&model.tables());
        let mut fields = [
            Interval::from(-2),
            Interval::point(0.5).unwrap(),
            Interval::ENTIRE,
        ];
        let verdict = contract_fields(&model.tables(), &mut fields, Path::best());
        let Some(exact) = exact else {
            assert_ne!(verdict, Verdict::Satisfied, "{text}");
            refuted += usize::from(verdict == Verdict::Infeasible);
            continue;
        };
        assert_ne!(verdict, Verdict::Infeasible, "{text}");
        let [lo, hi] = [fields[2].lo(), fields[2].hi()].map(BigRational::from_float);
        assert!(
            lo.is_none_or(|lo| lo <= exact) && hi.is_none_or(|hi| exact <= hi),
            "{text}"
        );
        narrow += usize::from(fields[2].width() < 1e-6);
    }
    assert!(
        narrow > 2000 && refuted > 100,
        "{narrow} narrow, {refuted} refuted"
    );
}
