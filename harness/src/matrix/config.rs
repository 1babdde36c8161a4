//! The file that adds implementations and documented choices. `docs/reports.md` describes it.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use flatelab_engine::{Format, Rule};
use serde::{Deserialize, Deserializer, de};

use super::{Choice, Implementation, ROLES};
use crate::driver::CrashRules;
use crate::reach::{Reach, Words};
use crate::subject::Role;
use crate::{FailureKind, peers, plain_text};

const VERSION: i64 = 1;

/// The implementations to test, and the choices that their authors have documented.
pub(crate) struct Config {
    pub implementations: Vec<Implementation>,
    choices: Vec<Choice>,
}

impl Config {
    /// The built-in peers.
    pub fn built_in() -> Self {
        let implementations = peers::ALL.iter().map(|&peer| peer.into()).collect();
        let mut config = Self { implementations, choices: Vec::new() };
        config
            .extend(include_bytes!("choices.toml"), Path::new(""))
            .expect("the built-in file is right");
        config
    }

    /// Adds what a file holds. `{here}` in its commands stands for `folder`.
    pub fn extend(&mut self, bytes: &[u8], folder: &Path) -> anyhow::Result<()> {
        let text = plain_text::decode(bytes)?;
        // The version comes first, since another version may have other keys.
        let Versioned { version } = toml::from_str(&text)?;
        ensure!(version.is_some(), "it must start with the line `version = {VERSION}`");
        ensure!(version == Some(VERSION), "this flatelab reads only `version = {VERSION}`");
        let file: File = toml::from_str(&text)?;
        for entry in file.implementation {
            let name = entry.name.clone();
            ensure!(!name.trim().is_empty(), "an implementation's name is empty");
            ensure!(!self.has(&name), "there is already an implementation named `{name}`");
            let implementation = entry.resolve(folder);
            self.implementations
                .push(implementation.with_context(|| format!("implementation `{name}`"))?);
        }
        for name in file.choice.iter().flat_map(|choice| &choice.implementations) {
            ensure!(self.has(name), "a choice names `{name}`, and there is no such implementation");
        }
        self.choices.extend(file.choice);
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        self.implementations.iter().any(|it| it.name == name)
    }

    pub fn choices_of(&self, name: &str) -> Vec<Choice> {
        let is_own = |choice: &&Choice| choice.implementations.iter().any(|it| it == name);
        self.choices.iter().filter(is_own).cloned().collect()
    }
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    implementation: Vec<ImplementationTable>,
    #[serde(default)]
    choice: Vec<Choice>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct ImplementationTable {
    name: String,
    version_command: Option<Line>,
    #[serde(default)]
    decoder: BTreeMap<Named<Format>, Line>,
    #[serde(default)]
    encoder: BTreeMap<Named<Format>, Line>,
    server: Option<Line>,
    library: Option<PathBuf>,
    roles: Option<Vec<Named<Role>>>,
    formats: Option<Vec<Named<Format>>>,
    levels: Option<Vec<u8>>,
    #[serde(default)]
    refusal_status: OneOrMore<u8>,
    #[serde(default)]
    crash_if: OneOrMore<String>,
}

/// What a flag that may be repeated takes.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected one value or a list: statuses up to 255, or patterns as strings"
)]
enum OneOrMore<T> {
    One(T),
    More(Vec<T>),
}

impl<T> Default for OneOrMore<T> {
    fn default() -> Self {
        Self::More(Vec::new())
    }
}

impl<T> OneOrMore<T> {
    fn into_vec(self) -> Vec<T> {
        match self {
            Self::One(value) => vec![value],
            Self::More(values) => values,
        }
    }
}

/// A command.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a command, as one string or as a list of strings")]
enum Line {
    Text(String),
    Words(Vec<String>),
}

impl Line {
    fn words(&self, folder: &Path) -> anyhow::Result<Words> {
        let words = match self {
            Self::Text(text) => {
                shlex::split(text).ok_or_else(|| anyhow!("a quote is not closed in `{text}`"))?
            }
            Self::Words(words) => words.clone(),
        };
        ensure!(!words.is_empty(), "a command is empty");
        let place = |word: &String| {
            word.split("{here}").map(OsString::from).collect::<Vec<_>>().join(folder.as_os_str())
        };
        Ok(words.iter().map(place).collect())
    }
}

impl ImplementationTable {
    fn resolve(self, folder: &Path) -> anyhow::Result<Implementation> {
        let mut reaches = Vec::new();
        for (role, commands) in ROLES.into_iter().zip([&self.decoder, &self.encoder]) {
            for (format, line) in commands {
                reaches.push((role, format.0, Reach::Command(line.words(folder)?)));
            }
        }
        let whole = match (&self.server, &self.library) {
            (Some(_), Some(_)) => bail!("it has `server`, so it cannot have `library`"),
            (Some(server), _) => Some(("server", Reach::Server(server.words(folder)?))),
            (_, Some(path)) => Some(("library", Reach::Library(folder.join(path)))),
            (None, None) => None,
        };
        if let Some((key, reach)) = whole {
            ensure!(reaches.is_empty(), "it has `{key}`, so it cannot have `decoder` or `encoder`");
            for (role, format) in
                ROLES.into_iter().flat_map(|role| Format::ALL.map(|it| (role, it)))
            {
                if is_among(role, &self.roles) && is_among(format, &self.formats) {
                    reaches.push((role, format, reach.clone()));
                }
            }
        } else {
            ensure!(
                self.roles.is_none() && self.formats.is_none(),
                "`roles` and `formats` are only for a `server` or a `library`"
            );
        }
        ensure!(
            !reaches.is_empty(),
            "it has nothing to test: give it a `decoder`, an `encoder`, a `server` or a `library`"
        );
        ensure!(!self.levels.as_ref().is_some_and(Vec::is_empty), "`levels` is empty");
        let version_command = self.version_command.map(|line| line.words(folder)).transpose()?;
        let patterns = self.crash_if.into_vec().into_iter().map(|it| CrashRules::pattern(&it));
        let crash_rules = CrashRules {
            refusal_statuses: self.refusal_status.into_vec(),
            patterns: patterns.collect::<Result<_, _>>().context("`crash-if`")?,
        };
        let (name, levels) = (self.name, self.levels);
        Ok(Implementation { name, version_command, levels, crash_rules, reaches })
    }
}

fn is_among<T: PartialEq>(value: T, list: &Option<Vec<Named<T>>>) -> bool {
    list.as_ref().is_none_or(|list| list.contains(&Named(value)))
}

/// A value that is written as its name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Named<T>(pub T);

macro_rules! named {
    ($($type:ty: $all:expr, $name:ident;)*) => {$(
        impl<'de> Deserialize<'de> for Named<$type> {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let given = String::deserialize(from)?;
                let names = || $all.iter().map(|it| it.$name()).collect::<Vec<_>>().join(", ");
                let unknown = || de::Error::custom(format!("`{given}` is not one of {}", names()));
                $all.iter().find(|it| it.$name() == given).map(|&it| Self(it)).ok_or_else(unknown)
            }
        }
    )*};
}

named! {
    Format: Format::ALL, name;
    Role: ROLES, name;
    Rule: Rule::ALL, id;
    // A crash or a hang is nobody's choice.
    FailureKind: [FailureKind::RefusedValid, FailureKind::AcceptedInvalid, FailureKind::WrongOutput, FailureKind::InvalidStream], name;
}
