//! Models whose arrays are longer than the 32 elements that `serde` takes.

use icsp::prelude::*;
use serde::{
    Deserialize, Deserialize as Read, Deserializer, Serialize, Serialize as Write, Serializer,
};
use serde_json::{from_value, json, to_value};
use serde_test::{Configure, Token, assert_tokens};

mod exported {
    pub use serde as stored;
}

/// A user's own form for an array whose elements are all the same.
mod one {
    use super::*;

    pub fn serialize<S: Serializer>(array: &[Interval; 33], out: S) -> Result<S::Ok, S::Error> {
        array[0].serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<[Interval; 33], D::Error> {
        Interval::deserialize(input).map(|each| [each; 33])
    }
}

icsp! {
    #![icsp(allow(unused))]

    #[derive(Serialize, Deserialize)]
    model Long { var row[33], wide[2][40], tall[40][2], short[32] in [0, 1]; }

    #[cfg_attr(test, cfg_attr(true, derive(Write, Read), serde(crate = "exported::stored")))]
    #[cfg_attr(false, derive(serde::Serialize))]
    model Renamed { #[serde(rename = "with")] var u[33][1] in [0, 1]; }

    #[derive(Serialize, Deserialize)]
    model Own {
        #[serde(with = "one")]
        var both[33] in [0, 1];
        #[cfg_attr(test, serde(rename = "on", with = "one"))]
        var a[33] in [0, 1];
        #[cfg_attr(false, serde(with = "one"))]
        var off[33] in [0, 1];
        #[serde(serialize_with = "one::serialize")]
        var written[33] in [0, 1];
    }
}

#[test]
fn each_element_of_a_long_array_keeps_its_place() {
    let mut long = Long::DOMAIN;
    (long.row[32], long.wide[1][38], long.tall[39][0]) = (2.into(), 3.into(), 4.into());
    let tree = to_value(long).unwrap();
    assert_eq!(tree["row"][32], json!(["2.0", "2.0"]));
    assert_eq!(tree["wide"][1][38], json!(["3.0", "3.0"]));
    assert_eq!(tree["tall"][39][0], json!(["4.0", "4.0"]));
    assert_eq!(tree["short"], json!(vec![["0.0", "1.0"]; 32]));
    assert_eq!(from_value::<Long>(tree).unwrap(), long);
}

#[test]
fn a_long_array_is_a_tuple_in_a_binary_format_under_any_name_of_the_derive() {
    let tuple = |len, inside: Vec<Token>| {
        [vec![Token::Tuple { len }], inside, vec![Token::TupleEnd]].concat()
    };
    let row = tuple(1, tuple(2, vec![Token::F64(0.0), Token::F64(1.0)]));
    let head = vec![
        Token::Struct {
            name: "Renamed",
            len: 1,
        },
        Token::Str("with"),
    ];
    let tokens = [head, tuple(33, row.repeat(33)), vec![Token::StructEnd]].concat();
    assert_tokens(&Renamed::DOMAIN.compact(), &tokens);
}

#[test]
fn an_array_of_another_length_is_refused() {
    for (length, is_read) in [(32, false), (33, true), (34, false)] {
        let tree = json!({ "with": vec![[[0, 1]]; length] });
        assert_eq!(from_value::<Renamed>(tree).is_ok(), is_read, "{length}");
    }
}

#[test]
fn a_field_keeps_the_functions_that_it_names() {
    let one = ["0.0", "1.0"];
    let mut tree = json!({ "both": one, "on": one, "off": vec![one; 33], "written": one });
    assert_eq!(to_value(Own::DOMAIN).unwrap(), tree);
    tree["written"] = json!(vec![one; 33]);
    assert_eq!(from_value::<Own>(tree).unwrap(), Own::DOMAIN);
}
