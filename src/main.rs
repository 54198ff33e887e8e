//! The `deepest` program.

fn main() -> std::process::ExitCode {
    deepest::main()
}
