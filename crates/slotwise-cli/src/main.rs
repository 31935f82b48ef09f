//! The `slotwise` command.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;

// With the unwinder linked in, there is one library less to load, which is a twentieth of a small run.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the block is empty, and only names a library")]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    // A server must give memory back, which a run that ends soon need not.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if std::env::args_os().nth(1).is_none_or(|command| command != "serve") {
        allocator::prepare();
    }
    slotwise_cli::main(std::env::args_os()).into()
}
