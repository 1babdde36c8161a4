//! `flatelab deflate`: encodes.

use std::io;
use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;
use clap::value_parser;
use flatelab_engine::{BlockType, DeflateOptions, Deflater, Format, GzipHeader};

use super::stream_output::OutputArgs;
use super::{Exit, reading, values};

/// Encode data as a stream that every decoder takes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flatelab deflate data -o data.gz
  printf hello | flatelab deflate --format raw --blocks fixed --hex
  flatelab deflate data --format zlib --level 9 --window 10 --dict words -o data.zz
  flatelab deflate data --name data --mtime 1700000000 --header-crc -o data.gz")]
pub(super) struct Args {
    /// The data; - is standard input
    #[arg(default_value = "-")]
    path: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
    /// The wrapper around the DEFLATE blocks
    #[arg(long, default_value = "gzip", ignore_case = true, value_parser = values::format())]
    format: Format,
    /// From 0 (stored) and 1 (fastest) to 9 (smallest)
    #[arg(long, default_value_t = 6, value_parser = value_parser!(u8).range(0..=9))]
    level: u8,
    /// Keep matches within 2^BITS bytes: 8 to 15
    #[arg(long, value_name = "BITS", default_value_t = 15)]
    #[arg(value_parser = value_parser!(u8).range(8..=15))]
    window: u8,
    /// The preset dictionary, for raw and zlib
    #[arg(long, value_name = "FILE")]
    dict: Option<PathBuf>,
    /// The type of every block; auto takes the cheapest for each
    #[arg(long, value_name = "TYPE", default_value = "auto", value_parser = block_type())]
    blocks: std::option::Option<BlockType>,
    #[command(flatten)]
    header: HeaderArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Fields of a gzip header")]
struct HeaderArgs {
    /// FNAME, the original file name
    #[arg(long, value_parser = latin1)]
    name: Option<Bytes>,
    /// FCOMMENT
    #[arg(long, value_name = "TEXT", value_parser = latin1)]
    comment: Option<Bytes>,
    /// FEXTRA, in hex: subfields, each a two-byte ID, a two-byte length and the data
    #[arg(long, value_name = "HEX", value_parser = hex)]
    extra: Option<Bytes>,
    /// MTIME, in seconds since 1970 [default: 0, for none]
    #[arg(long, value_name = "SECONDS")]
    mtime: Option<u32>,
    /// XFL [default: by the level]
    #[arg(long, value_name = "N")]
    xfl: Option<u8>,
    /// OS, such as 3 for Unix [default: 255, for unknown]
    #[arg(long, value_name = "N")]
    os: Option<u8>,
    /// Set FTEXT: the data is probably text
    #[arg(long)]
    text: bool,
    /// Set FHCRC, and end the header with its CRC
    #[arg(long)]
    header_crc: bool,
}

/// One value. Spelled `Vec`, it would be a list of values to clap.
type Bytes = Vec<u8>;

fn block_type() -> impl TypedValueParser<Value = Option<BlockType>> {
    let types = BlockType::ALL.map(|it| (it.name(), Some(it)));
    values::one_of([("auto", None)].into_iter().chain(types))
}

fn latin1(text: &str) -> Result<Bytes, &'static str> {
    let bytes = text.chars().map(u8::try_from).collect::<Result<_, _>>();
    bytes.map_err(|_| "a gzip header holds only the characters of ISO 8859-1 (RFC 1952 2.3.1)")
}

fn hex(text: &str) -> Result<Bytes, &'static str> {
    let digits = text.chars().filter(|it| !it.is_whitespace()).map(|it| it.to_digit(16));
    match digits.collect::<Option<Vec<_>>>().as_deref().map(<[u32]>::as_chunks) {
        Some((pairs, [])) => Ok(pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect()),
        _ => Err("expected pairs of hex digits, such as 4150 0200 6869"),
    }
}

impl HeaderArgs {
    fn header(&self) -> GzipHeader {
        let mut header = GzipHeader::default();
        (header.name, header.comment) = (self.name.clone(), self.comment.clone());
        (header.extra, header.xfl) = (self.extra.clone(), self.xfl);
        (header.text, header.header_crc) = (self.text, self.header_crc);
        header.mtime = self.mtime.unwrap_or(header.mtime);
        header.os = self.os.unwrap_or(header.os);
        header
    }
}

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let inputs: Vec<&Path> =
        [args.path.as_path()].into_iter().chain(args.dict.as_deref()).collect();
    reading::claim_stdin(inputs.iter().copied())?;
    let (options, mut data) = (options(args)?, reading::open_data(&args.path)?);
    let mut deflater = Deflater::new(args.output.create(&inputs)?, &options)?;
    io::copy(&mut data, &mut deflater)?;
    deflater.finish()?.commit()?;
    Ok(Exit::Success)
}

fn options(args: &Args) -> anyhow::Result<DeflateOptions> {
    let mut options = DeflateOptions::new(args.format).level(args.level).window_bits(args.window);
    if let Some(path) = &args.dict {
        options = options.dictionary(&reading::dictionary(path)?);
    }
    if let Some(block_type) = args.blocks {
        options = options.block_type(block_type);
    }
    let header = args.header.header();
    Ok(if header == GzipHeader::default() { options } else { options.gzip_header(header) })
}
