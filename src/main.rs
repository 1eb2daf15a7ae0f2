fn main() -> std::process::ExitCode {
    quoin::main()
}
