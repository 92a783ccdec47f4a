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

/// Starts a job with a chosen action for Ctrl-C, whatever the tests themselves inherited.
#[cfg(target_os = "linux")]
fn start(folder: &Folder, call: &str, action: libc::sighandler_t) -> std::process::Child {
    use std::os::unix::process::CommandExt;

    let mut command = folder.command(call);
    // SAFETY: `signal` may be called between `fork` and `exec`, and neither action is a function.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, action);
            Ok(())
        });
    }
    command.spawn().unwrap()
}

/// Whether SIGINT is in one of a process's sets of signals.
#[cfg(target_os = "linux")]
fn has_interrupt(child: &std::process::Child, set: &str) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix(set));
    u64::from_str_radix(mask.unwrap().trim(), 16).unwrap() & 2 != 0
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_stays_ignored_if_the_parent_ignores_it() {
    use std::io::Read;

    let folder = ring();
    let mut child = start(&folder, "pave ring.icsp --tol 0.005 --csv", libc::SIG_IGN);
    // The search is over once it prints, and the full pipe then keeps the process alive.
    let mut pipe = child.stdout.take().unwrap();
    pipe.read_exact(&mut [0]).unwrap();
    let is_ignored = has_interrupt(&child, "SigIgn:");
    drop(pipe);
    assert!(child.wait().unwrap().success() && is_ignored);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_cover_so_far() {
    use std::process::Command;
    use std::thread;
    use std::time::Duration;

    let folder = ring();
    let call = "pave ring.icsp --tol 0 --timeout 60 --json";
    let child = start(&folder, call, libc::SIG_DFL);
    assert!((0..20_000).any(|_| {
        thread::sleep(Duration::from_millis(1));
        has_interrupt(&child, "SigCgt:")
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
