//! The `esoc` command.

fn main() -> std::process::ExitCode {
    esoc::main()
}
