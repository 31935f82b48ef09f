//! Lists the files in `trades/`, so that a new trade needs no change to any source.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let names = fs::read_dir("trades")?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut names: Vec<String> = names.filter_map(|name| Some(name.strip_suffix(".toml")?.to_owned())).collect();
    names.sort();
    let mut list = String::new();
    for name in names {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/trades/{name}.toml\")");
        writeln!(list, "({name:?}, include_str!({path})),").map_err(io::Error::other)?;
    }
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    println!("cargo::rerun-if-changed=trades");
    fs::write(Path::new(&folder).join("trades.rs"), format!("&[{list}]"))
}
