//! The picture of a stream, and the matrix. How the pages behave in a browser is tested in
//! `.ci/pages`.

#![cfg(feature = "cli")]

mod deviations;
mod matrix;
mod picture;

use std::process::Command;

/// An empty folder to run flatelab in.
struct Folder(tempfile::TempDir);

/// How a run ended: its exit status, standard output and standard error.
struct Ended(i32, String, String);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    fn run(&self, arguments: &str) -> Ended {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flatelab"));
        let output = command.args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ended(output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }
}
