//! How a run ends.

use std::process::ExitCode;

use crate::messages;

/// The exit statuses, which scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// There is an answer, which may be "no solution".
    Answered = 0,
    /// `check` refuted the model or a claim.
    Refuted = 1,
    /// The file or the call is wrong, or the system does not give the job what it needs.
    Wrong = 2,
    /// A limit or Ctrl-C stopped the work.
    Stopped = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// A file or a call that is wrong, as it is to be shown.
#[derive(Debug)]
pub struct Failure(pub String);

impl Failure {
    pub fn new(message: impl AsRef<str>) -> Self {
        Self(messages::error(message.as_ref(), None))
    }

    pub fn with_help(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self(messages::error(message.as_ref(), Some(help.as_ref())))
    }

    pub fn report(self) -> Status {
        messages::say(&self.0);
        Status::Wrong
    }
}

pub type Ending = Result<Status, Failure>;

/// Leaves a model's memory to the end of the process. Freeing a large one piece by piece would take
/// longer than a timeout may be passed by.
pub fn abandon<T>(model: T) {
    std::mem::forget(model);
}
