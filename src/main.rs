fn main() -> std::process::ExitCode {
    datalogo_cli::main()
}
