//! The suite as plain files and a manifest, for use without flatelab.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use flatelab_engine::{Expectation, Format};
use flatelab_vectors::{Blob, Case};
use serde::Serialize;

/// People keep manifests: a change that is not an added field takes a new version.
const VERSION: u32 = 1;

#[derive(Serialize)]
struct Manifest<'a> {
    version: u32,
    cases: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    about: About<'a>,
    stream: String,
    output: Option<String>,
    dictionary: Option<String>,
}

/// A case without its files.
#[derive(Serialize)]
pub(crate) struct About<'a> {
    id: &'a str,
    format: &'static str,
    expect: &'static str,
    /// Whether an RFC demands the refusal.
    obligation: Option<&'static str>,
    rule: Option<&'static str>,
    rfc: &'a str,
    description: &'a str,
}

impl<'a> From<&'a Case> for About<'a> {
    fn from(case: &'a Case) -> Self {
        let obligation = if case.expect == Expectation::MustReject { "must" } else { "should" };
        Self {
            id: &case.id,
            format: case.format.name(),
            expect: case.expect.name(),
            obligation: case.expect.is_reject().then_some(obligation),
            rule: case.rule.map(|rule| rule.id()),
            rfc: &case.rfc,
            description: &case.description,
        }
    }
}

/// The usual end of a file's name.
pub(crate) fn suffix(format: Format) -> &'static str {
    match format {
        Format::Raw => "deflate",
        Format::Zlib => "zz",
        Format::Gzip => "gz",
    }
}

/// Writes the files of `cases` under `folder`, and gives the manifest's text.
pub(crate) fn write_files(folder: &Path, cases: &[Case], on_case: impl Fn()) -> io::Result<String> {
    let (mut entries, mut shared) = (Vec::new(), Shared { folder, paths: BTreeMap::new() });
    for case in cases {
        let (vector, name) = (case.build(), case.id.rsplit_once('.').map_or(&*case.id, |it| it.0));
        let stream = format!("{name}.{}", suffix(case.format));
        write(&folder.join(&stream), &vector.stream)?;
        let output =
            vector.output.map(|it| shared.write(name, case.format, "out", &it)).transpose()?;
        let dictionary = vector
            .dictionary
            .map(|it| shared.write(name, case.format, "dict", &it.into()))
            .transpose()?;
        entries.push(Entry { about: case.into(), stream, output, dictionary });
        on_case();
    }
    Ok(serde_json::to_string_pretty(&Manifest { version: VERSION, cases: entries })? + "\n")
}

/// Outputs and dictionaries, which the three formats of a case mostly have in common.
struct Shared<'a> {
    folder: &'a Path,
    /// The size and CRC-32 of what each file holds.
    paths: BTreeMap<String, (u64, u32)>,
}

impl Shared<'_> {
    fn write(
        &mut self,
        name: &str,
        format: Format,
        suffix: &str,
        bytes: &Blob,
    ) -> io::Result<String> {
        let mut crc = crc32fast::Hasher::new();
        bytes.chunks().for_each(|chunk| crc.update(chunk));
        let (digest, mut path) = ((bytes.len(), crc.finalize()), format!("{name}.{suffix}"));
        match self.paths.get(&path) {
            Some(held) if *held == digest => return Ok(path),
            Some(_) => path = format!("{name}.{format}.{suffix}"),
            None => drop(self.paths.insert(path.clone(), digest)),
        }
        write(&self.folder.join(&path), bytes).map(|()| path)
    }
}

/// Makes a file, and the folders above it.
pub(crate) fn write(path: &Path, bytes: &Blob) -> io::Result<()> {
    let write = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = io::BufWriter::new(File::create(path)?);
        bytes.chunks().try_for_each(|chunk| file.write_all(chunk))?;
        file.flush()
    };
    write().map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
    })
}
