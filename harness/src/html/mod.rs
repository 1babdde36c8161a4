//! Self-contained web pages. Their markup, styles and scripts are in `templates/`.

mod matrix;
mod picture;

pub(crate) use matrix::matrix;
pub(crate) use picture::Picture;

/// What every page's frame, `page.html`, holds.
struct Frame {
    title: String,
    style: &'static str,
    script: &'static str,
}

impl Frame {
    const SHARED_STYLE: &str = include_str!("../../templates/page.css");
}

/// `1,234,567`.
fn grouped(number: impl std::fmt::Display) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 byte`, `1,024 bytes`.
fn counted(number: impl std::fmt::Display, noun: &str) -> String {
    let number = grouped(number);
    let ending = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{number} {noun}{}", if number == "1" { "" } else { ending })
}

/// Lines of text, with each character that would hide or reorder them spelt out.
fn visible(text: impl std::fmt::Display) -> String {
    crate::plain_text::escape_lines(&text.to_string())
}
