//! The `slotwise` command.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;

fn main() -> std::process::ExitCode {
    // A server must give memory back, which a run that ends soon need not.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if std::env::args_os().nth(1).is_none_or(|command| command != "serve") {
        allocator::prepare();
    }
    slotwise_cli::main(std::env::args_os()).into()
}
