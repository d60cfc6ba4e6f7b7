//! The `ledger` program.

fn main() -> std::process::ExitCode {
    reserve_ledger::run_command_line()
}
