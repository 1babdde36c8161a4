//! Dynamic blocks whose code lengths are chosen, and whose data uses every symbol.

use std::ops::Range;

use flatelab_engine::alphabet::{DISTANCES, FIRST_LENGTH_SYMBOL, LENGTHS, Span};

use super::filler;

/// The lengths of a complete code: those `given`, and as few more as it takes, shortest first, on
/// the `spare` symbols. It ends at the last symbol that has a code.
pub fn complete(
    given: impl IntoIterator<Item = (usize, u8)>,
    spare: impl IntoIterator<Item = usize>,
) -> Vec<u8> {
    let (mut lengths, mut free) = (vec![0; 288], 1u32 << 15);
    for (symbol, length) in given {
        lengths[symbol] = length;
        free -= 1 << (15 - length);
    }
    let mut spare = spare.into_iter();
    while free > 0 {
        let symbol = spare.find(|&symbol| lengths[symbol] == 0).expect("too few spare symbols");
        lengths[symbol] = (15 - free.ilog2() as u8).max(1);
        free -= 1 << (15 - lengths[symbol]);
    }
    lengths.truncate(coded(&lengths).last().map_or(0, |last| last + 1));
    lengths
}

fn coded(lengths: &[u8]) -> impl Iterator<Item = usize> {
    (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0)
}

/// The two codes of a block. Each list is as long as the header declares.
#[derive(Clone)]
pub struct Codes {
    pub litlen: Vec<u8>,
    pub distance: Vec<u8>,
}

impl Codes {
    /// This literal/length code, with a plain distance code.
    pub fn of_litlen(litlen: Vec<u8>) -> Self {
        Self { litlen, distance: vec![0, 1, 1] }
    }

    /// This distance code, with a plain literal/length code.
    pub fn of_distance(distance: Vec<u8>) -> Self {
        Self { litlen: complete([(97, 2), (98, 2), (256, 2), (260, 2)], []), distance }
    }

    /// The statements that set the codes.
    pub fn header(&self) -> String {
        let list = |lengths: &[u8]| -> String {
            coded(lengths).map(|symbol| format!(" {symbol}:{}", lengths[symbol])).collect()
        };
        let (hlit, hdist) = (self.litlen.len() - FIRST_LENGTH_SYMBOL, self.distance.len() - 1);
        let (litlen, distance) = (list(&self.litlen), list(&self.distance));
        format!("hlit {hlit}; hdist {hdist}; litlen-lengths{litlen}; distance-lengths{distance}")
    }

    /// A `runs` statement that has `repeats` for the lengths at `place`, and no other repeat.
    pub fn runs(&self, place: Range<usize>, repeats: &str) -> String {
        let plain = |lengths: &[u8]| -> String {
            let groups = lengths.chunk_by(|a, b| a == b);
            groups.map(|same| format!(" {}*{}", same[0], same.len())).collect()
        };
        let all = [&self.litlen[..], &self.distance].concat();
        format!("runs{} {repeats}{}", plain(&all[..place.start]), plain(&all[place.end..]))
    }

    /// A block that uses every symbol with a code, so that any length misread shows in the output.
    /// `settings` are further statements about its header.
    pub fn block(&self, settings: &str) -> String {
        let literals: String = coded(&self.litlen[..256]).map(|byte| format!(" {byte}")).collect();
        let (header, matches) = (self.header(), self.matches());
        let literals = format!("literal \"\"{literals}");
        format!("dynamic {{ {header}; {settings}\n{literals}\n{matches}{literals} }}\n")
    }

    /// That block, after whatever output its matches need to copy from.
    pub fn stream(&self, settings: &str) -> String {
        let distance = |symbol: usize| DISTANCES[symbol].base + extra(DISTANCES[symbol]);
        let reach = coded(&self.distance).last().map_or(0, distance).into();
        match reach <= coded(&self.litlen[..256]).count() {
            true => self.block(settings),
            false => format!("fixed {{ {} }}\n{}", filler(reach), self.block(settings)),
        }
    }

    fn matches(&self) -> String {
        let lengths: Vec<_> = coded(&self.litlen[FIRST_LENGTH_SYMBOL..]).collect();
        let distances: Vec<_> = coded(&self.distance).collect();
        let pairs = lengths.iter().cycle().zip(distances.iter().cycle());
        let token = |(&length, &distance): (&usize, &usize)| {
            let (length, distance) = (LENGTHS[length], DISTANCES[distance]);
            format!("match {} {}\n", length.base + extra(length), distance.base + extra(distance))
        };
        pairs.take(lengths.len().max(distances.len())).map(token).collect()
    }
}

/// Extra bits that alternate, and so differ from their reverse or their neighbours.
fn extra(span: Span) -> u16 {
    span.max_extra() * 2 / 3
}
