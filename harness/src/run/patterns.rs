//! Globs over case ids.

use globset::{Glob, GlobSet};

#[derive(Clone)]
pub(crate) struct Patterns(GlobSet);

impl Patterns {
    pub fn new(globs: &[impl AsRef<str>]) -> Result<Self, String> {
        let globs = globs.iter().map(|glob| Glob::new(glob.as_ref().trim_end_matches('/')));
        let set = globs.collect::<Result<Vec<_>, _>>().and_then(GlobSet::new);
        set.map(Self).map_err(|error| error.to_string())
    }

    pub fn is_match(&self, id: &str) -> bool {
        !self.0.is_empty() && names(id).any(|name| self.0.is_match(name))
    }

    /// The index of each glob that matches, perhaps more than once.
    pub fn matches(&self, id: &str) -> Vec<usize> {
        names(id).flat_map(|name| self.0.matches(name)).collect()
    }
}

/// Tells whether an id is among those that `--only` names, if it names any, and not `--skip`.
pub(crate) fn selector(
    only: &[String],
    skip: &[String],
) -> Result<impl Fn(&str) -> bool + use<>, String> {
    let (only, skip) = (Patterns::new(only)?, Patterns::new(skip)?);
    Ok(move |id: &str| (only.0.is_empty() || only.is_match(id)) && !skip.is_match(id))
}

/// The id, the id without format and parameters, and each folder above that.
fn names(id: &str) -> impl Iterator<Item = &str> {
    let cuts = id.rfind('.').into_iter().chain(id.match_indices('/').map(|found| found.0));
    [id].into_iter().chain(cuts.map(|end| &id[..end]))
}

#[cfg(test)]
mod tests {
    use super::Patterns;

    #[test]
    fn a_glob_matches_an_id_or_what_it_lies_under() {
        let matches = |glob, id| Patterns::new(&[glob]).unwrap().is_match(id);
        let id = "edge/match/4096.raw@level=1,split=1+2s";
        for glob in [
            id,
            "edge",
            "edge/",
            "edge/*",
            "edge/match",
            "edge/match/4096",
            "*/match",
            "*@level=1,*",
        ] {
            assert!(matches(glob, id), "{glob}");
        }
        for glob in ["edg", "match", "edge/match/409", "edge/match/4096.raw"] {
            assert!(!matches(glob, id), "{glob}");
        }
    }
}
