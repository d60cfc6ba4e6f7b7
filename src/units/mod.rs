//! Quantities, times and names: exact, and free of market rules.

pub mod decimal;
mod exact;
mod name;
mod quantity;
mod split;
pub mod stamp;
mod time;
mod zone;

pub use exact::{Exact, div_round};
pub use name::{Name, NameMap, NameSet};
pub use quantity::{Money, Mw, ONE, Price, Ratio};
pub use split::split;
pub use time::{DAY, Day, HOUR, Hour, INTERVAL, MINUTE, Span, Time};
pub use zone::{Local, Zone};
