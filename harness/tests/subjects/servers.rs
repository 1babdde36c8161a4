//! Servers that misbehave. Each refuses every job, except for what it does to its twelfth.

use crate::commands::{column, subject};
use crate::running::{Folder, Run};

const REJECTS: &str =
    "test decoder --format raw --only truncated --shard 1/20 --jobs 1 --timeout 2 --json --server";

/// A small request comes in one write, so one read takes it.
fn run(twelfth: &str) -> Run {
    let script = format!(
        r#"printf 'H\012\0\0\0flatelab/1'
while [ $(dd bs=65536 count=1 2> /dev/null | wc -c) != 0 ]; do
    echo >> jobs
    [ $(wc -l < jobs) = 12 ] && {{ {twelfth}; }}
    printf 'R\002\0\0\0no'
done"#
    );
    subject(&script).run(&format!("{REJECTS} -- sh subject.sh"))
}

#[test]
fn only_the_case_at_hand_is_blamed() {
    let misdeeds = [
        ("exit 0", "ends with exit status 0"),
        ("kill -KILL $$", "ends with signal 9 (SIGKILL)"),
        ("echo debugging", "ends with a breach of the protocol"),
        ("echo Oops, a line of text", "ends with a breach of the protocol"),
        (r"printf 'M\0\0\0\0'", "ends with a breach of the protocol"),
        (r"printf 'C\0\0\0\0'; continue", "ends with an unexpected error"),
        (r"printf 'O\0\0\0\007'; yes", "writes far too much output"),
        ("sleep 600", "gives no result in time"),
    ];
    for (misdeed, message) in misdeeds {
        let mut messages = column(&run(misdeed), "message");
        assert!(messages.len() > 10 && messages.last().unwrap().is_null(), "{misdeed}");
        messages.retain(|message| !message.is_null());
        assert_eq!(messages, [message], "{misdeed}");
    }
}

#[test]
fn a_command_that_is_no_server_ends_the_run() {
    let start = |folder: Folder| folder.run(&format!("{REJECTS} -- sh subject.sh"));
    start(subject("echo usage: x; cat"))
        .says(2, r#"does not speak the server protocol: "usage: x\n" is not a frame"#);
    start(subject("echo broken >&2; exit 3"))
        .says(2, "it ended with exit status 3 before its greeting\nbroken");
}
