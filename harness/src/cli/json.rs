//! What the JSON reports of all commands share.

use flatelab_engine::Finding;
use serde::Serialize;

/// A finding. Scripts rely on these names.
#[derive(Serialize)]
pub(crate) struct JsonFinding<'a> {
    rule: &'static str,
    severity: &'static str,
    rfc: &'static str,
    bit: u64,
    message: &'a str,
    /// The field's bits, in the order in which they are read.
    bits: String,
    member: u64,
    block: Option<u64>,
    block_type: Option<&'static str>,
    output_offset: u64,
    allowed: Option<&'a str>,
    /// What the stream itself shows.
    cause: Option<&'a str>,
    likely_cause: &'static str,
}

impl<'a> From<&'a Finding> for JsonFinding<'a> {
    fn from(finding: &'a Finding) -> Self {
        Self {
            rule: finding.rule.id(),
            severity: finding.severity().name(),
            rfc: finding.rule.rfc(),
            bit: finding.bit,
            message: &finding.message,
            bits: finding.bits_read(),
            member: finding.place.member.max(1),
            block: finding.place.block,
            block_type: finding.place.block_type.map(|block_type| block_type.name()),
            output_offset: finding.place.output_offset,
            allowed: finding.allowed.as_deref(),
            cause: finding.cause.as_deref(),
            likely_cause: finding.rule.likely_cause(),
        }
    }
}

/// One line of JSON. Characters that JSON allows but a terminal would act on are escaped too.
pub(crate) fn line(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("reports have only strings as keys");
    let mut line = String::with_capacity(json.len() + 1);
    for character in json.chars() {
        if character == '\x7f' || crate::plain_text::is_invisible(character) {
            line += &format!("\\u{:04x}", u32::from(character));
        } else {
            line.push(character);
        }
    }
    line + "\n"
}
