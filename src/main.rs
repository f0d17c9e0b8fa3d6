//! The `esoc` command.

/// A large program takes a fifth less time to compile than with the C library's allocator.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    esoc::main()
}
