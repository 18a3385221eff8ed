//! The sources keep to the map in `docs/code.md`: no file depends on itself through others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The name of each module of a folder, with the text of its files.
fn modules(folder: &Path) -> BTreeMap<String, String> {
    let stem = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    let own = entries(folder).filter(|path| !["mod", "lib", "tests"].contains(&stem(path).as_str()));
    own.map(|path| (stem(&path), text(&path))).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// Without comments, whose links may point anywhere.
fn text(path: &Path) -> String {
    if path.is_dir() {
        return entries(path).map(|inner| text(&inner)).collect();
    }
    let all = std::fs::read_to_string(path).unwrap();
    all.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

/// `paths` are the ways in which the folder's modules name each other.
fn check(folder: &Path, paths: &[String]) {
    let modules = modules(folder);
    let names = |text: &str, other: &str| paths.iter().any(|path| text.contains(&format!("{path}::{other}::")));
    let mut left: BTreeSet<_> = modules.keys().collect();
    while let Some(&free) =
        left.iter().find(|&&name| left.iter().all(|&other| other == name || !names(&modules[name], other)))
    {
        left.remove(free);
    }
    assert!(left.is_empty(), "{}: there is a cycle among {left:?}", folder.display());
    for inner in entries(folder).filter(|path| path.is_dir()) {
        let own = format!("{}::{}", paths[0], inner.file_name().unwrap().to_string_lossy());
        check(&inner, &[own, "super".into()]);
    }
}

#[test]
fn imports_have_no_cycle() {
    check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &["crate".into()]);
}
