use super::Console;
use super::flags::{AS_OF_HELP, When};
use crate::audit::query::Query;
use crate::audit::{Days, Snapshot};
use crate::error::Result;
use crate::report::Listing;
use crate::units::Name;

/// Print an input or derived table
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ledger show lines --hour '2014-06-30 HE15' --resource STEAM-01
  ledger show meter --from 2014-06-30 --to 2014-06-30 --as-of 1 --format csv")]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// A run's results, or the inputs as that run saw them [default: each day's current run]
    #[arg(long, value_name = "N", conflicts_with = "as_of")]
    run: Option<u64>,
}

#[derive(clap::Args)]
pub struct Selection {
    /// The table; `ledger schema` lists them
    table: String,
    #[command(flatten)]
    when: When,
    /// Only this resource's rows
    #[arg(long)]
    resource: Option<String>,
    /// Only this account's rows
    #[arg(long)]
    account: Option<String>,
    #[arg(long, value_name = "COMMIT|TIME", help = AS_OF_HELP)]
    as_of: Option<String>,
}

impl Selection {
    pub fn query(&self, snapshot: &Snapshot) -> Result<Query> {
        Ok(Query {
            table: crate::tables::named(&self.table)?,
            span: self.when.span()?,
            resource: self.resource.as_deref().map(Name::from),
            account: self.account.as_deref().map(Name::from),
            run: None,
            as_of: snapshot.as_of(self.as_of.as_deref())?,
        })
    }
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        let snapshot = console.open()?;
        let query = Query { run: self.run, ..self.selection.query(&snapshot)? };
        let mut listing = Listing::new(&mut console.out, console.style, &query.headings(), true);
        query.each_row(&snapshot, |row| Ok(listing.push(row)?))?;
        if listing.finish()? == 0 {
            let is_settled = query.table.is_input()
                || !snapshot.settled(query.span.map(Days::of), query.run, query.as_of)?.is_empty();
            console.notice(if is_settled {
                "no rows"
            } else {
                "no rows: nothing is settled there; `ledger runs` lists the runs"
            });
        }
        Ok(())
    }
}
