//! What is known an hour ahead: resources, offers, SpinMax, deselections, requirements and forecasts.

use std::path::Path;

use super::fleet::{Role::*, Unit};
use super::{Market, Milli, Sample, disputed_hour};
use crate::error::Result;
use crate::units::{DAY, HOUR, MINUTE};

const OFFER_HEADER: &str = "resource,effective_from,submitted_at,eco_min_mw,eco_max_mw,emergency_max_mw,default_ramp,energy_ramp,\
    energy_price,self_scheduled,tier1_opt_out,tier2_mw,tier2_self_mw,tier2_price,tier2_cost,energy_use_mw,startup_cost,start_minutes,condenser";
const LOG_REASONS: [&str; 3] = ["Testing", "Manual Dispatch", "Reg Testing"];

impl Market {
    pub(super) fn write_offered(&self, folder: &Path) -> Result<()> {
        self.write_standing(folder)?;
        self.write_offers(folder)?;
        self.write_deselects(folder)?;
        let mut forecasts = Sample::new(folder, "forecasts", "resource,hour,forecast_mw,dgp,lmp,setpoint_price")?;
        for hour in self.hours() {
            let (stamp, middle) = (hour.to_string(), hour + 30 * MINUTE);
            for unit in &self.units {
                let (mw, dgp, lmp) = (self.dispatch(unit, middle), self.dgp(unit, hour), self.lmp(unit, middle));
                let setpoint =
                    if unit.is_running() { Milli(lmp - lmp / 1000 * 250).to_string() } else { String::new() };
                writeln!(forecasts, "{},{stamp},{},{},{},{setpoint}", unit.name, Milli(mw), Milli(dgp), Milli(lmp))?;
            }
        }
        forecasts.finish()
    }

    fn write_standing(&self, folder: &Path) -> Result<()> {
        let (start, size) = (self.days.from.start(), self.units.len() as i64);
        let mut resources =
            Sample::new(folder, "resources", "resource,effective_from,account,type,zone,pnode,tier1_exception")?;
        let mut spin_max = Sample::new(folder, "spin_max", "resource,effective_from,submitted_at,spin_max_mw")?;
        for unit @ Unit { name, account, kind, zone, .. } in &self.units {
            writeln!(resources, "{name},{start},{account},{kind},{zone},{},{}", unit.pnode(), unit.nth % 24 == 23)?;
            if unit.role == Steam {
                writeln!(spin_max, "{name},{start},{},{}", start - DAY, unit.max + 5)?;
            }
        }
        // Forty minutes past the gate, so it counts only from the next hour.
        let (unit, hour) = (&self.units[0], disputed_hour());
        writeln!(spin_max, "{},{hour},{},{}", unit.name, hour - 20 * MINUTE, unit.max + 25)?;
        let mut requirements = Sample::new(
            folder,
            "requirements",
            "zone,product,effective_from,largest_contingency_mw,minimum_mw,transfer_mw",
        )?;
        writeln!(requirements, "RTO,sr,{start},{},,\nRTO,primary,{start},{},,", size * 26, size * 20)?;
        writeln!(requirements, "MAD,sr,{start},{},,{}\nMAD,primary,{start},,{},{1}", size * 16, size * 3, size * 18)?;
        [resources, spin_max, requirements].into_iter().try_for_each(Sample::finish)
    }

    fn write_offers(&self, folder: &Path) -> Result<()> {
        let mut offers = Sample::new(folder, "offers", OFFER_HEADER)?;
        for day in self.days.list() {
            let (start, submitted) = (day.start(), day.start() - 12 * HOUR);
            for unit @ Unit { name, min, max, ramp, role, nth, .. } in &self.units {
                let price = Milli(1_000 + 250 * self.draw("offer", *nth, day.number(), 24));
                let (energy_price, reserve) = match role {
                    Steam => (31, format!("{},,{price},1,,,,", ramp * 10)),
                    CombinedCycle => {
                        (38, format!("{},{},{price},1,,,,", ramp * 10, if nth % 12 == 1 { 20 } else { 0 }))
                    }
                    Condenser => (95, format!("{max},,{price},1,1.5,120,,true")),
                    Demand => (200, format!("{max},,{price},,,,,")),
                    Peaker => (110, ",,,,,,6,".to_owned()),
                    _ => (12, ",,,,,,,".to_owned()),
                };
                let curve =
                    if *role == Steam { format!("{}@{}|{ramp}@{max}", ramp + 2, max * 3 / 4) } else { String::new() };
                let (limits, flags) =
                    (format!("{min},{max},{}", max + max / 20), format!("{},{}", *role == MustRun, unit.nth % 12 == 4));
                writeln!(
                    offers,
                    "{name},{start},{submitted},{limits},{ramp},{curve},{energy_price},{flags},{reserve}"
                )?;
            }
        }
        offers.finish()
    }

    fn write_deselects(&self, folder: &Path) -> Result<()> {
        let mut deselects = Sample::new(folder, "deselects", "resource,start,end,reason")?;
        for day in self.days.list() {
            for unit in self.units.iter().skip(2).filter(|unit| matches!(unit.role, Steam | MustRun | CombinedCycle)) {
                let draw = |topic: &str, below: i64| self.draw(topic, unit.nth, day.number(), below);
                if draw("deselected", 7) == 0 {
                    let start = day.start() + 11 * HOUR + draw("from", 300) * MINUTE;
                    let (end, reason) =
                        (start + (60 + draw("for", 180)) * MINUTE, LOG_REASONS[draw("why", 3) as usize]);
                    writeln!(deselects, "{},{start},{end},{reason}", unit.name)?;
                }
            }
        }
        deselects.finish()
    }
}
