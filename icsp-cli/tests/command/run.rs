//! A folder of files, and calls of the command in it.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{fmt, fs};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Run {
    call: String,
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// The call is split at its spaces. All three streams are pipes.
    pub fn command(&self, call: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_icsp"));
        command.args(call.split_whitespace()).current_dir(&self.0);
        command.env("COLUMNS", "100").env("NO_COLOR", "1");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, call: &str) -> Run {
        self.feed(call, b"")
    }

    pub fn feed(&self, call: &str, input: &[u8]) -> Run {
        let mut child = self.command(call).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        Run {
            call: call.to_owned(),
            status: output.status.code().expect("no signal ends the command"),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Several calls, as a terminal would show them.
    pub fn transcript(&self, calls: &[&str]) -> String {
        calls
            .iter()
            .map(|call| format!("{}\n", self.run(call)))
            .collect()
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }
}

/// Each box of a JSON result: its kind and its bounds.
pub fn boxes(result: &Value) -> Vec<(String, Vec<[f64; 2]>)> {
    let list = |value: &Value| value.as_array().unwrap().clone();
    let bound = |value: &Value| {
        value
            .as_f64()
            .unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
    };
    let each = |one: Value| {
        let sides = list(&one["bounds"])
            .into_iter()
            .map(|side| [bound(&side[0]), bound(&side[1])]);
        (one["kind"].as_str().unwrap().to_owned(), sides.collect())
    };
    list(&result["boxes"]).into_iter().map(each).collect()
}

pub fn covers(result: &Value, point: &[f64]) -> bool {
    let holds = |(&[lo, hi], x): (&[f64; 2], &f64)| (lo..=hi).contains(x);
    boxes(result)
        .iter()
        .any(|(_, sides)| sides.iter().zip(point).all(holds))
}

/// Times and counts of work differ from run to run, so they are masked.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = self.out.clone();
        for before in ["\"seconds\": ", "\"visited\": ", " box in ", " boxes in "] {
            if let Some((head, tail)) = out.split_once(before) {
                let tail = tail.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
                let tail = tail
                    .strip_prefix(" ms")
                    .or(tail.strip_prefix(" s"))
                    .unwrap_or(tail);
                out = format!("{head}{before}…{tail}");
            }
        }
        writeln!(
            f,
            "$ icsp {}\n{}{out}[exit {}]",
            self.call, self.err, self.status
        )
    }
}
