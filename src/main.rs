//! The `cellform` program. It lives in the library, so that the Python package can hold it too.

/// Evaluation makes many short-lived arrays, whose pages the system's allocator gives back and faults in again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cellform::run_program(std::env::args_os()).into()
}
