//! A C program, built against the header and the shared library that this test run made.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

#[test]
fn a_c_program_gets_its_statuses() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let this_test = std::env::current_exe().unwrap();
    let libraries = this_test.parent().unwrap();
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c_caller");

    let target = env!("ZT_TARGET");
    let compiler = cc::Build::new().target(target).host(target).opt_level(1).cargo_metadata(false).get_compiler();
    let mut build = compiler.to_command();
    build.arg(root.join("tests/c/caller.c")).arg("-I").arg(root.join("include")).arg("-o").arg(&program);
    build.arg("-L").arg(libraries).arg(format!("-Wl,-rpath,{}", libraries.display()));
    assert!(build.args(["-Wall", "-Wextra", "-Werror", "-lzetatrap", "-lm"]).status().unwrap().success());

    let run = Command::new(program).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    assert!(run.stderr.is_empty(), "the library printed something");
}
