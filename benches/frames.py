"""Times the Python package on long frames and on short arrays, beside RTAMT.

Usage: frames.py [ROWS]. It needs a release build of the package, and `numpy`, `pandas`, `polars` and `rtamt`.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy
import pandas
import polars
import rtamt
from timing import best_times

import skewmon
from skewmon._logs import sources

SPECS = Path(__file__).parent / "specs"
# RTAMT gets this many rows of a long workload, since a million take it minutes.
RTAMT_ROWS = 20_000
SHORT_ROWS = 100
SHORT_CALLS = 200

# The columns of each agent.
Logs = dict[str, dict[str, Any]]


def tanks(rows: int) -> Logs:
    numbers = numpy.random.default_rng(1)
    return {f"tank{i}": {"time": numpy.arange(rows) * 0.05, "level": numbers.uniform(6, 14, rows)} for i in range(4)}


def drones(rows: int) -> Logs:
    """Four drones that hover around the corners of a square."""
    numbers = numpy.random.default_rng(1)
    return {
        f"drone{i}": {"time": numpy.arange(rows) * 0.05}
        | {axis: centre + numbers.uniform(-1, 1, rows) for axis, centre in zip("xyz", corner, strict=True)}
        for i, corner in enumerate([(0, 0, 5), (0, 9, 5), (9, 0, 5), (9, 9, 5)])
    }


def handover(rows: int) -> Logs:
    """Two flags that are each down for 0.4 s in every 2 s, in turns."""
    edges, is_up = numpy.arange(rows), numpy.arange(rows) % 2 == 0
    times = edges // 2 * 2.0 + edges % 2 * 1.6
    flags = {"a": numpy.where(edges < rows - 1, is_up, True), "b": is_up}
    return {"a": {"time": times, "p": flags["a"]}, "b": {"time": numpy.where(edges > 0, times - 1, 0), "p": flags["b"]}}


def as_pandas(logs: Logs) -> dict[str, pandas.DataFrame]:
    """Frames with an index of timestamps in a zone."""
    frames = {agent: pandas.DataFrame(columns) for agent, columns in logs.items()}
    for frame in frames.values():
        nanos = (frame.pop("time").to_numpy() * 1e9).round().astype("int64")
        frame.index = pandas.to_datetime(nanos + 1_773_489_600 * 10**9, utc=True).tz_convert("Europe/Berlin")
    return frames


def as_one_frame(logs: Logs) -> polars.DataFrame:
    """All agents' rows in order of time, with a column for the agent."""
    names = polars.Enum(list(logs))
    frames = [polars.DataFrame(columns).with_columns(agent=polars.lit(name, names)) for name, columns in logs.items()]
    return polars.concat(frames).sort("time")


def rtamt_job(formula: str, signals: dict[str, Any]) -> Callable[[], float]:
    """RTAMT's quickest monitor, the one for discrete time, on signals that are already lists on one axis."""
    peer = rtamt.StlDiscreteTimeOfflineSpecification()
    for name in signals:
        peer.declare_var(name, "float")
    peer.spec = formula
    peer.parse()
    lists = {name: values.tolist() for name, values in signals.items()}
    lists["time"] = list(range(len(next(iter(lists.values())))))
    return lambda: float(peer.evaluate(lists)[0][1])


def compare_long(name: str, logs: Logs) -> None:
    spec = skewmon.Spec.load(SPECS / f"{name}.stl")
    forms: dict[str, object] = {
        "NumPy": logs,
        "pandas": as_pandas(logs),
        "Polars": {agent: polars.DataFrame(columns) for agent, columns in logs.items()},
        "one frame": as_one_frame(logs),
    }

    def check(form: object) -> None:
        spec.check(form).assert_true()

    def copy() -> object:
        return [values.copy() for columns in logs.values() for values in columns.values()]

    runner = min(spec._core.time_runner(sources(logs, spec._core), {}) for _ in range(10))
    best = best_times({"copy": copy} | {label: partial(check, form) for label, form in forms.items()})
    allowed = 2 * runner + best["copy"]
    print(f"{name}: runner {runner * 1e3:.1f} ms, copy {best['copy'] * 1e3:.1f} ms")
    for label in forms:
        print(f"  {label}: {best[label] * 1e3:.1f} ms, {best[label] / allowed:.2f} of twice the runner and a copy")


def compare_margins(rows: int) -> None:
    spec, logs = skewmon.Spec.load(SPECS / "tanks.stl"), tanks(rows)
    levels = {agent: columns["level"][:RTAMT_ROWS] for agent, columns in logs.items()}
    peer = rtamt_job(f"always ({' + '.join(levels)} > 22)", levels)
    best = best_times({"own": lambda: spec.check(logs, skew=0, margin=True).assert_true(), "peer": peer})
    own, theirs = best["own"] / rows, best["peer"] / min(rows, RTAMT_ROWS)
    print(f"margin of tanks at skew 0: {own * 1e9:.1f} ns a row, RTAMT {theirs * 1e9:.0f} ns, ratio {theirs / own:.0f}")


def compare_short(formula: str, signals: str) -> None:
    """A step of a falsification loop: from arrays to the margin as a float."""
    numbers = numpy.random.default_rng(1)
    values = {name: numbers.uniform(0, 10, SHORT_ROWS) for name in signals}
    fields = ", ".join(f"{name}: real" for name in signals)
    spec = skewmon.Spec(f"skew 0; agent plant {{ {fields} }} property p = {formula.replace('5]', '5s]')};")
    table, peer = {"time": numpy.arange(SHORT_ROWS) * 1.0, **values}, rtamt_job(formula, values)

    def own() -> float:
        margin = spec.check(table, margin=True)["p"].margin
        assert margin is not None
        return margin.as_logged

    def repeated(job: Callable[[], object]) -> Callable[[], object]:
        return lambda: [job() for _ in range(SHORT_CALLS)]

    assert own() == peer()
    jobs = {"check": repeated(lambda: spec.check(table, margin=True)), "read": repeated(own), "peer": repeated(peer)}
    check, read, theirs = (seconds / SHORT_CALLS * 1e6 for seconds in best_times(jobs, time.process_time).values())
    print(f"{formula}: check {check:.1f} us, with reading the margin {read:.1f} us, RTAMT {theirs:.0f} us")


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    for workload in (tanks, drones, handover):
        compare_long(workload.__name__, workload(rows))
    compare_margins(rows)
    compare_short("always (x < 12)", "x")
    compare_short("always (x > 8 -> eventually[0, 5] y > 1)", "xy")


if __name__ == "__main__":
    main()
