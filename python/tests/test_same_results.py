"""On seeded logs, frames give what their own CSV files do, from Python and from the command line."""

import json
import random

import numpy
import pandas
import polars
import pyarrow
import pyarrow.csv
import pytest
from support import command

import skewmon

SPEC = """
skew 150ms;
enum Mode { idle, run, stop }
agent node[2] { x: real, count: real, on: bool, ping: event, mode: Mode }
property sum = always (node[0].x + node[1].x < 19.6);
property cover = always (node[0].on or node[1].on or node[0].mode == Mode::idle);
property reply = always (node[0].ping -> eventually[0, 3s] node[1].mode != Mode::stop);
property grows = forall i in 0..2: always (node[i].count >= prev(node[i].count));
"""
pytestmark = pytest.mark.filterwarnings("ignore::skewmon.SkewmonWarning")


def draw(seed):
    """A frame of both agents, with empty cells, NaN and repeated times among long runs of plain rows."""
    numbers, choose = numpy.random.default_rng(seed), random.Random(seed).choice
    rows = choose([6, 30, 30, 2500])
    steps = numbers.choice([0, 50, 100, 700], rows, p=[0.01, 0.33, 0.33, 0.33]).cumsum()
    stamps = pandas.to_datetime(steps + 1_773_489_600_000, unit="ms")
    zoned = stamps.tz_localize("UTC").tz_convert("Asia/Kolkata")
    frame = pandas.DataFrame(
        {
            "agent": pandas.Series(["node0", "node1", *numbers.choice(["node0", "node1"], rows - 2)]),
            "time": [steps * 0.001, steps / 3000, steps / 1000 + 1_773_489_600, steps, stamps, zoned][seed % 6],
            "x": numbers.uniform(0, 10, rows).astype(choose(["f4", "f8"])),
            "count": pandas.array(numbers.integers(0, 3, rows).cumsum(), choose(["Int64", "UInt16", "Float64"])),
            "on": pandas.array(numbers.random(rows) < 0.9, choose(["boolean", "Int8"])),
            "ping": pandas.array(numbers.random(rows) < 0.2, "boolean"),
            "mode": pandas.Series(numbers.choice(["idle", "run", "stop"], rows)),
        }
    )
    frame = frame.astype({name: choose(["str", "category"]) for name in ("agent", "mode")})
    for name in frame.columns[2:]:
        frame[name] = frame[name].mask((numbers.random(rows) < 2 / rows) & (frame.index > 1))
    return frame.rename(columns={"time": "time_ms"}) if seed % 6 == 3 else frame


def as_pandas(frame, path):
    frame = frame.set_index(frame.columns[-6])
    frame.to_csv(path)
    return frame


def as_polars(frame, path):
    # Here NaN is a value.
    frame = polars.from_pandas(frame, nan_to_null=False).with_columns(polars.col("x").fill_null(float("nan")))
    frame.write_csv(path)
    return polars.concat([frame[:3], frame[3:]], rechunk=False)


def as_arrow(frame, path):
    table = pyarrow.Table.from_pandas(frame, preserve_index=False)
    pyarrow.csv.write_csv(table, path)
    return pyarrow.Table.from_batches(table.to_batches(max_chunksize=1100))


def without_files(found):
    return found | {"logs": [log | {"file": None} for log in found["logs"]]}


@pytest.mark.parametrize("convert", [as_pandas, as_polars, as_arrow])
def test_frames_files_and_the_command_line_agree(convert, tmp_path):
    (tmp_path / "spec.stl").write_text(SPEC)
    spec, verdicts = skewmon.Spec(SPEC), set()
    for seed in range(24):
        frame, folder = draw(seed), tmp_path / str(seed)
        folder.mkdir()
        if seed // 6 % 2:
            files = folder / "all.csv"
            frames = convert(frame, files)
        else:
            groups, files = frame.groupby("agent", observed=True), folder
            frames = {agent: convert(own.drop(columns="agent"), folder / f"{agent}.csv") for agent, own in groups}
        # The approximation has no budget, so its answer on the long logs does not depend on the machine.
        mode = "approximate" if len(frame) > 100 else "exact"
        from_frames, from_files = (spec.check(logs, margin=True, mode=mode) for logs in (frames, files))
        printed = command("check", tmp_path / "spec.stl", files, "--margin", "--mode", mode, "--format", "json")

        assert from_files.to_dict() == json.loads(printed.stdout), seed
        assert without_files(from_frames.to_dict()) == without_files(from_files.to_dict()), seed
        assert from_frames.exit_code == printed.returncode, seed
        assert len(from_frames.warnings) == len(from_files.warnings), seed
        for formula in ("node[0].x + node[1].count > 0", "node[1].on and node[0].mode == Mode::run", "node[0].ping"):
            assert spec.robustness(frames, formula) == spec.robustness(files, formula), seed
        verdicts |= {result.verdict for result in from_frames.values()}
    assert verdicts >= {"true", "false", "inconclusive"}
