fn main() -> std::process::ExitCode {
    hence::run(std::env::args_os())
}
