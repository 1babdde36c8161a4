//! One call of a crate, as a command. It is built once for each set of versions.

use std::io::{self, Read, Write};

fn main() -> io::Result<()> {
    let arguments: Vec<_> = std::env::args().collect();
    let (mut input, mut output) = (Vec::new(), Vec::new());
    io::stdin().read_to_end(&mut input)?;
    match arguments[1].as_str() {
        "libflate" => drop(libflate::deflate::Decoder::new(&input[..]).read_to_end(&mut output)?),
        "miniz_oxide" => {
            let decoded = miniz_oxide::inflate::decompress_to_vec(&input);
            output = decoded.map_err(|error| io::Error::other(error.to_string()))?;
        }
        _ => {
            let mut decoder = flate2::write::GzDecoder::new(output);
            let chunk = arguments[2].parse().map_err(io::Error::other)?;
            input.chunks(chunk).try_for_each(|piece| decoder.write_all(piece))?;
            output = decoder.finish()?;
        }
    }
    io::stdout().write_all(&output)
}
