//! The settlement formulas, a file a topic. They read rows and rules, and nothing else.

pub mod balance;
pub mod capability;
pub mod charges;
mod cite;
pub mod clearing;
pub mod credits;
pub mod estimate;
pub mod event;
mod finding;
pub mod posted;
mod prices;
mod reach;
pub mod refunds;
pub mod response;
mod sheet;
pub mod submissions;
pub mod thirty_minute;
mod trace;
mod unit;

pub use finding::{Code, Gap, Known, is_gap};
pub use prices::Prices;
pub use sheet::Sheet;
pub use trace::{Note, Step, Topic, Trace, Tracer};
pub use unit::{Standing, Unit};
