"""Specs, keywords and results."""

import copy
import datetime
import json
import math
import pickle
import re
import xml.etree.ElementTree

import numpy
import pandas
import polars
import pytest
from support import HANDOVER, SWAP, TANKS, command

import skewmon
from skewmon import _options

SPEC = skewmon.Spec(TANKS)
REPLY = skewmon.Spec(
    "skew 0; agent a { ask: bool, reply: bool } property served = always (ask -> eventually[0, 5s] reply);"
)


def test_a_spec_tells_what_it_has():
    assert (SPEC.properties, SPEC.agents) == (["supply", "bounded"], ["tank[0]", "tank[1]"])
    assert (SPEC.params, SPEC.text, repr(SPEC)) == ({"floor": 10}, TANKS, "<Spec: supply, bounded>")
    assert {SPEC, skewmon.Spec(TANKS), REPLY} == {SPEC, REPLY}


def test_errors_and_lints_are_those_of_the_command_line(tmp_path):
    path = tmp_path / "spec.stl"
    path.write_text("skew 1s; agent a { x: real }\nproperty p = always a.y > 0;")
    with pytest.raises(skewmon.SpecError, match="spec.stl:2:23") as raised:
        skewmon.Spec.load(path)
    assert str(raised.value) in command("check", path, "log.csv").stderr
    with pytest.raises(skewmon.SpecError, match="none.stl: .*no such file"):
        skewmon.Spec.load(tmp_path / "none.stl")
    with pytest.raises(TypeError, match="`Spec.load` takes a path"):
        skewmon.Spec(path)
    with pytest.warns(skewmon.SpecWarning, match="`spare` is never used") as caught:
        skewmon.Spec(TANKS + "param spare = 1;")
    assert caught[0].filename == __file__


def test_the_deepest_spec_is_an_error_and_no_crash():
    with pytest.raises(skewmon.SpecError, match="nesting_too_deep"):
        skewmon.Spec("agent a { p: bool } property f = " + "not (" * 100_000 + "p" + ")" * 100_000 + ";")


def test_a_result_has_all_that_the_json_does():
    results = SPEC.check(SWAP, margin=True)
    supply = results["supply"]
    assert list(results) == ["supply", "bounded"] and "other" not in results
    assert supply.verdict == "inconclusive" and supply.verdict is skewmon.Verdict.INCONCLUSIVE
    assert (supply.name, supply.as_logged, supply.decided_by, supply.reason) == ("supply", True, "witness", None)
    assert supply.violations == [skewmon.Violation(0.9, 1.1, False)]
    assert [(move.agent, move.row, move.logged) for move in supply.race] == [("tank[0]", 2, 1), ("tank[1]", 2, 1)]
    assert supply.race[0].retimed < supply.race[1].retimed and results["bounded"].race == []
    margin = supply.margin
    assert (margin.as_logged, margin.lowest, margin.highest, margin.exact) == (1, -6, 1, True)
    assert margin.closest_as_logged == skewmon.Closest(0, ())
    assert SPEC.check(SWAP)["supply"].margin is None
    assert json.dumps(supply.verdict) == '"inconclusive"' and f"{supply.verdict}" == "inconclusive"
    assert repr(results) == "<Results: supply inconclusive, bounded true>"
    assert repr(supply) == "<Result: supply inconclusive, true as logged, margin 1 as logged and -6 at worst>"
    assert REPLY.check({"time": [0], "ask": [1], "reply": [1]}, margin=True)["served"].margin.lowest == math.inf


@pytest.mark.parametrize(
    "options, verdict, exit_code",
    [
        ({"skew": 0}, "true", 0),
        ({"params": {"floor": 12}}, "false", 1),
        ({}, "inconclusive", 3),
        ({"mode": "approximate"}, "unknown", 3),
    ],
)
def test_only_true_passes(options, verdict, exit_code):
    results = SPEC.check(SWAP, **options)
    supply = results["supply"]
    assert (supply.verdict, results.exit_code) == (verdict, exit_code)
    assert {bool(results), bool(supply), bool(supply.verdict), all(results.values())} == {verdict == "true"}
    if verdict == "true":
        results.assert_true()
    else:
        with pytest.raises(AssertionError, match=f"^supply +{verdict}") as raised:
            results.assert_true()
        assert str(raised.value) == str(results)


def test_strict_fails_a_true_with_a_caveat():
    idle, late = ({"time": [0, 1], "ask": [0, ask], "reply": [0, 0]} for ask in (0, 1))
    assert REPLY.check(idle)["served"].vacuous and REPLY.check(idle)
    assert REPLY.check(late)["served"].verdict == "false"
    assert REPLY.check(late, open_end=True)["served"].cut_off
    for results in (REPLY.check(idle, strict=True), REPLY.check(late, open_end=True, strict=True)):
        assert results["served"].verdict == "true" and not results and not results["served"]


def test_each_flag_of_check_is_a_keyword_that_the_docstring_names():
    flags = set(re.findall(r"^ +--([a-z-]+)", command("check", "--help").stdout, re.MULTILINE))
    keywords = _options.CheckOptions.__optional_keys__ | {"report", "witness", "format"}
    assert len(flags) > 20 and {flag.replace("-", "_") for flag in flags} <= keywords
    for keyword in keywords:
        assert re.search(rf"\b({keyword}s?|{keyword[:-1]}ies)[,:]", skewmon.Spec.check.__doc__), keyword
    for keyword in _options.CheckOptions.__optional_keys__:
        with pytest.raises((TypeError, ValueError), match=f"^{keyword}=: (expected|`\\[\\[]]` is not a time)"):
            SPEC.check(SWAP, **{keyword: [[]]})


def test_keywords_give_what_flags_do(tmp_path):
    rows = ["id;tag;v;at", "7;h;9,5;100", "7;h;2;1100", "7;h;8;600", "b;level;2;0", "b;level;9;1", "b;level;9;2"]
    (tmp_path / "all.csv").write_text("\n".join(rows))
    (tmp_path / "spec.stl").write_text(TANKS)
    flags = """--agent-column id --agent tank0=7 --agent tank1=b --signal-column tag --value-column v --time-column at
        --column tank0.level=h --time-unit tank0=ms --sort --decimal comma --offset tank0=-100ms --skew 50ms
        --time-origin 2026-03-14T12:00:00 --time-zone +02:00 --start 2026-03-14T10:00:00Z --end 2026-03-14T12:00:03
        --property supply --param floor=9.5 --margin --predicates fine --budget 1min --date-order dmy"""
    noon = datetime.datetime(2026, 3, 14, 12)
    results = skewmon.Spec.load(tmp_path / "spec.stl").check(
        tmp_path / "all.csv",
        **{"agent_column": "id", "agents": {"tank0": 7, "tank1": "b"}, "signal_column": "tag", "value_column": "v"},
        **{"time_column": "at", "columns": {"tank0.level": "h"}, "time_unit": {"tank0": "ms"}, "sort": True},
        **{"decimal": "comma", "offsets": {"tank0": -datetime.timedelta(milliseconds=100)}, "skew": 0.05},
        **{"time_origin": noon, "time_zone": "+02:00", "start": pandas.Timestamp("2026-03-14T10:00:00Z")},
        **{"end": noon.replace(second=3), "property": "supply", "params": {"floor": 9.5}, "margin": True},
        **{"predicates": "fine", "budget": "1min", "date_order": "dmy", "stamp": None},
    )
    assert results["supply"].verdict == "inconclusive"
    for form, text in (("json", results.to_json()), ("junit", results.to_junit()), ("text", str(results))):
        printed = command("check", tmp_path / "spec.stl", tmp_path / "all.csv", *flags.split(), "--format", form)
        assert printed.stdout.rstrip() == text.rstrip()


@pytest.mark.parametrize(
    "skew",
    [0.3, 0.1 + 0.2, "300ms", numpy.float32(0.3), numpy.timedelta64(300, "ms"), datetime.timedelta(seconds=0.3)],
)
def test_a_duration_is_seconds_a_timedelta_or_text(skew):
    assert SPEC.check(SWAP, skew=skew).to_dict()["skew"] == 0.3


@pytest.mark.parametrize(
    "options, kind, message",
    [
        ({"skw": 1}, TypeError, "Spec.check() got an unexpected keyword argument 'skw'. Did you mean 'skew'?"),
        ({"skew": -1}, ValueError, "skew=: a duration cannot be negative"),
        ({"skew": 1e300}, ValueError, "skew=: a duration can be at most 1e9 seconds"),
        ({"skew": math.nan}, ValueError, "skew=: "),
        ({"skew": True}, TypeError, "skew=: expected seconds, a timedelta or text, not bool"),
        ({"margin": "false"}, TypeError, "margin=: expected True or False, not str"),
        ({"mode": "fast"}, ValueError, "mode=: `fast` is none of `exact`, `approximate`, `solver`"),
        ({"format": "xml"}, ValueError, "format=: 'xml' is none of"),
        ({"columns": {"level": "h"}}, ValueError, "columns=: `level` is not of the form AGENT.SIGNAL"),
        ({"properties": []}, skewmon.SpecError, "properties=: no property is named"),
        ({"properties": ["suply"]}, skewmon.SpecError, "properties=: the spec has no property `suply`\n  help: did"),
        ({"params": {"flor": 1}}, skewmon.SpecError, "params=: the spec has no param `flor`"),
        ({"params": {"floor": math.nan}}, skewmon.SpecError, "params=: the value of `floor` is not a number"),
        ({"time_unit": "weeks"}, skewmon.LogError, "time_unit=: `weeks` is not a unit"),
        ({"offsets": {"tank9": 1}}, skewmon.LogError, "offsets=: the spec has no agent `tank9`"),
        ({"start": 5}, skewmon.LogError, "the trace is empty"),
    ],
)
def test_a_bad_keyword_is_named(options, kind, message):
    with pytest.raises(kind) as raised:
        SPEC.check(SWAP, **options)
    assert str(raised.value).startswith(message) and "--" not in str(raised.value)


def test_a_missing_skew_names_the_keyword():
    with pytest.raises(skewmon.SpecError, match="no skew is given: .* or pass skew="):
        skewmon.Spec(TANKS.replace("skew 100ms;", "")).check(SWAP)


def test_warnings_point_at_the_caller_and_are_kept():
    with pytest.warns(skewmon.LogWarning, match="2 rows of .* fell outside the trace") as caught:
        results = SPEC.check(SWAP, end=1)
    assert caught[0].filename == __file__ and results.warnings == [str(caught[0].message)]


def test_the_page_and_the_witnesses_are_written(tmp_path):
    own, printed = tmp_path / "own", tmp_path / "printed"
    results = skewmon.Spec.load(HANDOVER / "spec.stl").check(HANDOVER, report=own / "page.html", witness=own)
    command("check", HANDOVER / "spec.stl", HANDOVER, "--witness", printed)
    files = [path.relative_to(own) for path in own.rglob("*.csv")]
    assert len(files) == 4 and all((own / file).read_bytes() == (printed / file).read_bytes() for file in files)
    assert "south.running turns false" in (own / "page.html").read_text()
    with pytest.raises(OSError, match="page.html"):
        results.write_witnesses(own / "page.html")


def test_the_format_is_what_str_gives():
    assert json.loads(str(SPEC.check(SWAP, format="json"))) == SPEC.check(SWAP).to_dict()


def test_tolerances_are_those_of_the_command_line():
    found = skewmon.Spec.load(HANDOVER / "spec.stl").tolerance(HANDOVER, budget=60)
    assert (found["cooled"].tolerance, found["cooled"].as_logged, found["cooled"].lower_bound) == (0.06, True, False)
    assert found["within_capacity"].tolerance == math.inf
    assert found.to_dict() == json.loads(command("tolerance", HANDOVER / "spec.stl", HANDOVER, "--format=json").stdout)
    assert f"{found}\n" == command("tolerance", HANDOVER / "spec.stl", HANDOVER).stdout
    with pytest.raises(TypeError, match="unexpected keyword argument 'margin'"):
        SPEC.tolerance(SWAP, margin=True)


def test_a_table_has_rows_and_columns_and_goes_into_frames():
    logs = {agent: {"time": range(12), "level": range(12)} for agent in SWAP}
    table = SPEC.robustness(logs, "supply", params={"floor": 1})
    columns = {"time": list(range(12)), "robustness": list(range(-1, 23, 2))}
    assert (len(table), table[-1].robustness, table[1:3]) == (12, 21, [(1, 1), (2, 3)])
    assert table.to_dict() == columns and list(table["robustness"]) == columns["robustness"]
    assert table.to_pandas().to_dict("list") == pandas.DataFrame(table).to_dict("list") == columns
    assert table.to_polars().equals(polars.DataFrame(columns).cast(polars.Float64))
    assert repr(table[:2]) == "time  robustness\n 0.0        -1.0\n 1.0         1.0"
    assert repr(table).count("\n") == 12 and repr(table).endswith("11.0        21.0\n(12 rows)")
    assert list(SPEC.check(SWAP)["bounded"].violations.to_pandas()) == ["start", "end", "certain"]
    with pytest.raises(skewmon.SpecError, match="did you mean `level`"):
        SPEC.robustness(logs, "tank[0].levle > 0")


def test_views_for_notebooks_keep_text_as_text(tmp_path):
    markup = "<img src=x onerror='alert(1)'> & <b>"
    spec, path = skewmon.Spec(f"// </pre>{markup}{TANKS}"), tmp_path / f"{markup}.csv"
    pandas.DataFrame(SWAP["tank1"]).to_csv(path, index=False)
    logs = SWAP | {"tank1": path}
    results = spec.check(logs, margin=True)
    views = [(spec, markup), (results, markup), (results["supply"].race, "tank[0]"), (spec.tolerance(logs), "supply")]
    for view, text in views:
        tree = xml.etree.ElementTree.fromstring(f"<div>{view._repr_html_()}</div>")
        assert text in "".join(tree.itertext())
        assert {node.tag for node in tree.iter()} <= {"div", "pre", "table", "thead", "tbody", "tr", "th", "td"}


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_everything_but_a_stream_pickles(protocol, tmp_path):
    def again(value):
        pickled = pickle.dumps(value, protocol)
        assert b"skewmon._" not in pickled
        return pickle.loads(pickled)

    (tmp_path / "spec.stl").write_text(TANKS)
    spec = skewmon.Spec.load(tmp_path / "spec.stl")
    (tmp_path / "spec.stl").unlink()
    results = again(spec).check(SWAP, margin=True)
    supply = results["supply"]
    tables = [supply.race, supply.violations, spec.robustness(SWAP, "supply")]
    for value in (spec, results, supply, supply.verdict, supply.margin, spec.tolerance(SWAP), *tables):
        for other in (again(again(value)), copy.deepcopy(value)):
            assert (other, repr(other), str(other), bool(other)) == (value, repr(value), str(value), bool(value))
    assert (again(results).to_junit(), again(results).exit_code) == (results.to_junit(), 3)
    assert repr(again(skewmon.LogError("why"))) == "LogError('why')"
    with pytest.raises(skewmon.SkewmonError, match="have no rows"):
        again(results).report(tmp_path / "page.html")


def test_a_pickle_of_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("skewmon._pickles._FORMAT", 2)
        pickles = [pickle.dumps(value) for value in (SPEC, SPEC.check(SWAP), SPEC.tolerance(SWAP))]
    for pickled in pickles:
        with pytest.raises(skewmon.SkewmonError, match="has format 2, which needs a newer skewmon"):
            pickle.loads(pickled)
