//! What can be wrong with a stream: the rules, and findings against them.

mod catalogue;
mod finding;

use std::fmt;

pub use catalogue::Rule;
pub use finding::{Finding, Place};

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// Valid, and every decoder takes it, but odd.
    Note,
    /// Valid or disputed, and some decoders refuse it.
    Warning,
    /// Invalid.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What a decoder is to do with a stream. Ordered from acceptance to refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expectation {
    /// Accept it, with exactly the right output.
    Accept,
    /// Refuse it, or accept it with the right output.
    Either,
    /// Refuse it: it is invalid, though no RFC obliges a decoder to notice.
    ShouldReject,
    /// Refuse it, as an RFC demands.
    MustReject,
}

impl Expectation {
    /// `accept`, `either` or `reject`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Accept => "accept",
            Self::Either => "either",
            Self::ShouldReject | Self::MustReject => "reject",
        }
    }

    /// Whether a refusal is expected, as a MUST or a SHOULD.
    pub const fn is_reject(self) -> bool {
        matches!(self, Self::ShouldReject | Self::MustReject)
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ShouldReject => "reject (SHOULD)",
            Self::MustReject => "reject (MUST)",
            _ => self.name(),
        })
    }
}

/// One row of the catalogue.
struct Entry {
    id: &'static str,
    severity: Severity,
    decoder: Option<Expectation>,
    rfc: &'static str,
    explanation: &'static str,
    likely_cause: &'static str,
}

impl Rule {
    /// The stable name, such as `distance-too-far`.
    pub fn id(self) -> &'static str {
        self.entry().id
    }

    /// The rule with this [id](Self::id).
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.id() == id)
    }

    /// How much breaking it matters.
    pub fn severity(self) -> Severity {
        self.entry().severity
    }

    /// What a decoder is to do with a stream that breaks only this rule. `None` for a rule that
    /// holds a stream against something outside it, which no decoder sees.
    pub fn expectation(self) -> Option<Expectation> {
        self.entry().decoder
    }

    /// The RFC and section, such as `1951 3.2.3`.
    pub fn rfc(self) -> &'static str {
        self.entry().rfc
    }

    /// What the rule demands, and why it is judged as it is.
    pub fn explanation(self) -> &'static str {
        self.entry().explanation
    }

    /// The usual mistake behind it.
    pub fn likely_cause(self) -> &'static str {
        self.entry().likely_cause
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}
