//! The units, the load that they follow, and the events that they answer.

use super::{Market, last_of_june};
use crate::units::{DAY, Day, HOUR, INTERVAL, MINUTE, Span, Time};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Steam,
    /// Self-scheduled, and at its minimum all night.
    MustRun,
    CombinedCycle,
    Hydro,
    Condenser,
    /// Offline, and holding non-synchronized reserve.
    Peaker,
    Demand,
    Wind,
    Nuclear,
}

use Role::*;

const PATTERN: [Role; 12] =
    [Steam, CombinedCycle, Hydro, Condenser, Steam, Demand, Peaker, Wind, CombinedCycle, Nuclear, MustRun, Hydro];
const OWNERS: [&str; 6] = ["ALDER", "BIRCH", "CEDAR", "ELM", "HAZEL", "LARCH"];
/// A summer day's load by hour, in thousandths of its peak.
const LOAD_SHAPE: [i64; 24] = [
    640, 600, 575, 560, 565, 595, 655, 720, 775, 825, 875, 915, 945, 970, 990, 1000, 1000, 985, 955, 915, 885, 845,
    770, 695,
];

pub struct Unit {
    pub nth: i64,
    pub role: Role,
    pub name: String,
    pub account: String,
    pub kind: &'static str,
    pub zone: &'static str,
    /// In whole MW.
    pub min: i64,
    pub max: i64,
    /// In MW a minute.
    pub ramp: i64,
}

impl Unit {
    pub fn pnode(&self) -> i64 {
        51_000 + self.nth
    }

    pub fn is_running(&self) -> bool {
        ![Condenser, Peaker, Demand].contains(&self.role)
    }
}

pub struct Event {
    pub span: Span,
    pub zone: &'static str,
    pub nsr_called: bool,
}

impl Market {
    pub(super) fn unit(&self, nth: i64, resources: i64) -> Unit {
        let role = PATTERN[nth as usize % PATTERN.len()];
        let (label, kind, size, min_percent, ramp) = match role {
            Steam | MustRun => ("STEAM", "steam", 480, 40, 5),
            CombinedCycle => ("CC", "combined_cycle", 420, 45, 8),
            Hydro => ("HYDRO", "hydro", 150, 10, 20),
            Condenser | Peaker => ("CT", "combustion_turbine", 60, 50, 12),
            Demand => ("DEMAND", "demand", 15, 0, 5),
            Wind => ("WIND", "wind", 120, 0, 3),
            Nuclear => ("NUCLEAR", "nuclear", 950, 90, 1),
        };
        let max = size + self.draw("size", nth, 0, size / 20 + 1) * 5;
        let owner = nth % (resources / 7).max(5);
        let group = if owner < 6 { String::new() } else { format!("-{}", owner / 6 + 1) };
        Unit {
            nth,
            role,
            name: format!("{label}-{:02}", nth + 1),
            account: format!("{}-GEN{group}", OWNERS[owner as usize % 6]),
            kind,
            zone: if nth / 3 % 2 == 0 { "MAD" } else { "RTO" },
            min: max * min_percent / 100,
            max,
            ramp,
        }
    }

    /// In thousandths of the season's peak.
    pub(super) fn heat(&self, day: Day) -> i64 {
        if day == last_of_june() {
            1000
        } else {
            900 + self.draw("heat", day.number(), 0, 100) - if day.weekday() > 4 { 60 } else { 0 }
        }
    }

    /// In thousandths of the season's peak.
    pub(super) fn load(&self, time: Time) -> i64 {
        let clock = time.0 - 4 * HOUR;
        let at =
            |clock: i64| LOAD_SHAPE[(clock % DAY / HOUR) as usize] * self.heat(Day::from_number(clock / DAY)) / 1000;
        at(clock) + (at(clock + HOUR) - at(clock)) * (clock % HOUR) / HOUR
    }

    /// In thousandths of a MW, to a tenth.
    pub(super) fn dispatch(&self, unit: &Unit, time: Time) -> i64 {
        let (load, noise) = (self.load(time), self.draw("dispatch", unit.nth, time.0, 17) - 8);
        let share = match unit.role {
            Steam | CombinedCycle => (load - 480) * 165 / 100 + noise,
            MustRun => (load - 650) * 250 / 100 + noise,
            Hydro => (load - 500) + noise,
            Wind => 1150 - load + self.draw("wind", unit.nth, time.0 / (3 * HOUR), 200) + noise,
            Nuclear => 985,
            Condenser | Peaker | Demand => return 0,
        };
        (unit.min * 1000 + (unit.max - unit.min) * share.clamp(0, 1000)) / 100 * 100
    }

    pub(super) fn metered(&self, unit: &Unit, hour: Time) -> i64 {
        let dispatched: i64 = Span::hour(hour).periods(INTERVAL).map(|time| self.dispatch(unit, time)).sum();
        dispatched / 12 + self.draw("meter", unit.nth, hour.0, 2001) - 1000
    }

    /// In thousandths, to a hundredth.
    pub(super) fn dgp(&self, unit: &Unit, time: Time) -> i64 {
        950 - 10
            * (self.draw("dgp", unit.nth, 0, 20) * unit.nth.min(1) + self.draw("dgp", unit.nth, time.floor(HOUR).0, 8))
    }

    /// In thousandths of a dollar, to the cent.
    pub(super) fn lmp(&self, unit: &Unit, time: Time) -> i64 {
        let above = (self.load(time) - 500).max(0);
        let congestion = if unit.zone == "MAD" { above * 12 } else { 0 };
        (22_000 + above * above / 6 + congestion + self.draw("lmp", unit.nth, time.0, 2000)) / 10 * 10
    }

    pub(super) fn events(&self) -> Vec<Event> {
        let event = |day: Day| {
            let (start, minutes, zone) = match (day.number() - last_of_june().number()).rem_euclid(11) {
                0 => (16 * HOUR + 5 * MINUTE, 18, "RTO"),
                2 => (7 * HOUR + 52 * MINUTE, 13, "MAD"),
                7 => (22 * HOUR + 31 * MINUTE, 7, "RTO"),
                _ => return None,
            };
            let start = day.start() + start;
            Some(Event { span: Span::new(start, start + minutes * MINUTE), zone, nsr_called: minutes > 15 })
        };
        self.days.list().into_iter().filter_map(event).collect()
    }
}
