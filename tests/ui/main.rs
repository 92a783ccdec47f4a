//! What the Rust compiler says of good and faulty models. After a change to a message, run with
//! `TRYBUILD=overwrite` and read the difference.

#[test]
fn each_mistake_gets_its_message_and_good_models_get_none() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/fail/*.rs");
    cases.pass("tests/ui/pass/*.rs");
}
