//! Where a peer is known to differ from the engine. Otherwise it must refuse exactly the streams
//! in which the engine finds an error.

use flatelab_engine::{Report, Rule};

use crate::Job;

/// What a peer does with a stream that breaks `rule`.
struct Difference {
    peers: &'static [&'static str],
    rule: Rule,
    behaviour: Behaviour,
}

#[derive(Clone, Copy)]
enum Behaviour {
    /// It goes on as the engine does when the rule is allowed.
    Overlooks,
    /// It refuses, though the rule is only a warning.
    Refuses,
    /// The same, but only from a size that no shorter stream than this can hold.
    MayRefuseFrom(u64),
    /// Its encoder may write such a stream, in the jobs that this picks.
    MayWrite(fn(&Job) -> bool),
}

const ALL_PEERS: &[&str] = &super::decoders::WITNESSES;

/// The tests hold each entry against the suite's vectors for its rule.
const DIFFERENCES: &[Difference] = &[
    // RFC 1951 3.2.7 allows 31 and 32 distance codes.
    Difference {
        peers: ALL_PEERS,
        rule: Rule::ReservedDistanceCodes,
        behaviour: Behaviour::Refuses,
    },
    // They keep a window of 32,768 bytes whatever CINFO says.
    Difference {
        peers: ALL_PEERS,
        rule: Rule::DistanceBeyondWindow,
        behaviour: Behaviour::Overlooks,
    },
    // Its window starts as zeros, and it does not count how much of it is filled.
    Difference { peers: &["flate2"], rule: Rule::DistanceTooFar, behaviour: Behaviour::Overlooks },
    // Like `gzread`, the peer stops where no magic bytes follow a member.
    Difference {
        peers: &["zlib"],
        rule: Rule::GzipTrailingGarbage,
        behaviour: Behaviour::Overlooks,
    },
    // It takes whatever follows a member for another.
    Difference { peers: &["flate2"], rule: Rule::GzipTrailingZeros, behaviour: Behaviour::Refuses },
    // It has room for 65,535 bytes of name, and as many of comment.
    Difference {
        peers: &["flate2"],
        rule: Rule::GzipLongField,
        behaviour: Behaviour::MayRefuseFrom(65_536),
    },
    // A smaller window only selects its fastest level, whose matches reach as far as ever.
    Difference {
        peers: &["miniz_oxide"],
        rule: Rule::DistanceBeyondWindow,
        behaviour: Behaviour::MayWrite(|job| job.window_bits() < 15 && job.level() > 0),
    },
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Accepts,
    Unknown,
    Refuses,
}

/// The rules in `report` that `peer` passes over.
pub(super) fn overlooked(peer: &str, report: &Report) -> impl Iterator<Item = Rule> {
    let overlooks = |it: &&Difference| matches!(it.behaviour, Behaviour::Overlooks);
    matching(peer, report).filter(overlooks).map(|it| it.rule)
}

/// What `peer` does with a stream, by a `report` without the rules that it overlooks.
pub(super) fn verdict(peer: &str, job: &Job, report: &Report) -> Verdict {
    let verdicts = matching(peer, report).map(|difference| match difference.behaviour {
        Behaviour::Refuses => Verdict::Refuses,
        Behaviour::MayRefuseFrom(size) if job.input.len() >= size => Verdict::Unknown,
        _ => Verdict::Accepts,
    });
    verdicts.fold(if report.is_valid() { Verdict::Accepts } else { Verdict::Refuses }, Ord::max)
}

/// Whether the encoder of `peer` is known to break `rule` in such a job.
pub(super) fn encoder_breaks(peer: &str, rule: Rule, job: &Job) -> bool {
    let mut entries = DIFFERENCES.iter().filter(|it| it.peers.contains(&peer) && it.rule == rule);
    entries.any(|it| matches!(it.behaviour, Behaviour::MayWrite(picks) if picks(job)))
}

fn matching(peer: &str, report: &Report) -> impl Iterator<Item = &'static Difference> {
    let matches =
        move |it: &&Difference| it.peers.contains(&peer) && report.counts.contains_key(&it.rule);
    DIFFERENCES.iter().filter(matches)
}
