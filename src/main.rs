// Trees are millions of small nodes, which this allocator makes and frees much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    hence::run(std::env::args_os())
}
