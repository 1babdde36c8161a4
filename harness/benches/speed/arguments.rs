//! The benchmark's command line.

use std::path::{Path, PathBuf};

use crate::sections::{SECTIONS, Section};

pub const USAGE: &str = "\
Usage: cargo bench --bench speed -- [FOLDER] [OPTIONS]

Times the files in FOLDER, or generated data. A LIST has commas between its items.

  --sections LIST  Any of inflate, small, flood, kinds, check, dump, diff, deflate, hostile,
                   memory, runs [default: all]
  --levels LIST    Compression levels for deflate and hostile [default: 1,6,9]
  --peers LIST     Only the engine and the peers with these names [default: all]
  --rounds N       How many times each is run, at least [default: 5]";

pub struct Arguments {
    pub folder: Option<PathBuf>,
    pub sections: Vec<Section>,
    pub levels: Vec<u8>,
    pub peers: Option<Vec<String>>,
    pub rounds: usize,
}

impl Arguments {
    pub fn parse(words: Vec<String>) -> Result<Self, String> {
        let mut arguments = Self {
            folder: None,
            sections: SECTIONS.map(|(_, section)| section).into(),
            levels: vec![1, 6, 9],
            peers: None,
            rounds: 5,
        };
        let mut words = words.into_iter().filter(|word| word != "--bench");
        while let Some(word) = words.next() {
            if word.starts_with('-') {
                let value = words.next().unwrap_or_default();
                let understood = arguments.set(&word, &value);
                understood.ok_or(format!("cannot use `{word} {value}`\n\n{USAGE}"))?;
            } else {
                // Cargo starts a benchmark in its package, wherever the user is.
                let user_folder = std::env::var_os("PWD").unwrap_or_default();
                arguments.folder = Some(Path::new(&user_folder).join(word));
            }
        }
        Ok(arguments)
    }

    fn set(&mut self, option: &str, value: &str) -> Option<()> {
        let section = |name: &str| SECTIONS.iter().find(|s| s.0 == name).map(|s| s.1);
        let level = |number: &str| number.parse().ok().filter(|&level| level <= 9);
        let items = value.split(',');
        match option {
            "--sections" => self.sections = items.map(section).collect::<Option<_>>()?,
            "--levels" => self.levels = items.map(level).collect::<Option<_>>()?,
            "--peers" => self.peers = Some(items.map(String::from).collect()),
            "--rounds" => self.rounds = value.parse().ok().filter(|&rounds| rounds > 0)?,
            _ => return None,
        }
        Some(())
    }
}
