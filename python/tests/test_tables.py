"""Each library's columns are read as the cells that they stand for."""

import array
import datetime
import decimal
import enum
import math

import numpy
import pandas
import polars
import pyarrow
import pytest
from support import SWAP, TANKS, python

import skewmon

ONE = skewmon.Spec("skew 0; agent a { x: real } property p = always (a.x > 0);")
FLAG = skewmon.Spec("skew 0; agent a { x: bool } property p = always a.x;")
MODE = skewmon.Spec("skew 0; enum M { idle, run = 3 } agent a { x: M } property p = always (a.x == M::run);")
NOON = 1_773_489_600
INF = math.inf


def read(logs, spec=ONE, **options):
    """The time and the value of each change of `x`."""
    return [tuple(row) for row in spec.robustness(logs, "p", **options)]


def values(column, spec=ONE):
    return read({"time": range(3), "x": column}, spec)


def times(column, **options):
    return [time for time, _ in read({"time": column, "x": [1, 2, 3]}, **options)]


def refusal(logs, spec=ONE, **options):
    with pytest.raises(skewmon.LogError) as raised:
        spec.check(logs, **options)
    return str(raised.value)


def unaligned(numbers):
    return numpy.frombuffer(b"\0" + numpy.array(numbers, float).tobytes(), offset=1)


WHOLE = [1, 2, 3]


@pytest.mark.parametrize(
    "column",
    [
        *(numpy.array(WHOLE, kind) for kind in "f2 f4 f8 g i1 i2 i4 i8 u1 u2 u4 u8 >f8 >i2 O U3 S3 T".split()),
        numpy.array([3.0, 2.0, 1.0])[::-1],
        numpy.array([[1.0, 9], [2, 9], [3, 9]])[:, 0],
        unaligned(WHOLE),
        numpy.ma.array(WHOLE),
        *(array.array(kind, WHOLE) for kind in "dfbHlq"),
        memoryview(array.array("d", [1, 9, 2, 9, 3]))[::2],
        (1, 2.0, "3"),
        [numpy.float32(1), numpy.int8(2), decimal.Decimal("3.000")],
        list(pyarrow.array(WHOLE)),
        range(1, 4),
        *(pandas.Series(WHOLE, dtype=kind) for kind in ["Int8", "Float32", "category", "object", "int64[pyarrow]"]),
        pandas.Series(WHOLE, dtype="Sparse[float]"),
        pandas.array(WHOLE, "UInt64"),
        pandas.Index(WHOLE),
        *(polars.Series(WHOLE).cast(kind) for kind in [polars.UInt8, polars.Int128, polars.Decimal(9, 3), str]),
        polars.Series(WHOLE, dtype=polars.Object),
        pyarrow.array([0, 1, 2, 3, 4])[1:4],
        pyarrow.chunked_array([[1.0], [], [2.0, 3.0]]),
        pyarrow.array(WHOLE).dictionary_encode(),
        pyarrow.array([decimal.Decimal(n) for n in WHOLE], pyarrow.decimal256(40, 2)),
    ],
    ids=lambda column: f"{type(column).__name__} {getattr(column, 'dtype', '')}",
)
def test_numbers_of_any_type_and_layout(column):
    assert values(column) == [(0, 1), (1, 2), (2, 3)]


def test_a_generator_is_a_column():
    assert values(n for n in WHOLE) == [(0, 1), (1, 2), (2, 3)]


@pytest.mark.parametrize("make", [numpy.array, pandas.Series, polars.Series, pyarrow.array, list])
def test_a_float32_is_its_shortest_decimal(make):
    tenths = numpy.array([0.1, 0.8, 1000.3], "f4")
    assert read({"time": make(tenths), "x": make(tenths)}) == [(0.1, 0.1), (0.8, 0.8), (1000.3, 1000.3)]


def test_whole_numbers_of_any_size():
    assert values(numpy.array([1, 2**63, 2**64 - 1], "u8")) == [(0, 1), (1, 2.0**63), (2, 2.0**64)]
    assert values([1, 10**30, -(10**30)]) == [(0, 1), (1, 1e30), (2, -1e30)]
    assert "is too large for a real" in refusal({"time": [0], "x": [10**5000]})
    assert "too large to be seconds" in refusal({"time": [2**62], "x": [1]})


@pytest.mark.parametrize(
    "column",
    [
        [1, None, 3],
        [1, pandas.NA, 3],
        numpy.ma.array([1, 2, 3], mask=[0, 1, 0]),
        *(pandas.Series([1, None, 3], dtype=kind) for kind in ["f8", "f4", "Int64", "category", "double[pyarrow]"]),
        pandas.Series([1, math.nan, 3], dtype=object),
        pandas.Series(["1", None, "3"]),
        pandas.Series(["1", None, "3"], dtype="string[python]"),
        polars.Series([1, None, 3]),
        pyarrow.array([9, 1, None, 3])[1:],
        pyarrow.DictionaryArray.from_arrays([0, 1, 2], [1, None, 3]),
    ],
)
def test_a_null_or_a_nan_of_pandas_keeps_the_value(column):
    with pytest.warns(skewmon.LogWarning, match="row 2: 1 empty cell"):
        assert values(column) == [(0, 1), (2, 3)]


@pytest.mark.parametrize("make", [list, numpy.array, polars.Series, pyarrow.array])
def test_any_other_nan_is_a_value(make):
    with pytest.warns(skewmon.LogWarning, match="row 2: 1 .*NaN"):
        assert values(make([1.0, math.nan, 3.0])) == [(0, 1), (1, -INF), (2, 3)]


@pytest.mark.parametrize(
    "column",
    [
        [True, False, numpy.True_],
        ["on", "off", "on"],
        numpy.array([1, 0, 1], bool),
        numpy.array([2, 0, 255], "u1").view(bool),
        numpy.array([1.0, 0.0, 1.0]),
        pandas.Series([True, False, True], dtype="boolean"),
        polars.Series([True, False, True]),
        pyarrow.array([False] * 11 + [True, False, True])[11:],
    ],
)
def test_booleans(column):
    assert values(column, FLAG) == [(0, INF), (1, -INF), (2, INF)]


WORDS = ["run", "idle", "RUN"]
Mode = enum.Enum("Mode", "run idle")


@pytest.mark.parametrize(
    "column",
    [
        WORDS,
        [Mode.run, Mode.idle, 3],
        numpy.array(WORDS),
        *(pandas.Series(WORDS, dtype=kind) for kind in ["category", "object", "str", "string[python]"]),
        *(polars.Series(WORDS, dtype=kind) for kind in [polars.String, polars.Categorical, polars.Enum(WORDS)]),
        *(pyarrow.array(WORDS, kind) for kind in ["string", "large_string", "string_view", "binary"]),
        # Each chunk has a dictionary of its own.
        pyarrow.chunked_array([pyarrow.array(part).dictionary_encode() for part in (WORDS[:1], WORDS[1:])]),
    ],
)
def test_enums(column):
    assert values(column, MODE) == [(0, INF), (1, -INF), (2, INF)]


STAMPS = pandas.to_datetime(["2026-03-14 12:00:00", "2026-03-14 12:00:01", "2026-03-14 12:01:00"])
BERLIN = STAMPS.tz_localize("UTC").tz_convert("Europe/Berlin")


@pytest.mark.parametrize(
    "column",
    [
        *(STAMPS.as_unit(unit) for unit in ["s", "ms", "us", "ns"]),
        STAMPS.to_numpy().astype(">M8[500ms]"),
        STAMPS.to_period("s"),
        list(STAMPS.to_pydatetime()),
        list(STAMPS.astype(str)),
        BERLIN,
        list(BERLIN),
        pandas.Series(BERLIN).astype("category"),
        polars.Series(pandas.Series(BERLIN)),
        pyarrow.array(BERLIN),
        numpy.array([0, 1, 60]) + NOON,
    ],
)
def test_dates(column):
    assert times(column) == [NOON, NOON + 1, NOON + 60]


STEPS = [datetime.timedelta(seconds=seconds) for seconds in (-1, 0.1, 90_000)]


@pytest.mark.parametrize("make", [list, pandas.Series, pandas.TimedeltaIndex, polars.Series, pyarrow.array])
def test_durations(make):
    assert times(make(STEPS)) == [-1, 0.1, 90_000]


def test_units_of_numpy_that_arrow_lacks():
    assert times(numpy.array([0, 1, 2], "m8[m]")) == [0, 60, 120]
    assert times(numpy.array(["1970", "1971", "1972"], "M8[Y]")) == [0, 365 * 86_400, 730 * 86_400]
    assert "`0 months` is not a time" in refusal({"time": numpy.array([0], "m8[M]"), "x": [1]})


def test_a_date_and_a_time_of_day_make_one_time():
    columns = {"date": [datetime.date(2026, 3, 14)] * 2, "time": [datetime.time(12), datetime.time(13)], "x": [1, 2]}
    for make in (dict, pandas.DataFrame, polars.DataFrame, pyarrow.table):
        assert read(make(columns)) == [(NOON, 1), (NOON + 3600, 2)]


def test_a_float_time_is_its_shortest_decimal_and_a_timestamp_is_exact():
    ends = [(0.1 + 0.2, "0.3"), (1773489600.1, "1773489600.1"), (pandas.Timestamp(NOON * 10**9 + 1), ".000000001")]
    for time, written in ends:
        assert f'{written},"absent"' in ONE.check(pandas.DataFrame({"time": [time], "x": [1]})).to_json()


def test_dates_with_and_without_a_zone_are_not_compared_unless_told_how():
    frames = {"tank0": pandas.DataFrame({"level": 9}, BERLIN), "tank1": pandas.DataFrame({"level": 9}, STAMPS)}
    spec = skewmon.Spec(TANKS)
    assert "time_zone=" in refusal(frames, spec)
    assert spec.check(frames, time_zone=datetime.timezone.utc).to_dict()["start"] == NOON
    assert times(STAMPS, time_zone="Europe/Berlin")[0] == NOON - 3600


def test_the_hour_that_comes_twice_is_no_trouble_with_a_zone():
    index = pandas.date_range("2026-10-25 00:30", periods=3, freq="30min", tz="UTC").tz_convert("Europe/Berlin")
    assert numpy.diff(times(index)).tolist() == [1800, 1800]


def test_an_index_is_the_time_unless_a_column_surely_is():
    def start(index, **columns):
        return read(pandas.DataFrame({"x": WHOLE, **columns}, index))[0][0]

    assert start(STAMPS) == start(STAMPS.rename("when")) == start(STAMPS, t=WHOLE, date=STAMPS.date) == NOON
    assert start(STAMPS, time=WHOLE) == start([0.5, 1.5, 2.5], t=WHOLE) == start([7, 8, 9], time=WHOLE) == 1
    assert start([0.5, 1.5, 2.5]) == start(pandas.Index([500, 600, 700], name="time_ms")) == 0.5
    assert start(pandas.TimedeltaIndex(STEPS)) == -1
    assert start(pandas.Index(WHOLE, name="time"), time=WHOLE) == 1
    assert read(pandas.Series(WHOLE, STAMPS, name="x"))[0] == (NOON, 1)
    assert read(pyarrow.table(pandas.DataFrame({"x": WHOLE}, STAMPS)))[0] == (NOON, 1)
    assert read(pandas.DataFrame({"x": WHOLE, "own": WHOLE}, STAMPS), time_column="own")[0] == (1, 1)
    assert "no time column" in refusal(pandas.DataFrame({"x": WHOLE}))
    both = pandas.DataFrame({"x": WHOLE, "time": WHOLE}, STAMPS.rename("time"))
    assert "both `time` and `time` may hold the time" in refusal(both)


def test_series_in_a_dict_are_aligned_by_their_indexes():
    assert read({"time": pandas.Series([0, 1], [5, 6]), "x": pandas.Series([20, 10], [6, 5])}) == [(0, 10), (1, 20)]


def test_all_ways_to_say_whose_rows_they_are(tmp_path):
    spec = skewmon.Spec(TANKS)
    frame = pandas.concat({agent: pandas.DataFrame(rows) for agent, rows in SWAP.items()}, names=["agent", None])
    flat = frame.reset_index("agent")
    for agent, rows in SWAP.items():
        pandas.DataFrame(rows).to_csv(tmp_path / f"{agent}.csv", index=False)
    halves = [pandas.DataFrame(SWAP["tank1"]).iloc[[row]] for row in (1, 0)]
    for logs in [
        frame,
        flat,
        flat.set_index(["time", "agent"]),
        flat.to_dict("list"),
        flat.astype(str).to_dict("list"),
        flat.to_records(index=False),
        dict(list(flat.groupby("agent"))),
        [polars.from_pandas(own) for _, own in flat.groupby("agent")],
        pyarrow.table(flat).to_reader(),
        pyarrow.record_batch(flat),
        tmp_path,
        [str(tmp_path / "tank0.csv"), tmp_path / "tank1.csv"],
        {"tank[0]": str(tmp_path / "tank0.csv"), "TANK_1": halves},
        {agent: [str(tmp_path / f"{agent}.csv")] for agent in SWAP},
        {agent: pandas.DataFrame(rows).set_index("time")["level"] for agent, rows in SWAP.items()},
    ]:
        assert dict(spec.check(logs)) == dict(spec.check(SWAP))


def test_names_that_are_nested_repeated_or_not_text():
    nested = {"time": [0], "pose": [{"x": 4.0}]}
    levels = pandas.DataFrame([[0, 4]], columns=pandas.MultiIndex.from_tuples([("time", ""), ("pose", "x")]))
    for table in (polars.DataFrame(nested), pyarrow.table(nested), levels):
        assert read(table, columns={"a.x": "pose.x"}) == [(0, 4)]
    assert read(pandas.DataFrame([[0, 4]]), time_column=0, columns={"a.x": 1}) == [(0, 4)]
    twice = pandas.DataFrame([[0, 4, 5]], columns=["time", "x", "x"])
    assert 'columns={"a.x": "#2"}' in refusal(twice)
    assert read(twice, columns={"a.x": "#3"}) == [(0, 5)]


def test_a_null_structure_has_empty_fields():
    pose = pyarrow.StructArray.from_arrays(
        [pyarrow.array([9, 1, 2, 3])], ["x"], mask=pyarrow.array([0, 0, 1, 0], "int8").cast("bool")
    )
    with pytest.warns(skewmon.LogWarning, match="row 2: 1 empty cell"):
        assert read({"time": range(3), "a": pose[1:]}) == [(0, 1), (2, 3)]


@pytest.mark.parametrize(
    "column",
    [
        numpy.ones((2, 2)),
        numpy.ones(2, complex),
        polars.Series([[1], [2]]),
        polars.Series([[1], [2]], dtype=polars.List(polars.Int128)),
        pyarrow.array(numpy.ones(2, "f2")),
        pyarrow.array(pandas.period_range("2026", periods=2, freq="D")),
        pyarrow.array([b"\xff", b"a"]).view("string"),
        pyarrow.DictionaryArray.from_arrays([0, 7], [1.0], safe=False),
    ],
    ids=lambda column: type(column).__name__,
)
def test_a_column_that_cannot_be_read_matters_only_if_it_is_in_use(column):
    assert read({"time": [0, 1], "x": [1, 2], "other": column}) == [(0, 1), (1, 2)]
    message = refusal({"time": [0, 1], "x": column})
    assert message.startswith("<table>: in column `x`: it holds ") and message.endswith(", which are not read")


@pytest.mark.parametrize(
    "logs, message",
    [
        ({}, "there is no log for `a`"),
        ([], "there is no log for `a`"),
        (pandas.DataFrame(), "<table>: no time column"),
        (polars.DataFrame(), "<table>: no time column"),
        (pandas.DataFrame({"x": []}, pandas.DatetimeIndex([])), "<table>: the log has no rows"),
        ({"time": numpy.array([]), "x": []}, "<table>: the log has no rows"),
        (polars.DataFrame(schema={"time": float, "x": float}), "<table>: the log has no rows"),
        ({"time": pyarrow.chunked_array([], "f8"), "x": pyarrow.array([], "string")}, "<table>: the log has no rows"),
        ({"a": {"time": [0, 1], "x": [1]}}, "<table of a>: the column `x` has 1 cell, but `time` has 2"),
        ({"b": {"time": [0], "x": [1]}}, "logs={AGENT: …}: the spec has no agent `b`"),
        (
            pandas.DataFrame({"x": [1, 2]}, pandas.to_datetime(["2026-03-14", None])),
            "<table>, row 2: the row has no time",
        ),
        ({"time": [0, math.inf], "x": [1, 2]}, "<table>, row 2: `inf` is not a time"),
        ({"time": numpy.array([0, 10**12], "M8[s]"), "x": [1, 2]}, "<table>, row 2: the time `1000000000000s` is"),
        ({"time": [0], "x": [True]}, "<table>, row 1: in column `x`: `true` is not a number"),
        ({"time": [0], "x": [[1]]}, "<table>, row 1: in column `x`: `[1]` is not a number"),
        ({"time": [0], "x": ["\ud800"]}, "<table>, row 1: in column `x`: `\ufffd"),
        (polars.DataFrame({"time": [0], "x": [None]}), "<table>: `a.x` has no value in any row"),
        ("no-such.csv", "no-such.csv: no such file or folder"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_bad_logs_are_refused_with_the_place_and_the_cause(logs, message):
    assert refusal(logs).startswith(message)


@pytest.mark.parametrize(
    "logs, message",
    [
        (None, "a log is of the type NoneType"),
        (numpy.ones((2, 2)), "a log is of the type ndarray"),
        (polars.LazyFrame(), "call its `collect` first"),
        ({"time": [0], "x": 1}, "the column `x` is of the type int"),
        ({"time": [0], "x": {1}}, "the column `x` is of the type set"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_what_is_no_log_is_a_type_error(logs, message):
    with pytest.raises(TypeError, match=message):
        ONE.check(logs)


def test_time_goes_back_only_with_sort():
    rows = {"time": numpy.array([0.0, 2.0, 1.0]), "x": numpy.array([1.0, 3.0, 2.0])}
    assert "row 3: time goes back from 2 to 1\n  help: if the rows are only out of order, pass sort=True" in refusal(
        rows
    )
    assert read(rows, sort=True) == [(0, 1), (1, 2), (2, 3)]


def test_a_cell_may_run_a_check_or_raise():
    class Nested:
        def __str__(self):
            return str(read({"time": [0], "x": [2]})[0][1])

    class Broken:
        def __str__(self):
            raise ZeroDivisionError

    assert values([1, Nested(), 3]) == [(0, 1), (1, 2), (2, 3)]
    with pytest.raises(ZeroDivisionError):
        values([1, Broken(), 3])


def test_results_do_not_change_with_the_arrays(tmp_path):
    table = {"time": numpy.arange(3.0), "x": numpy.ones(3)}
    results = ONE.check(table, margin=True, report=tmp_path / "before.html")
    table["x"].resize(10_000)
    table["x"][:] = -1
    results.report(tmp_path / "after.html")
    assert (tmp_path / "after.html").read_text() == (tmp_path / "before.html").read_text()


def test_no_data_frame_library_is_imported_and_pandas_needs_no_arrow():
    code = f"""
import sys, skewmon
spec, swap = skewmon.Spec({TANKS!r}), {SWAP!r}
print(spec.check(swap)["supply"].verdict, *{{"numpy", "pandas", "polars", "pyarrow"}} & set(sys.modules))
sys.modules["pyarrow"] = None
import pandas, polars
for library in (pandas, polars):
    frames = {{agent: library.DataFrame(rows | {{"agent": [agent] * 2}}) for agent, rows in swap.items()}}
    print(spec.check(frames)["supply"].verdict)
"""
    assert python("-c", code).stdout == "inconclusive\n" * 3
