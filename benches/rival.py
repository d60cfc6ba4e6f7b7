"""DuckDB doing the ledger's bulk work, as an analyst would have it do."""

from pathlib import Path

import duckdb

# The Tier 1 estimate credit of deselected units. It is approximate: it knows nothing of gates, events or Tier 2.
OVERPAYMENT = """
with scores as (
    select resource, date_trunc('hour', "interval"::timestamp) as began, mean(dgp) as score
    from dispatch where dispatch_mw > 0 group by resource, began
), logged as (
    select distinct resource, unnest(range(date_trunc('hour', "start"::timestamp), "end"::timestamp, interval 1 hour)) as began
    from deselects
), paid as (
    select resource, account, "type", meter."hour", meter."hour"::timestamp as began, mwh, price as srmcp
    from meter join resources using (resource) join prices using ("hour", "zone")
    where product = 'sr' and (meter."hour", "zone") in (select "hour", "zone" from prices where product = 'nsr' and price > 0)
)
select account, sum(round(srmcp * round(greatest(0, least(ifnull(spin_max_mw, eco_max_mw) - mwh, 10 * score * default_ramp)), 3), 2))
from paid
join scores using (resource, began)
asof join offers on offers.resource = paid.resource and offers.effective_from <= paid."hour"
asof left join spin_max on spin_max.resource = paid.resource and spin_max.effective_from <= paid."hour"
left join logged on logged.resource = paid.resource and logged.began = paid.began
where logged.began is not null or "type" in ('hydro', 'nuclear', 'wind')
group by account
"""


def connect(database: Path, read_only: bool) -> duckdb.DuckDBPyConnection:
    return duckdb.connect(database, read_only=read_only).execute(
        "set enable_progress_bar = false; set timezone = 'UTC'"
    )


def load(csv: Path, database: Path) -> None:
    """Into a durable file."""
    with connect(database, read_only=False) as db:
        for file in csv.glob("*.csv"):
            db.execute(f"create table {file.stem} as select * from '{file}'")
        db.execute("checkpoint")


def query(database: Path) -> None:
    with connect(database, read_only=True) as db:
        assert db.execute(OVERPAYMENT).fetchall()


def to_parquet(database: Path, folder: Path) -> None:
    with connect(database, read_only=True) as db:
        db.execute(f"export database '{folder}' (format parquet, compression zstd)")


def sum_of_credits(export: Path) -> str:
    """Over the ledger's own Parquet export."""
    lines = f"read_parquet('{export}/lines/*/*.parquet')"
    return str(duckdb.execute(f"select sum(amount) from {lines} where resource is not null").fetchall()[0][0])
