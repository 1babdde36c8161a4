//! `--replay`: a file of the user's as the only case.

use std::path::Path;

use anyhow::{anyhow, bail};
use flatelab_engine::Format;
use flatelab_engine::text::Script;

use super::{Args, read, read_text};
use crate::cli::style::path_name;
use crate::limits::KEPT_OUTPUT_BYTES;
use crate::run::{Source, Specimen, Trial};
use crate::subject::Role;

pub(super) fn trial(path: &Path, args: &Args) -> anyhow::Result<Trial> {
    let (format, parameters) = (args.format, args.parameters.clone().unwrap_or_default());
    let mut dictionary = args.dict.as_deref().map(read).transpose()?.filter(|it| !it.is_empty());
    if format == Format::Gzip && dictionary.is_some() {
        bail!("gzip has no preset dictionary");
    }
    let specimen = if args.role == Role::Encoder {
        Specimen::of_payload(format, read(path)?.into(), dictionary)
    } else {
        let stream = if path.extension().is_some_and(|it| it == "flate") {
            let assembly = Script::parse(&read_text(path)?)
                .and_then(|it| it.assemble_within(KEPT_OUTPUT_BYTES));
            let assembly = assembly.map_err(|mistake| anyhow!("{}: {mistake}", path_name(path)))?;
            dictionary = dictionary.or(assembly.dictionary);
            assembly.stream
        } else {
            read(path)?
        };
        Specimen::of_unknown_stream(format, stream.into(), dictionary)?.0
    };
    Ok(Trial::new("replay", format, parameters, Source::Given(specimen.into())))
}
