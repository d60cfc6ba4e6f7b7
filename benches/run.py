"""Generates a market of PJM's size, runs the ledger and DuckDB on it, and prints the ratios.

It needs Linux, the duckdb package, b3sum, and about 3 GB of disk.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import duckdb

import market
import rival

ROOT = Path(__file__).resolve().parent.parent
QUIET_HOUR = "--hour=2014-01-20 08:00"
EVENT_HOUR = f"--hour=2014-01-{market.EVENT_DAYS[-1]} {market.EVENT_HOUR:02}:00"
FEED_COMMITS = 20_000
# A child's peak memory starts at its parent's, so a small process in between starts it and reports on it.
LAUNCHER = """
import json, os, sys, time
for line in sys.stdin:
    words, out = json.loads(line)
    began = time.perf_counter()
    opened = [(os.POSIX_SPAWN_OPEN, 1, out, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)]
    _, status, usage = os.wait4(os.posix_spawnp(words[0], words, os.environ, file_actions=opened), 0)
    print(json.dumps([status, time.perf_counter() - began, usage.ru_maxrss * 1024]), flush=True)
"""


class Bench:
    def __init__(self, program: Path, work: Path) -> None:
        self.program, self.work, self.out = program, work, work / "stdout"
        self.launcher = subprocess.Popen(
            [sys.executable, "-Sc", LAUNCHER], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.peak = 0

    def spawn(self, words: list[str]) -> float:
        """Seconds, for the whole process."""
        assert self.launcher.stdin and self.launcher.stdout
        print(json.dumps([words, str(self.out)]), file=self.launcher.stdin, flush=True)
        status, seconds, peak = json.loads(self.launcher.stdout.readline())
        assert status == 0, words
        if words[0] == str(self.program):
            self.peak = max(self.peak, peak)
        return float(seconds)

    def ledger(self, name: str, *words: str | Path) -> float:
        return self.spawn([str(word) for word in (self.program, "--ledger", self.work / name, "--format=json", *words)])

    def answer(self, key: str) -> str:
        """Of the last command."""
        return str(json.loads(self.out.read_text())[key])

    def typical(self, name: str, *words: str | Path, repeats: int = 15) -> float:
        return statistics.median(self.ledger(name, *words) for _ in range(repeats))

    def first_month(self, name: str, csv: Path) -> tuple[float, int, float]:
        """Seconds to ingest, bytes of log, and seconds to settle, in a new ledger."""
        shutil.rmtree(self.work / name, ignore_errors=True)
        self.ledger(name, "init")
        return self.ledger(name, "ingest", csv), size(self.work / name / "log"), self.ledger(name, "settle", *period(1))


def period(month: int) -> list[str]:
    days = market.days_of(month)
    return [f"--from={days[0]}", f"--to={days[-1]}"]


def size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.iterdir())


def timed(work: Callable[[], None]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def report(what: str, ours: float, theirs: float, target: float, unit: str = "s") -> None:
    scale, places = {"s": (1, 2), "ms": (1000, 0), "MB": (1e-6, 1)}[unit]
    figures = " | ".join(f"{figure * scale:,.{places}f} {unit}" for figure in (ours, theirs))
    print(
        f"| {what} | {figures} | {ours / theirs:.3f} | {target:g} | {'met' if ours <= target * theirs else 'MISSED'} |",
        flush=True,
    )


def one_month(bench: Bench, csv: Path) -> None:
    """Each round runs both sides, and the medians are compared."""
    database, rounds = bench.work / "duck.db", []
    for _ in range(3):
        database.unlink(missing_ok=True)
        theirs = timed(lambda: rival.load(csv, database)), timed(lambda: rival.query(database))
        ours = bench.first_month("month", csv)
        digest, credits = bench.answer("digest"), bench.answer("credits")
        rounds.append(
            (
                *theirs,
                *ours,
                bench.ledger("month", "compare", *period(1), "--against=in-force+settlement_deselect=true"),
            )
        )
    load, query, ingest, log, settle, compare = (statistics.median(column) for column in zip(*rounds))
    report("`ingest`, against DuckDB's load", ingest, load, 0.7)
    report("`settle`, against its query", settle, query, 1)
    report("`compare`", compare, query, 0.5)
    for hour, kind, target in (
        (QUIET_HOUR, "a quiet hour", 0.025),
        (EVENT_HOUR, "an event hour with a look-back", 0.15),
    ):
        bench.ledger("month", "show", "lines", hour)
        lines = [
            line
            for line in json.loads(bench.out.read_text())
            if hour == QUIET_HOUR or line["kind"] == "retroactive_refund"
        ]
        resource = next(line["resource"] for line in lines if line["resource"])
        replay, explain, query = in_turn(
            5,
            partial(bench.typical, "month", "replay", hour),
            partial(bench.typical, "month", "explain", hour, "--resource", resource),
            partial(timed, lambda: rival.query(database)),
        )
        report(f"`replay`, {kind}", replay, query, target, "ms")
        report(f"`explain`, {kind}", explain, query, target, "ms")
    rival.to_parquet(database, bench.work / "parquet")
    report("the log, against zstd Parquet", log, size(bench.work / "parquet"), 1, "MB")
    bench.ledger("month", "export", "--parquet", bench.work / "export")
    assert rival.sum_of_credits(bench.work / "export") == credits
    print(f"January's digest is {digest}, and DuckDB sums its export to the same ${credits}.", file=sys.stderr)


def in_turn(rounds: int, *sides: Callable[[], float]) -> list[float]:
    """Each side's median. They take turns, because a machine's speed drifts."""
    return [statistics.median(column) for column in zip(*([side() for side in sides] for _ in range(rounds)))]


def one_year(bench: Bench, name: str, by_resource: bool) -> None:
    """December in a ledger of eleven months, against January in an empty one."""
    january, csv = bench.work / "january", bench.work / "csv"
    order = "sorted by resource" if by_resource else "in time order"
    market.write(january, 1, by_resource)
    bench.first_month("eleven", january)
    for month in range(2, 13):
        shutil.rmtree(csv, ignore_errors=True)
        market.write(csv, month, by_resource)
        if month < 12:
            bench.ledger("eleven", "ingest", csv)
            bench.ledger("eleven", "settle", *period(month))

    def december() -> float:
        shutil.rmtree(bench.work / name, ignore_errors=True)
        shutil.copytree(bench.work / "eleven" / "log", bench.work / name / "log", copy_function=os.link)
        return bench.ledger(name, "ingest", csv) + bench.ledger(name, "settle", *period(12))

    # Writing out the new CSV files would otherwise slow the first commits.
    os.sync()
    last, first = in_turn(7, december, lambda: sum(bench.first_month("one", january)[::2]))
    report(f"{order}: `ingest` and `settle`, month 12 against month 1", last, first, 1.2)
    late_hour = QUIET_HOUR.replace("-01-", "-12-")
    last, first = in_turn(
        31, lambda: bench.ledger(name, "replay", late_hour), lambda: bench.ledger("one", "replay", QUIET_HOUR)
    )
    report(f"{order}: `replay`, month 12 against month 1", last, first, 1.2, "ms")
    for folder in (january, csv):
        shutil.rmtree(folder)


def whole_year(bench: Bench, name: str) -> None:
    files = [str(file) for file in (bench.work / name / "log").iterdir()]
    verify, b3sum = in_turn(9, lambda: bench.ledger(name, "verify"), lambda: bench.spawn(["b3sum", *files]))
    report(
        f"`verify`, a year of {size(bench.work / name / 'log') / 1e6:.0f} MB, against `b3sum`", verify, b3sum, 2, "ms"
    )
    year = [period(1)[0], period(12)[1]]
    seconds = bench.ledger(name, "resettle", *year, "--rules=in-force+settlement_deselect=true", "--reason=benchmark")
    print(
        f"Resettling the year took {seconds:.1f} s, and `verify --replay` of both runs {bench.ledger(name, 'verify', '--replay'):.1f} s.",
        file=sys.stderr,
    )


def live_feed(bench: Bench) -> None:
    """After January, a commit every five minutes."""
    feed, start = bench.work / "feed.csv", datetime(market.YEAR, 2, 1, 5, tzinfo=UTC)
    for nth in range(FEED_COMMITS):
        interval = (start + timedelta(minutes=5 * nth)).isoformat()
        feed.write_text(
            "resource,interval,dispatch_mw,dgp\n" + "".join(f"UNIT{unit:04},{interval},50,1\n" for unit in range(20))
        )
        bench.ledger("month", "ingest", feed)
    replay, query = in_turn(
        3,
        lambda: bench.typical("month", "replay", QUIET_HOUR),
        lambda: timed(lambda: rival.query(bench.work / "duck.db")),
    )
    report(f"`replay` among {FEED_COMMITS:,} commits, against DuckDB's query", replay, query, 0.025, "ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--month", action="store_true", help="only the first month, which takes two minutes")
    parser.add_argument("--csv", type=Path, help="use these files of January 2014, and do not generate that month")
    parser.add_argument("--program", type=Path, help="measure this program, and do not build one")
    parser.add_argument("--keep", type=Path, help="work in this new folder, and leave it")
    options = parser.parse_args()
    if not options.program:
        subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.program or ROOT / "target/release/ledger", options.keep or Path(scratch))
        bench.work.mkdir(exist_ok=not options.keep)
        if not options.csv:
            market.write(bench.work / "csv", 1)
        csv = options.csv or bench.work / "csv"
        print(
            f"DuckDB {duckdb.__version__}, {os.cpu_count()} cores, {size(csv) / 1e6:.0f} MB of CSV a month.",
            file=sys.stderr,
        )
        print("| what | ledger | against | ratio | target | |\n| --- | ---: | ---: | ---: | ---: | --- |")
        one_month(bench, csv)
        report("peak memory on a month", bench.peak, 512e6, 1, "MB")
        if not options.month:
            one_year(bench, "by-time", by_resource=False)
            whole_year(bench, "by-time")
            one_year(bench, "by-resource", by_resource=True)
            live_feed(bench)
            report("peak memory of every command above", bench.peak, 512e6, 1, "MB")


if __name__ == "__main__":
    main()
