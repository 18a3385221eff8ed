//! The committed header is what cbindgen makes of the source. With `ZT_RENEW_HEADER` set, the test renews it.

use std::path::Path;

/// The list of kernels as an enum of the C interface.
fn kernels(root: &Path) -> String {
    let list = std::fs::read_to_string(root.join("src/kernel/list.rs")).unwrap();
    let lines = list.lines().skip_while(|line| !line.starts_with("kernels!")).skip(1).take_while(|&line| line != "}");
    let convert = |line: &str| match line.trim().split_once(" in ").filter(|_| !line.contains("///")) {
        Some((variant, _)) => {
            let parted = |c: char| [c.is_ascii_uppercase().then_some('_'), Some(c.to_ascii_uppercase())];
            format!("ZT_KERNEL{},\n", variant.chars().flat_map(parted).flatten().collect::<String>())
        }
        None => line.replace('`', "") + "\n",
    };
    let about = "/// Kernels, with target x, source y, d = x - y and r = |d|. The first five, and both curls, have Helmholtz forms.";
    format!("{about}\n#[repr(C)]\npub enum zt_kernel {{\n{}}}\n", lines.map(convert).collect::<String>())
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut builder =
        cbindgen::Builder::new().with_config(cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap());
    let of_kernels = Path::new(env!("CARGO_TARGET_TMPDIR")).join("kernels.rs");
    std::fs::write(&of_kernels, kernels(root)).unwrap();
    builder = builder.with_src(of_kernels);
    for name in [
        "constants",
        "callbacks",
        "library",
        "epstein",
        "raw",
        "options",
        "surface",
        "spheres",
        "operator",
        "potential",
        "export",
        "solve",
        "solution",
    ] {
        builder = builder.with_src(root.join(format!("src/ffi/{name}.rs")));
    }
    let (bindings, path, mut fresh) = (builder.generate().unwrap(), root.join("include/zetatrap.h"), Vec::new());
    if std::env::var_os("ZT_RENEW_HEADER").is_some() {
        bindings.write_to_file(&path);
    }
    bindings.write(&mut fresh);
    assert!(std::fs::read(path).unwrap() == fresh, "include/zetatrap.h is stale; run scripts/generate.sh");
}
