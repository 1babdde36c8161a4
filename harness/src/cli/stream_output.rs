//! Where `deflate` and `asm` put a stream: as bytes, or as hex for people to read.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::output_file::OutputFile;

const HEX_BYTES_PER_LINE: u64 = 24;

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Where the stream goes
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Write hex in place of bytes, as is done for a terminal
    #[arg(long)]
    hex: bool,
}

impl OutputArgs {
    pub fn create(&self, inputs: &[&Path]) -> anyhow::Result<StreamOutput> {
        let file = OutputFile::create(&self.output, inputs)?;
        Ok(StreamOutput { is_hex: self.hex || file.is_terminal(), file, count: 0 })
    }
}

pub(super) struct StreamOutput {
    file: OutputFile,
    is_hex: bool,
    /// How many bytes were written as hex.
    count: u64,
}

impl StreamOutput {
    pub fn commit(mut self) -> anyhow::Result<()> {
        if self.count > 0 {
            self.file.write_all(b"\n")?;
        }
        self.file.commit()
    }
}

impl Write for StreamOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_hex {
            return self.file.write(bytes);
        }
        let (bytes, mut text) = (&bytes[..bytes.len().min(1 << 16)], Vec::new());
        for byte in bytes {
            let gap = match self.count {
                0 => "",
                count if count.is_multiple_of(HEX_BYTES_PER_LINE) => "\n",
                _ => " ",
            };
            write!(text, "{gap}{byte:02x}")?;
            self.count += 1;
        }
        self.file.write_all(&text).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
