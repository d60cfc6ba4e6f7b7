"""Has DuckDB read the demo's Parquet export, and compares its sums with the ledger's.

Usage: parquet.py PROGRAM
"""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from decimal import Decimal

import duckdb


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:

        def ledger(*words: str) -> str:
            return subprocess.check_output([program, "--ledger=demo", "--format=json", *words], cwd=folder, text=True)

        ledger("demo", "demo", "--days=4")
        ledger("export", "--parquet=out")
        for table in ("lines", "adjustments"):
            ours: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
            for row in json.loads(ledger("show", table)):
                ours[row["hour"][:10], row["account"]] += Decimal(row["amount"])
            sums = duckdb.execute(
                f"select day::text, account, sum(amount) from '{folder}/out/{table}/*/*.parquet' group by all"
            )
            assert ours and ours == {(day, account): amount for day, account, amount in sums.fetchall()}, table
    print("DuckDB's sums equal the ledger's.")


if __name__ == "__main__":
    main(sys.argv[1])
