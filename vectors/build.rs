//! Lists `cases/<topic>/<name>.flate` for embedding, so that adding a file adds a case.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=cases");
    let mut list = String::new();
    for topic in sorted_entries("cases".as_ref())?.iter().filter(|path| path.is_dir()) {
        for file in sorted_entries(topic)? {
            if file.extension().is_some_and(|extension| extension == "flate") {
                let name = format!("{}/{}", stem(topic), stem(&file));
                let path =
                    format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/cases/{name}.flate\")");
                list += &format!("({name:?}, include_str!({path})),\n");
            }
        }
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join("cases.rs"), format!("&[{list}]"))
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
