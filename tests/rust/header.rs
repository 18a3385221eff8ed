//! The committed header is what cbindgen makes of the source. With `ZT_RENEW_HEADER` set, the test renews it.

use std::path::Path;

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut builder =
        cbindgen::Builder::new().with_config(cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap());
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
