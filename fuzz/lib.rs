//! What must hold for any bytes at all, in either format. `fuzz/run` searches for an exception.

use icsp_compiler::file::{Format, Source};
use icsp_compiler::{Compiled, compile_text};

/// Reading does not panic, each message points into the text, and a model that compiles has the same
/// tables once it is printed in the modelling language and read again.
pub fn read(bytes: &[u8], format: &'static Format) {
    let Ok(source) = Source::read("fuzz", bytes) else {
        return;
    };
    let source = Source { format, ..source };
    let outcome = source.compile();
    for diagnostic in outcome
        .as_ref()
        .map_or_else(|errors| errors, |model| &model.warnings)
    {
        source.describe(diagnostic);
    }
    let Ok(model) = outcome else { return };
    let tables = |model: &Compiled| {
        format!(
            "{:?}",
            (
                model.tables(),
                model.search_tables(),
                model.objective_tables(),
                model.slack_tables()
            )
        )
    };
    for printed in [source.parse().0.to_string(), source.converted()] {
        match compile_text(&printed) {
            Ok(again) => assert!(
                tables(&model) == tables(&again),
                "other tables from:\n{printed}"
            ),
            // Printing may add brackets, and a limit counts them.
            Err(errors) => assert!(
                errors[0].message.contains("limit"),
                "{}\n{printed}",
                errors[0]
            ),
        }
    }
}
