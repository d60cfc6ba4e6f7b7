use super::Console;
use crate::error::Result;
use crate::report::{Grid, row};
use crate::rules::{BuiltIn, PARAMETERS, Spec, built_in};
use crate::tables::Value;

/// List the rule versions, or the parameters of a rule spec
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ledger rules\n  ledger rules 2014-07+premium=60")]
pub struct Args {
    /// in-force, a version or a TOML file, then any overrides
    spec: Option<String>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        console.list(&self.spec.map_or_else(|| Ok(versions()), |spec| parameters(&spec.parse()?))?)
    }
}

fn versions() -> Grid {
    let version = |it: &BuiltIn| {
        let before =
            built_in().iter().filter_map(|other| other.in_force_to).filter(|&day| Some(day) < it.in_force_to).max();
        row![&*it.version.name, before.map(|day| day.plus(1)), it.in_force_to, it.about]
    };
    Grid::new(&["version", "in_force_from", "in_force_to", "about"], built_in().iter().map(version))
}

/// A column of values, or one for each version where the spec goes by the day.
fn parameters(spec: &Spec) -> Result<Grid> {
    let mut grid = Grid::new(&["parameter"], PARAMETERS.iter().map(|parameter| row![parameter.name]));
    let in_force = built_in().iter().filter_map(|it| Some((it.version.name.as_str(), it.in_force_to?)));
    for (name, day) in in_force.take(if spec.depends_on_day() { usize::MAX } else { 1 }) {
        grid.headings.push(if spec.depends_on_day() { name } else { "value" }.to_owned());
        grid.rows
            .iter_mut()
            .zip(spec.version_on(day)?.rules.settings())
            .for_each(|(row, (_, value))| row.push(value.into()));
    }
    if !spec.depends_on_day() {
        grid.headings.push("about".to_owned());
        grid.rows.iter_mut().zip(PARAMETERS).for_each(|(row, parameter)| row.push(Value::from(parameter.about)));
    }
    Ok(grid)
}
