fn main() -> std::process::ExitCode {
    esoc::main()
}
