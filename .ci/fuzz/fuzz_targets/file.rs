#![no_main]

// libFuzzer's hook aborts on any panic, even one of the workbook parser's that the reader catches.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |bytes: &[u8]| reserve_ledger::fuzz::file(bytes));
