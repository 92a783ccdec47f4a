//! Takes each `icsp!` call out of the examples, and builds a program that runs it in three ways.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = entries
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    paths.sort();
    paths
}

/// What is between the braces of each call.
fn calls(source: &str) -> impl Iterator<Item = &str> {
    source.split("icsp! {").skip(1).map(|rest| {
        let mut depth = 1;
        let end = rest.find(|letter| {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            depth == 0
        });
        &rest[..end.unwrap()]
    })
}

#[test]
fn each_example_gives_the_same_bits_by_macro_by_file_and_by_inclusion() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("examples");
    fs::create_dir_all(&folder).unwrap();
    let texts: Vec<_> = sources("examples".as_ref())
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let models: Vec<_> = texts.iter().flat_map(|text| calls(text)).collect();
    assert!(models.len() >= 5);
    let mut program = format!("{}\nfn main() {{\n", include_str!("program/compare.rs"));
    for (number, text) in models.into_iter().enumerate() {
        let path = folder.join(format!("{number}.icsp"));
        fs::write(&path, text).unwrap();
        let written = match icsp_compiler::parse::text(text).0.name {
            Some(name) => format!("{{ icsp! {{{text}}} {name}::DOMAIN }}"),
            None => format!("icsp! {{{text}}}"),
        };
        program += &format!(
            "{{ include_model!(Included, {path:?}); compare({written}, Included::DOMAIN, {path:?}); }}\n"
        );
    }
    let path = folder.join("three_ways.rs");
    fs::write(&path, program + "}\n").unwrap();
    trybuild::TestCases::new().pass(path);
}
