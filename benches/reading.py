"""Times a whole `skewmon check` of one file for all agents, beside Polars reading the same file.

Usage: reading.py BINARY [ROWS]. It needs the package `polars`. Both may use every core.
"""

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars
from timing import best_times

AGENTS = 4
FIRST_DAY = datetime(2026, 3, 14, tzinfo=UTC)

Row = tuple[str, int, list[str]]


def rows(count: int, signals: Sequence[str]) -> Iterator[Row]:
    """The agent, the milliseconds and the values of each row. Agents sample at 20 Hz, in no fixed order."""
    numbers = random.Random(1)
    for tick in range(count // AGENTS):
        for agent in numbers.sample(range(AGENTS), AGENTS):
            yield f"unit{agent}", 50 * tick, [f"{numbers.uniform(6, 14):.3f}" for _ in signals]


def seconds(millis: int) -> str:
    return f"{millis // 1000}.{millis % 1000:03d}"


def date(millis: int) -> str:
    return (FIRST_DAY + timedelta(milliseconds=millis)).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def write(folder: Path, count: int, signals: Sequence[str]) -> None:
    """Writes a spec that reads every signal and holds, and the same rows in each form."""
    fields = ", ".join(f"{signal}: real" for signal in signals)
    properties = "".join(
        f"property {signal}_kept = always (sum(i in 0..{AGENTS}: unit[i].{signal}) > 22);\n" for signal in signals
    )
    (folder / "spec.stl").write_text(f"skew 400ms;\nagent unit[{AGENTS}] {{ {fields} }}\n{properties}")
    header = ",".join(["agent", "time", *signals]) + "\n"
    with (
        open(folder / "numbers.csv", "w") as numbers,
        open(folder / "dates.csv", "w") as dates,
        open(folder / "lines.jsonl", "w") as lines,
    ):
        numbers.write(header)
        dates.write(header)
        for agent, millis, values in rows(count, signals):
            numbers.write(",".join([agent, seconds(millis), *values]) + "\n")
            dates.write(",".join([agent, date(millis), *values]) + "\n")
            keys = "".join(f', "{signal}": {value}' for signal, value in zip(signals, values, strict=True))
            lines.write(f'{{"agent": "{agent}", "time": {seconds(millis)}{keys}}}\n')


def compare(binary: str, folder: Path, count: int, signals: Sequence[str]) -> None:
    write(folder, count, signals)
    spec, numbers, dates, lines = (folder / name for name in ("spec.stl", "numbers.csv", "dates.csv", "lines.jsonl"))

    def check(log: Path) -> None:
        subprocess.run([binary, "check", spec, log], check=True, stdout=subprocess.DEVNULL)

    def watch(log: Path) -> None:
        with open(log) as text:
            subprocess.run([binary, "watch", spec], check=True, stdin=text, stdout=subprocess.DEVNULL)

    best = best_times(
        {
            "check CSV": lambda: check(numbers),
            "Polars CSV": lambda: polars.read_csv(numbers),
            "check JSON Lines": lambda: check(lines),
            "Polars JSON Lines": lambda: polars.read_ndjson(lines),
            "check dates": lambda: check(dates),
            "watch CSV": lambda: watch(numbers),
            "watch JSON Lines": lambda: watch(lines),
        }
    )
    print(f"{count} rows of {AGENTS} agents with {', '.join(signals)}")
    for form in ("CSV", "JSON Lines"):
        ours, theirs, rate = best[f"check {form}"], best[f"Polars {form}"], count / best[f"watch {form}"] / 1e6
        print(f"  {form}: check {ours * 1e3:.0f} ms, Polars {theirs * 1e3:.0f} ms, ratio {ours / theirs:.2f};", end="")
        print(f" watch {rate:.1f} million rows a second")
    print(
        f"  ISO dates: check {best['check dates'] * 1e3:.0f} ms, {best['check dates'] / best['check CSV']:.2f} of CSV"
    )


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    count = int(sys.argv[2]) if len(sys.argv) == 3 else 2_000_000
    for signals in (["level"], ["x", "y", "z"]):
        with tempfile.TemporaryDirectory() as folder:
            compare(sys.argv[1], Path(folder), count, signals)


if __name__ == "__main__":
    main()
