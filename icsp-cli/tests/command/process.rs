//! The command among pipes and signals.

use crate::run::Folder;

fn ring() -> Folder {
    Folder::with(&[("ring.icsp", "var x, y in [-3, 3]; 1 <= x^2 + y^2 <= 4;")])
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = ring();
    // The output is far more than a pipe holds.
    let mut child = folder
        .command("pave ring.icsp --tol 0.005 --csv")
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (folder, full) = (ring(), std::fs::File::create("/dev/full").unwrap());
    let output = folder
        .command("contract ring.icsp")
        .stdout(full)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the result"));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_cover_so_far() {
    use std::process::Command;
    use std::{fs, thread, time::Duration};

    let folder = ring();
    let child = folder
        .command("pave ring.icsp --tol 0 --timeout 60 --json")
        .spawn()
        .unwrap();
    let catches_interrupts = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    assert!((0..20_000).any(|_| {
        thread::sleep(Duration::from_millis(1));
        catches_interrupts()
    }));
    let kill = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &result["stop"]),
        (Some(3), &"cancelled".into())
    );
    assert!(crate::run::covers(&result, &[0.0, 1.0]) && crate::run::covers(&result, &[-2.0, 0.0]));
    assert_eq!(output.stderr, b"", "a pipe gets no progress bar");
}
