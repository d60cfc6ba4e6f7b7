use serde_json::json;

use super::Console;
use crate::error::Result;
use crate::report::Text;

/// Make an empty ledger
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ledger init --origin example.org/reserves")]
pub struct Args {
    /// The name that its checkpoints will carry [default: a random one]
    #[arg(long, value_name = "NAME")]
    origin: Option<String>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        let origin = crate::audit::init(&console.folder, self.origin.as_deref())?;
        console.has_changed = true;
        let path = console.folder.path().display().to_string();
        let json = json!({"ledger": path, "origin": origin});
        console.record(
            Text::default().line(format_args!("Made an empty ledger at {path}, with the origin {origin}.")),
            &json,
        )
    }
}
