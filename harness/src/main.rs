//! The `flatelab` binary.

fn main() -> std::process::ExitCode {
    flatelab::cli::main()
}
