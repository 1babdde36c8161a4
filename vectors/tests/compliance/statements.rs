//! Reads `statements.txt`: what the three RFCs lay down, and the vectors that test it.

pub struct Statement {
    pub section: &'static str,
    pub text: &'static str,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// Names of written cases and of sweeps, with spaces between.
    Vectors(&'static str),
    /// Why no stream can test it.
    Reason(&'static str),
}

pub fn statements() -> Vec<Statement> {
    let file = include_str!("statements.txt");
    let mut lines = file.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (mut section, mut statements) = ("", Vec::new());
    while let Some(text) = lines.next() {
        if let Some(heading) = text.strip_prefix("RFC ") {
            section = heading;
            continue;
        }
        let evidence = match lines.next().and_then(|line| line.split_once(": ")) {
            Some(("  vectors", names)) => Evidence::Vectors(names),
            Some(("  reason", reason)) => Evidence::Reason(reason),
            _ => panic!("`{text}` has neither vectors nor a reason"),
        };
        statements.push(Statement { section, text, evidence });
    }
    statements
}
