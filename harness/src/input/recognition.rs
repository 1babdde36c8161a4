//! Finding out what a file is. Its bytes decide; its name counts only when they say nothing.

use std::io;
use std::path::Path;

use flatelab_engine::Format;

use super::paste::{self, Choice};
use super::source::Sample;
use super::wrapper::{self, Evidence};
use super::{Container, Form, Input, Kind, Reading, Settings, Source, foreign, transfer};

/// How a file came to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The user named it, so it is meant to be a stream.
    Named,
    /// It lies in a folder, and may be anything.
    Found,
}

pub(super) fn recognise(
    mut source: Source,
    path: &Path,
    origin: Origin,
    settings: &Settings,
) -> io::Result<Input> {
    let mut reading = Reading { offset: settings.offset, ..Reading::default() };
    let named = named_format(path);
    let origin = if named.is_some() { Origin::Named } else { origin };
    let choice = match settings.form {
        Form::Binary => Choice::Binary,
        _ => paste::choose(&mut source, origin, settings)?,
    };
    let is_promised = settings.form == Form::Auto && settings.format.or(named).is_some();
    match choice {
        Choice::Binary => {}
        Choice::Pasted { bytes, form, doubt } => {
            (source, reading.paste, reading.doubt) = (bytes.into(), Some(form), doubt);
        }
        Choice::NoPaste(reason) if is_promised => reading.doubt = Some(reason),
        Choice::NoPaste(reason) if settings.form == Form::Auto => {
            let kind = Kind::Foreign(reason + "; --input binary judges it as it is");
            return Ok(Input { source, kind, reading });
        }
        Choice::NoPaste(reason) => {
            return Ok(Input { source, kind: Kind::Foreign(reason), reading });
        }
        Choice::Refused(reason) => {
            return Ok(Input { source, kind: Kind::Unreadable(reason), reading });
        }
    }
    if let Some(offset) = settings.offset {
        let beyond = || io::Error::other(format!("the input ends before offset {offset}"));
        source = source.skip(offset)?.ok_or_else(beyond)?;
    }
    let kind = match (settings.form, settings.format) {
        // Nothing is read ahead, so a live stream is followed as it comes.
        (Form::Binary, Some(format)) => Kind::Bare(format),
        _ => binary(&mut source, &mut reading, named, origin, settings)?,
    };
    Ok(Input { source, kind, reading })
}

fn binary(
    source: &mut Source,
    reading: &mut Reading,
    named: Option<Format>,
    origin: Origin,
    settings: &Settings,
) -> io::Result<Kind> {
    let head = source.head()?;
    let sample = Sample::of(&head);
    let signed = Container::by_signature(&head).filter(|_| settings.offset.is_none());
    if let Some(container) = signed {
        return open(container, source, reading, settings);
    }
    if let Some(damage) = transfer::of_png_signature(&head) {
        return Ok(Kind::Unreadable(format!("cannot read this PNG image. {damage}")));
    }
    let detected = detect(sample, settings);
    let evidence = detected.map_or(Evidence::None, |(_, evidence)| evidence);
    if evidence < Evidence::Strong
        && settings.offset.is_none()
        && let Some(container) = Container::behind_other_data(source)?
    {
        return open(container, source, reading, settings);
    }
    if let Some(reason) = foreign::name(&head).filter(|_| evidence < Evidence::Valid) {
        return Ok(Kind::Foreign(reason));
    }
    let is_meant = origin == Origin::Named || settings.format.is_some();
    if !is_meant && evidence < Evidence::Strong {
        return Ok(Kind::Foreign("this is not a stream".into()));
    }
    let format = settings.format.or(detected.map(|(format, _)| format)).or(named);
    if format.is_none() && wrapper::fails_at_once(sample, settings) {
        let doubt =
            "with no sign of a zlib or gzip header, this was read as raw; --format settles it";
        reading.doubt.get_or_insert(doubt.into());
    }
    let format = format.unwrap_or(Format::Raw);
    reading.damage = transfer::of_stream(sample, format, settings);
    reading.container = wrapper::purpose(&head, format, settings).map(String::from);
    Ok(Kind::Bare(format))
}

fn detect(sample: Sample<'_>, settings: &Settings) -> Option<(Format, Evidence)> {
    // Most files are gzip, which needs no trial.
    if Format::sniff(sample.bytes) == Format::Gzip {
        return Some((Format::Gzip, Evidence::Strong));
    }
    let recoded = transfer::of_header(sample.bytes).map(|(format, _)| (format, Evidence::Strong));
    let detected = wrapper::detect(sample, settings);
    detected.filter(|&(_, evidence)| evidence == Evidence::Valid).or(recoded).or(detected)
}

fn open(
    container: Container,
    source: &mut Source,
    reading: &mut Reading,
    settings: &Settings,
) -> io::Result<Kind> {
    let name = container.name();
    if let Some(format) = settings.format {
        let reason = format!("this is a {name}, not a {format} stream; leave out --format");
        return Ok(Kind::Foreign(reason));
    }
    Ok(match container.survey(source) {
        Ok(description) => {
            reading.container = Some(description);
            Kind::Container(container)
        }
        Err(error) => {
            let damage = transfer::of_container(&source.head()?).map(|it| format!(". {it}"));
            Kind::Unreadable(format!(
                "cannot read this {name}: {error}{}",
                damage.unwrap_or_default()
            ))
        }
    })
}

/// The format that a file's extension promises.
fn named_format(path: &Path) -> Option<Format> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "gz" | "gzip" | "tgz" | "svgz" | "bgz" => Some(Format::Gzip),
        "zlib" | "zz" => Some(Format::Zlib),
        "deflate" => Some(Format::Raw),
        _ => None,
    }
}
