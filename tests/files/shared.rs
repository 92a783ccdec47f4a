//! IBEX's benchmark models, which are kept outside the repository.

use std::fs;
use std::path::{Path, PathBuf};

use icsp_compiler::file::Source;

fn models(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = entries.flat_map(|path| {
        if path.is_dir() {
            models(&path)
        } else {
            vec![path]
        }
    });
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "bch"))
        .collect()
}

#[test]
#[ignore = "reads the models in ICSP_DATA"]
fn every_benchmark_loads_and_converts_to_the_same_tables() {
    let paths = models(
        &Path::new(&std::env::var_os("ICSP_DATA").unwrap_or("../shared".into())).join("models"),
    );
    assert!(paths.len() > 100);
    for path in paths {
        let source = Source::open(&path).unwrap();
        let read = source
            .compile()
            .unwrap_or_else(|errors| panic!("{}", source.describe(&errors[0])));
        let converted = icsp_compiler::compile_text(&source.converted()).unwrap();
        let [read, converted] = [read, converted]
            .map(|model| format!("{:?}", (model.tables(), model.objective_tables())));
        assert!(read == converted, "{}", path.display());
    }
}
