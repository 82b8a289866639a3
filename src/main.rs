//! The `racesat` binary: the allocator, and a call into the command line.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    racesat::cli::main()
}
