//! Keeps the shared library mapped after `dlclose`: Rust's runtime may leave a destructor with a thread of the host.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // For the test that compiles a C program.
    println!("cargo::rustc-env=ZT_TARGET={}", std::env::var("TARGET").unwrap_or_default());
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux" || os == "freebsd") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}
