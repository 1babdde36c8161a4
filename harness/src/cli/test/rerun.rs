//! Shell commands that run one case again.

use std::ffi::{OsStr, OsString};

use super::Args;
use super::args::PROFILES;
use crate::subject::{Parameters, Role};

/// Runs the case with this id.
pub(super) fn case(args: &Args, id: &str) -> String {
    let mut flags: Vec<OsString> = Vec::new();
    if let Some(path) = &args.replay {
        return replay(
            args,
            path.as_ref(),
            args.dict.as_ref().map(AsRef::as_ref),
            &args.parameters.clone().unwrap_or_default(),
        );
    } else if let Some(count) = args.random {
        flags.extend([
            "--random".into(),
            count.to_string().into(),
            "--seed".into(),
            args.seed.to_string().into(),
        ]);
    } else if id.starts_with("huge/") {
        flags.push("--huge".into());
    }
    flags.extend(["--only".into(), id.into()]);
    command(args, flags)
}

/// Runs the case in this file.
pub(super) fn replay(
    args: &Args,
    file: &OsStr,
    dictionary: Option<&OsStr>,
    parameters: &Parameters,
) -> String {
    let mut flags = vec!["--replay".into(), file.into()];
    flags.extend(dictionary.into_iter().flat_map(|path| ["--dict".into(), path.into()]));
    if let Some(list) = parameters.to_string().strip_prefix('@') {
        flags.extend(["--parameters".into(), list.into()]);
    }
    command(args, flags)
}

/// The subject and the way of judging it, as they were given, around `flags`.
fn command(args: &Args, flags: Vec<OsString>) -> String {
    let profile = PROFILES.iter().find(|(_, profile)| args.profile == Some(*profile));
    let levels = args.levels.as_ref().filter(|_| args.role == Role::Encoder);
    let settings = [
        ("--format", Some(args.format.to_string())),
        ("--profile", profile.map(|(name, _)| name.to_string())),
        (
            "--levels",
            levels.map(|levels| levels.iter().map(u8::to_string).collect::<Vec<_>>().join(",")),
        ),
        ("--timeout", args.timeout.map(|timeout| timeout.as_secs_f64().to_string())),
        ("--peer", args.peer.map(|peer| peer.name().into())),
    ];
    let switches =
        [("--strict", args.strict), ("--server", args.server), ("--", args.peer.is_none())];
    let mut words = vec![
        std::env::args_os().next().unwrap_or("flatelab".into()),
        "test".into(),
        args.role.name().into(),
    ];
    words.extend(
        settings
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.into(), value?.into()]))
            .flatten(),
    );
    words.extend(flags);
    words.extend(switches.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.into()));
    line(words.iter().chain(&args.command))
}

/// The words, quoted for a shell.
pub(super) fn line(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let quote = |word: String| {
        let is_plain = |it: char| it.is_ascii_alphanumeric() || "+,-./:=@_".contains(it);
        match !word.is_empty() && word.chars().all(is_plain) {
            true => word,
            false => format!("'{}'", word.replace('\'', r"'\''")),
        }
    };
    words
        .into_iter()
        .map(|word| quote(word.as_ref().to_string_lossy().into()))
        .collect::<Vec<_>>()
        .join(" ")
}
