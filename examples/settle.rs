//! Ingests a folder of files, settles one day and replays an hour of it.
//!
//! `cargo run --example settle`

use reserve_ledger::{Hour, Ledger, Rules};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let ledger = Ledger::init(folder.path())?;
    let inputs = concat!(env!("CARGO_MANIFEST_DIR"), "/golden/cases/premium/inputs");
    println!("{} rows recorded", ledger.ingest([inputs], "one unit and one event")?.added);

    let day = "2014-07-15".parse()?;
    let run = ledger.settle(day..=day, &Rules::default())?;
    println!("run {} pays ${}", run.number, run.credits);

    let hour: Hour = "2014-07-15 HE09".parse()?;
    for line in ledger.lines(hour)? {
        println!("  {} to {}: ${}", line.kind, line.account, line.amount);
    }
    let replay = ledger.replay(hour)?;
    println!("the replay matches: {} ({})", replay.matches, replay.recomputed);
    Ok(())
}
