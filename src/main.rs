//! The `quoin` executable.

fn main() -> std::process::ExitCode {
    quoin::main()
}
