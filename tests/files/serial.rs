use icsp::Cover;
use icsp::prelude::*;
use serde::Deserialize;
use serde::de::value::{Error, SeqDeserializer};
use serde_json::{from_str, to_string};
use serde_test::{Configure, Token, assert_de_tokens};

icsp! {
    #[derive(serde::Serialize, serde::Deserialize)]
    model Disc {
        var p[2];
        p[0]^2 + p[1]^2 <= 1;
    }
}

#[test]
fn a_cover_reads_back_bit_for_bit() {
    let cover = Disc::DOMAIN.pave(&Options::default().tolerance(0.01).max_boxes(500));
    let read: Cover<Disc> = from_str(&to_string(&cover).unwrap()).unwrap();
    assert_eq!((&read, read.stop()), (&cover, Some(icsp::Stop::Boxes)));
}

#[test]
fn the_stored_form_stays_readable() {
    let stored = r#"{"boxes":[{"kind":"inner","bounds":{"p":[["0.1","inf"],["inf","-inf"]]}}],"outcome":{"stop":"timeout","steps":7,"visited":1}}"#;
    let cover: Cover<Disc> = from_str(stored).unwrap();
    let sides = [Interval::new(0.1, f64::INFINITY).unwrap(), Interval::EMPTY];
    assert_eq!(
        (cover.boxes()[0].kind(), cover.boxes()[0].bounds().p),
        (Kind::Inner, sides)
    );
    assert_eq!(to_string(&cover).unwrap(), stored);
    assert_eq!(to_string(&Verdict::Satisfied).unwrap(), r#""satisfied""#);
}

#[test]
fn bounds_may_be_numbers_and_must_make_an_interval() {
    assert_eq!(
        from_str::<Interval>("[-1, 2.5]").ok(),
        Interval::new(-1.0, 2.5).ok()
    );
    for text in [
        "[2, 1]",
        r#"["NaN", 1]"#,
        r#"["inf", "inf"]"#,
        r#"["one", 2]"#,
        "[1]",
    ] {
        assert!(from_str::<Interval>(text).is_err(), "{text}");
    }
}

fn ends(text: &str) -> (f64, f64) {
    let read: Interval = from_str(text).unwrap();
    (read.lo(), read.hi())
}

#[test]
fn a_long_string_names_the_same_float_as_its_short_form() {
    let zeros = "0".repeat(656_000);
    let text = format!(r#"["-1{zeros}e-656001", "0.{zeros}1e656001"]"#);
    assert_eq!(ends(&text), (-0.1, 1.0));
}

#[test]
fn a_number_that_names_no_float_is_enclosed() {
    let edge = 2f64.powi(53);
    let around = (edge, edge + 2.0);
    assert_eq!(ends("[9007199254740993, 9007199254740993]"), around);
    assert_eq!(ends(r#"["9007199254740993", "9007199254740993"]"#), around);
    assert_eq!(
        ends("[-9007199254740993, -9007199254740993]"),
        (-around.1, -around.0)
    );
    assert_eq!(
        ends("[-9007199254740992, 9007199254740994]"),
        (-edge, around.1)
    );
    assert_eq!(ends(r#"["-1e-999", "1e-999"]"#), (-5e-324, 5e-324));
    assert_eq!(ends(r#"["1e999", "inf"]"#), (f64::MAX, f64::INFINITY));
    assert!(from_str::<Interval>("[9007199254740993, 9007199254740992]").is_err());

    let wide = SeqDeserializer::<_, Error>::new([u128::MAX; 2].into_iter());
    let top = 2f64.powi(128);
    assert_eq!(
        Interval::deserialize(wide).ok(),
        Interval::new(top.next_down(), top).ok()
    );
}

#[test]
fn an_integer_of_a_binary_format_is_enclosed() {
    let odd = Token::U64((1 << 53) + 1);
    let around = Interval::new(2f64.powi(53), 2f64.powi(53) + 2.0).unwrap();
    let tokens = [Token::Tuple { len: 2 }, odd, odd, Token::TupleEnd];
    assert_de_tokens(&around.compact(), &tokens);
}

/// A step of CI runs this with and without `serde_json`'s feature `arbitrary_precision`.
#[test]
fn numbers_are_read_from_a_text_and_from_a_tree() {
    for (text, lo, hi) in [
        ("[0.1, 2.50]", 0.1, 2.5),
        ("[-0, 1e3]", 0.0, 1000.0),
        ("[-1, 18446744073709551616]", -1.0, 2f64.powi(64)),
    ] {
        let tree: serde_json::Value = from_str(text).unwrap();
        assert_eq!(ends(text), (lo, hi));
        assert_eq!(Interval::deserialize(tree).ok(), Interval::new(lo, hi).ok());
    }
    assert!(from_str::<Interval>(r#"[{"lo": "1"}, 2]"#).is_err());
}
