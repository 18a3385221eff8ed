//! Gives the shared library its link-time properties.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=ZT_LINK_NAME");
    // CMake sets the versioned name. Cargo's own output has none, so that it can be linked where it lies.
    let name = std::env::var("ZT_LINK_NAME").ok();
    match (std::env::var("CARGO_CFG_TARGET_OS").unwrap_or_default().as_str(), name) {
        ("macos", Some(name)) => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/{name}"),
        ("linux" | "freebsd", name) => {
            // Rust's runtime may register a destructor with a thread that outlives `dlclose`.
            println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
            name.inspect(|name| println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{name}"));
        }
        _ => {}
    }
}
