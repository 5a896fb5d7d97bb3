//! The datalog° language server.

/// Speaks LSP on standard input and output until the client leaves.
pub fn serve() -> std::process::ExitCode {
    eprintln!("error: this build has no language server");
    std::process::ExitCode::FAILURE
}
