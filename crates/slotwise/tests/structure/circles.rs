//! No files of the solver import each other, however indirectly.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The path of a module or an item, without `crate`.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    imports: Vec<Name>,
    /// What it only passes on.
    exports: Vec<Name>,
}

/// Spells out the braces of what follows `use`.
fn leaves(tree: &str) -> Vec<Name> {
    let (mut prefixes, mut name, mut leaves) = (Vec::<Name>::new(), Name::new(), Vec::new());
    let spaced = tree.replace("::", " ").replace('{', " { ").replace('}', " , } ").replace(',', " , ");
    for word in spaced.split_whitespace().chain([","]) {
        match word {
            "{" => prefixes.push(std::mem::take(&mut name)),
            "}" => drop(prefixes.pop()),
            "," if !name.is_empty() => leaves.push([prefixes.concat(), std::mem::take(&mut name)].concat()),
            "," => {}
            _ => name.push(word.to_owned()),
        }
    }
    leaves
}

fn absolute(module: &Name, written: Name) -> Name {
    let mut name = module.clone();
    for word in written {
        match word.as_str() {
            "crate" => name.clear(),
            "super" => drop(name.pop()),
            "self" => {}
            _ => name.push(word),
        }
    }
    name
}

fn read(path: &Path, name: Name, modules: &mut BTreeMap<Name, Module>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            let stem = entry.file_stem().unwrap().to_str().unwrap();
            // The tests of single methods are no part of the solver.
            if stem != "alone" {
                let own = (!["mod", "lib"].contains(&stem)).then(|| stem.to_owned());
                read(&entry, name.iter().cloned().chain(own).collect(), modules);
            }
        }
        return;
    }
    let (text, mut module) = (fs::read_to_string(path).unwrap(), Module::default());
    let mut rest = text.as_str();
    while let Some((line, later)) = rest.split_once('\n') {
        let list = if line.starts_with("use ") { &mut module.imports } else { &mut module.exports };
        if ["use ", "pub use ", "pub(crate) use "].iter().any(|start| line.starts_with(start)) {
            let (_, tree) = rest.split(';').next().unwrap().split_once("use ").unwrap();
            list.extend(leaves(tree).into_iter().map(|written| absolute(&name, written)));
        }
        rest = later;
    }
    modules.insert(name, module);
}

/// The module in which something is defined.
fn home(modules: &BTreeMap<Name, Module>, name: &[String]) -> Name {
    let known = (0..=name.len()).rev().find(|&length| modules.contains_key(&name[..length])).unwrap();
    let export = modules[&name[..known]].exports.iter().find(|export| export.last() == name.get(known));
    export.map_or(name[..known].to_vec(), |export| home(modules, export))
}

#[test]
fn no_files_import_each_other() {
    let mut modules = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Name::new(), &mut modules);
    let homes = |(name, module): (&Name, &Module)| {
        let homes = module.imports.iter().map(|import| home(&modules, import));
        (name.clone(), homes.filter(|home| home != name).collect())
    };
    let mut left: BTreeMap<Name, BTreeSet<Name>> = modules.iter().map(homes).collect();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > 3 * left.len());

    // What imports nothing that is left, or is imported by nothing that is, lies on no circle.
    let is_outside = |left: &BTreeMap<Name, BTreeSet<Name>>, name: &Name| {
        left[name].iter().all(|import| !left.contains_key(import))
            || left.values().all(|imports| !imports.contains(name))
    };
    while let Some(name) = left.keys().find(|name| is_outside(&left, name)).cloned() {
        left.remove(&name);
    }
    assert_eq!(left.keys().map(|name| name.join("/")).collect::<Vec<_>>(), [""; 0]);
}
