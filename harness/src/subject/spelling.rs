//! How a case id spells its parameters.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use flatelab_engine::Strategy;

use super::{Call, Capacity, Feed, Flush, HeaderShape, Keep, Parameters, Step};
use crate::limits::{FIELD_BYTES, STEPS};

/// The calls that have no argument, and their letters.
const LETTERS: [(&str, Call); 6] = [
    ("s", Call::Flush(Flush::Sync)),
    ("f", Call::Flush(Flush::Full)),
    ("p", Call::Flush(Flush::Partial)),
    ("b", Call::Flush(Flush::Block)),
    ("c", Call::Copy(Keep::Copy)),
    ("o", Call::Copy(Keep::Original)),
];
const SIZES: RangeInclusive<usize> = 1..=1 << 30;

impl Parameters {
    /// The others, if `setting` is left out. It may be a name alone, or have a value.
    pub fn without(&self, setting: &str) -> Option<Self> {
        let name = |setting: &str| setting.split('=').next().map(String::from);
        let mut others = self.parts();
        others.retain(|part| name(part) != name(setting));
        others.join(",").parse().ok()
    }

    /// Each that is set, such as `level=1`.
    pub fn parts(&self) -> Vec<String> {
        fn part(name: &str, value: Option<impl fmt::Display>) -> Option<String> {
            value.map(|value| format!("{name}={value}"))
        }
        let parts = [
            part("level", self.level),
            part("window", self.window_bits),
            part("strategy", self.strategy),
            part("memory", self.memory_level),
            part("header", self.header),
            part("fields", self.field_room.map(|it| it.map(|room| room.to_string()).join("+"))),
            part("reuse", self.reuse),
            part("way", self.way),
            match &self.feed {
                Feed::Whole => None,
                Feed::Chunks(size) => part("chunk", Some(size)),
                Feed::Steps(steps) => part("split", Some(spell_steps(steps))),
            },
            part("finish", self.finishes_with_data.then_some("data")),
            part("flush", self.decoder_flush),
            part("buffer", self.buffer_size),
            part("room", self.flush_room),
            part("capacity", self.capacity),
            part("capacity", self.asks_for_bound.then_some("bound")),
            part("guard", self.guards_start.then_some("start")),
            part("fill", self.fill),
            part("refuse", self.refused_allocation),
            part("extra", self.extra),
        ];
        parts.into_iter().flatten().collect()
    }

    fn with_part(self, part: &str) -> Option<Self> {
        Some(match part.split_once('=')? {
            ("level", value) => self.level(number(value, 0..=u8::MAX)?),
            ("window", value) => self.window(number(value, 9..=15)?),
            ("strategy", value) => self.strategy(Strategy::from_name(value)?),
            ("memory", value) => self.memory(number(value, 1..=9)?),
            ("header", value) => self.header(read_header(value)?),
            ("fields", value) => self.fields(read_field_room(value)?),
            ("reuse", value) => self.reuse(Some(value.parse().ok()?)),
            ("way", value) => self.way(Some(value.parse().ok()?)),
            ("chunk", value) => self.chunks(number(value, SIZES)?),
            ("split", value) => Self { feed: Feed::Steps(read_steps(value)?), ..self },
            ("finish", "data") => self.finish_with_data(),
            ("flush", value) => self.flush(Some(value.parse().ok()?)),
            ("buffer", value) => self.buffer(number(value, SIZES)?),
            ("room", value) => self.room(number(value, SIZES)?),
            ("capacity", "bound") => self.bound(),
            ("capacity", value) => self.capacity(read_capacity(value)?),
            ("guard", "start") => self.guard_start(),
            ("fill", value) => self.fill(number(value, 0..=u8::MAX)?),
            ("refuse", value) => self.refuse(number(value, 1..=u32::MAX)?),
            ("extra", value) => self.extra(Some(value.parse().ok()?)),
            _ => return None,
        })
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts().join(",") {
            parts if parts.is_empty() => Ok(()),
            parts => write!(f, "@{parts}"),
        }
    }
}

impl FromStr for Parameters {
    type Err = String;

    /// Reads what [`fmt::Display`] writes. The `@` may be left out.
    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts = text.trim_start_matches('@').split_terminator(',');
        parts.try_fold(Self::default(), |so_far, part| {
            so_far.with_part(part).ok_or_else(|| {
                format!("`{part}` is not like level=1, window=9, chunk=7, split=3+5s or buffer=64")
            })
        })
    }
}

fn number<T: FromStr + PartialOrd>(text: &str, range: RangeInclusive<T>) -> Option<T> {
    text.parse().ok().filter(|number| range.contains(number))
}

/// `10+5s+1fx3+9to1-rle` is 10 bytes, 5 and a sync flush, three times 1 and a full flush, and 9
/// and a change to level 1 and the strategy `rle`.
fn spell_steps(steps: &[Step]) -> String {
    let spell = |same: &[Step]| {
        let (size, call) = same[0];
        let call = match call {
            Some(Call::Change(level, Strategy::Default)) => format!("to{level}"),
            Some(Call::Change(level, strategy)) => format!("to{level}-{strategy}"),
            _ => LETTERS.iter().find(|it| Some(it.1) == call).map_or("", |it| it.0).into(),
        };
        match same.len() {
            1 => format!("{size}{call}"),
            times => format!("{size}{call}x{times}"),
        }
    };
    steps.chunk_by(PartialEq::eq).map(spell).collect::<Vec<_>>().join("+")
}

fn read_steps(text: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for word in text.split('+') {
        // The strategy `fixed` has an x of its own.
        let repeated = word.rsplit_once('x').filter(|it| it.1.starts_with(char::is_numeric));
        let (step, times) = repeated.unwrap_or((word, "1"));
        let (size, call) = step.split_at(step.find(char::is_alphabetic).unwrap_or(step.len()));
        let call = if call.is_empty() { None } else { Some(read_call(call)?) };
        let times = number(times, 0..=STEPS - steps.len())?;
        steps.extend(std::iter::repeat_n((size.parse().ok()?, call), times));
    }
    Some(steps)
}

fn read_call(text: &str) -> Option<Call> {
    let Some(change) = text.strip_prefix("to") else {
        return LETTERS.iter().find(|it| it.0 == text).map(|it| it.1);
    };
    let (level, strategy) = change.split_once('-').unwrap_or((change, "default"));
    Some(Call::Change(level.parse().ok()?, Strategy::from_name(strategy)?))
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bytes(bytes) => write!(f, "{bytes}"),
            Self::ShortBy(0) => write!(f, "size"),
            Self::ShortBy(bytes) => write!(f, "size-{bytes}"),
            Self::Percent(share) => write!(f, "{share}%"),
        }
    }
}

fn read_capacity(text: &str) -> Option<Capacity> {
    match (text.strip_prefix("size"), text.strip_suffix('%')) {
        (Some(""), _) => Some(Capacity::ShortBy(0)),
        (Some(rest), _) => rest.strip_prefix('-')?.parse().ok().map(Capacity::ShortBy),
        (_, Some(share)) => share.parse().ok().map(Capacity::Percent),
        _ => number(text, 0..=1 << 30).map(Capacity::Bytes),
    }
}

/// `extra8+name5+crc`, or `plain` for a header with a time and nothing else.
impl fmt::Display for HeaderShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = Self::FIELDS.iter().zip(self.sizes);
        let mut words: Vec<_> =
            fields.filter_map(|(name, size)| Some(format!("{name}{}", size?))).collect();
        words.extend(self.is_text.then(|| "text".into()));
        words.extend(self.has_crc.then(|| "crc".into()));
        if words.is_empty() { f.write_str("plain") } else { f.write_str(&words.join("+")) }
    }
}

fn read_header(text: &str) -> Option<HeaderShape> {
    let mut shape = HeaderShape::default();
    for word in text.split('+') {
        match word.split_at(word.find(char::is_numeric).unwrap_or(word.len())) {
            ("plain", "") => {}
            ("text", "") => shape.is_text = true,
            ("crc", "") => shape.has_crc = true,
            // A subfield's own header takes four bytes (RFC 1952 2.3.1.1).
            ("extra", size) => {
                shape.sizes[0] = Some(number(size, 0..=65_535).filter(|it| !(1..4).contains(it))?)
            }
            ("name", size) => shape.sizes[1] = Some(number(size, 0..=FIELD_BYTES)?),
            ("comment", size) => shape.sizes[2] = Some(number(size, 0..=FIELD_BYTES)?),
            _ => return None,
        }
    }
    Some(shape)
}

fn read_field_room(text: &str) -> Option<[usize; 3]> {
    let sizes = text.split('+').map(|size| number(size, 0..=FIELD_BYTES));
    sizes.collect::<Option<Vec<_>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_it_writes() {
        let steps =
            [(10, None), (5, Some(Flush::Sync)), (0, Some(Flush::Full)), (0, Some(Flush::Full))];
        let parameters = Parameters::default().level(0).window(9).steps(steps).buffer(7);
        assert_eq!(parameters.to_string(), "@level=0,window=9,split=10+5s+0fx2,buffer=7");
        for parameters in [parameters, Parameters::default(), Parameters::default().chunks(3)] {
            assert_eq!(parameters.to_string().parse(), Ok(parameters));
        }
        for text in [
            "@strategy=huffman-only,memory=1,split=1p+2b+3c+4o+5to1+0to9-fixed+7to0-fixedx70000",
            "@header=extra0+comment9+text+crc,reuse=half,finish=data,room=1,capacity=bound",
            "@fields=0+1+2,way=one-shot,flush=trees,capacity=size-1,guard=start,extra=reset2",
            "@header=plain,capacity=50%,fill=0,refuse=2",
        ] {
            assert_eq!(text.parse::<Parameters>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn refuses_what_it_would_not_write() {
        let texts = "chunk=0 window=16 split= split=1q speed=3 level memory=0 header=extra3 \
                     fields=1+2 split=1to split=1x999999999 capacity=size+1";
        for text in texts.split_whitespace() {
            assert!(text.parse::<Parameters>().is_err(), "{text}");
        }
    }
}
