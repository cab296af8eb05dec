"""Checks a folder of runs on Dask's distributed scheduler, and gathers one table of verdicts and margins.

Each folder within RUNS has the logs of one run. A run that cannot be read gets a row with its error, and does
not stop the rest. It needs the packages `dask[distributed]` and `pandas`.
"""

import argparse
import sys
import warnings
from pathlib import Path

import pandas
from distributed import Client

import skewmon

COLUMNS = ["run", "property", "verdict", "as_logged", "lowest", "highest", "note"]


def check_run(run: Path, spec: skewmon.Spec) -> skewmon.Results:
    """Runs on a worker, which gets the spec and gives the results as pickles."""
    # The results have the warnings too, and the worker's own output may be on another machine.
    warnings.simplefilter("ignore", skewmon.LogWarning)
    return spec.check(run, margin=True)


def check_fleet(client: Client, spec: skewmon.Spec, folder: Path) -> pandas.DataFrame:
    """A row for each property of each run, with its verdict and its margin. The workers must see `folder` too."""
    runs = sorted(run for run in folder.resolve().iterdir() if run.is_dir())
    rows: list[dict[str, object]] = []
    for run, future in zip(runs, client.map(check_run, runs, spec=spec, pure=False), strict=True):
        try:
            results: skewmon.Results = future.result()
        except skewmon.LogError as error:
            rows.append({"run": run.name, "verdict": "error", "note": str(error)})
            continue
        for name, result in results.items():
            margin = {key: getattr(result.margin, key) for key in ("as_logged", "lowest", "highest")}
            note = "\n".join(results.warnings)
            rows.append({"run": run.name, "property": name, "verdict": str(result.verdict), **margin, "note": note})
    return pandas.DataFrame(rows, columns=COLUMNS)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", type=Path, metavar="SPEC")
    parser.add_argument("runs", type=Path, metavar="RUNS")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a running scheduler, in place of local processes")
    parser.add_argument("--processes", type=int, help="how many local processes to start; by default, one a core")
    arguments = parser.parse_args()

    spec = skewmon.Spec.load(arguments.spec)
    local = {"n_workers": arguments.processes, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with Client(arguments.scheduler) if arguments.scheduler else Client(**local) as client:
        table = check_fleet(client, spec, arguments.runs)
    table.to_csv(sys.stdout, index=False)
    return 0 if len(table) > 0 and (table["verdict"] == "true").all() else 1


if __name__ == "__main__":
    sys.exit(main())
