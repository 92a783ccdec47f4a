//! A timeout holds in every stage, and memory that runs out is named.

use serde_json::json;

use crate::run::{Folder, boxes};

#[test]
fn a_timeout_ends_the_wait_for_a_model() {
    let folder = Folder::with(&[]);
    for job in ["check", "contract", "solve", "pave", "enclose", "optimize"] {
        let mut child = folder
            .command(&format!("{job} - --timeout 0 --json"))
            .spawn()
            .unwrap();
        let _never_closed = child.stdin.take();
        let output = child.wait_with_output().unwrap();
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            json!([output.status.code(), result["stop"]]),
            json!([3, "timeout"])
        );
        // Nothing in it may read as a proof.
        match job {
            "check" => assert_eq!(result["check"], "undecided"),
            "optimize" => assert_eq!(result["optimum"], json!(["-inf", "inf"])),
            _ => assert_eq!(boxes(&result), [("pending".to_owned(), Vec::new())]),
        }
    }
}

#[test]
fn a_timeout_ends_a_long_contraction() {
    let model = "var x[1000], y in [1, 1e300]; for i in 0..1000 { x[i] <= 0.9 * y; y <= x[i]; }";
    let run = Folder::with(&[("m.icsp", model)]).run("contract m.icsp --timeout 0 --json");
    assert_eq!((run.status, &*boxes(&run.json())[0].0), (3, "pending"));
}

/// The command's status and its errors, with so many kilobytes of address space.
#[cfg(target_os = "linux")]
fn capped(kilobytes: u32, model: &str, call: &str) -> (Option<i32>, String) {
    let folder = Folder::with(&[("m.icsp", model)]);
    let script = format!("ulimit -v {kilobytes}; exec \"$0\" {call} \"$1\" > /dev/null");
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_icsp")])
        .arg(folder.path("m.icsp"));
    let output = shell.output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[cfg(target_os = "linux")]
#[test]
fn memory_follows_what_the_job_needs() {
    let shared = "var x[3000] in [-2, 2]; let total = sum(i in 0..3000, x[i]);
        for i in 0..3000 { x[i]^2 == total / 3000; } minimize x[0] * total;";
    for job in ["solve", "pave --tol 0.1", "optimize"] {
        let (status, errors) = capped(600_000, shared, &format!("{job} --max-steps 300000"));
        assert_eq!(status, Some(3), "{job}: {errors}");
    }
    let hollow: String = (0..200).map(|n| format!("var a{n}[1000000][0];")).collect();
    let loops: String = (0..150).map(|n| format!("for i{n} in 0..1 {{")).collect();
    let deep = format!(
        "var x; {loops} for j in 0..50000 {{ x <= j; }} {}",
        "}".repeat(150)
    );
    let labelled = format!(
        "var x; for j in 0..20000 {{ {}: x <= j; }}",
        "a".repeat(30_000)
    );
    for model in [hollow, deep, labelled] {
        let (status, errors) = capped(500_000, &model, "contract");
        assert_eq!(status, Some(0), "{errors}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_is_an_error_that_says_so() {
    let model = format!("var {}[1000000];", "a".repeat(2000));
    let (status, errors) = capped(300_000, &model, "solve");
    assert!(
        status == Some(2) && errors.contains("limit of the memory"),
        "{status:?} {errors}"
    );
}
