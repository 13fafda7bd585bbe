//! Typst's tables hold some 200,000 pointers. Relocating them at every start would take longer than
//! most commands do, so on Linux the binary is linked at a fixed address.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let setting = |name| std::env::var(name).unwrap_or_default();
    let is_dynamic_linux = setting("TARGET").ends_with("-linux-gnu")
        && !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    if is_dynamic_linux && !setting("CARGO_FEATURE_PDF").is_empty() {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
