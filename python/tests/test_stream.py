"""Monitoring rows as they arrive."""

import datetime
import json
import pickle

import numpy
import pytest
from support import TANKS, command

import skewmon

SPEC = skewmon.Spec(TANKS)


def test_alarms_and_verdicts_are_those_of_watch(tmp_path):
    rows = [(agent, time, 2 if time in (3, 9) else 9) for time in range(10) for agent in ("tank0", "tank1")]
    stream = SPEC.stream()
    alarms = [alarm for agent, time, level in rows for alarm in stream.push(agent, time, level=level)]
    assert stream.verdicts == {"supply": "false"}
    results = stream.finish()
    assert stream.last_alarms[-1].end == 10
    alarms += stream.last_alarms

    (tmp_path / "spec.stl").write_text(TANKS)
    lines = "agent,time,level\n" + "".join(f"{agent},{time},{level}\n" for agent, time, level in rows)
    printed = command("watch", tmp_path / "spec.stl", "--format=json", input=lines)
    *violations, summary = map(json.loads, printed.stdout.splitlines())
    stretches = [alarm for alarm in alarms if alarm.start is not None]
    assert [(each.property, each.start, each.end, each.certain) for each in stretches] == [
        tuple(violation.values()) for violation in violations
    ]
    assert [str(alarm) for alarm in alarms if alarm.start is None] == ["supply  is false, whatever follows"]
    assert (results.to_dict()["properties"], results.exit_code) == (summary["properties"], printed.returncode)
    assert pickle.loads(pickle.dumps((results, alarms))) == (results, alarms)
    with pytest.raises(skewmon.SkewmonError, match="they came as alarms"):
        results["supply"].violations  # noqa: B018
    with pytest.raises(skewmon.SkewmonError, match="a stream does not keep its rows"):
        results.report(tmp_path / "page.html")


def test_a_property_that_is_settled_as_true_is_no_alarm():
    text = (
        "skew 0; enum M { a, b } agent n { time: M, agent_: event } property p = eventually (time == M::b and agent_);"
    )
    stream = skewmon.Spec(text).stream()
    assert stream.push("n", datetime.timedelta(0), time="a") == []
    assert stream.push("n", numpy.float32(0.1), time="b", agent_=numpy.True_) == []
    assert stream.push("n", "200ms", time=None) + stream.heartbeat("n", 1) == []
    assert stream.verdicts == {"p": "true"} and repr(stream) == "<Stream: p true>" and stream.finish()


def test_a_datetime_needs_a_zone():
    stream, noon = SPEC.stream(), datetime.datetime(2026, 3, 14, 12)
    with pytest.raises(skewmon.LogError, match="`2026-03-14T12:00:00` is no time for a stream"):
        stream.push("tank0", noon, level=9)
    for agent in ("tank0", "tank[1]"):
        stream.push(agent, noon.replace(tzinfo=datetime.timezone.utc), level=9)
    assert stream.finish().to_dict()["start"] == 1_773_489_600


@pytest.mark.parametrize(
    "agent, time, values, message",
    [
        ("tank2", 2, {"level": 0}, "the spec has no agent `tank2`"),
        ("tank0", 2, {"levle": 0}, "did you mean `level`"),
        ("tank0", 2, {"level": "low"}, "is not of its type"),
        ("tank0", 0, {"level": 0}, "time goes back from 1 to 0"),
        ("tank0", float("nan"), {"level": 0}, "`NaN` is no time"),
        ("tank0", 10**30, {"level": 0}, "is no time"),
        ("tank1", 1, {}, r"`tank\[1\].level` has no value yet"),
    ],
)
def test_a_refused_row_changes_nothing(agent, time, values, message):
    stream = SPEC.stream()
    stream.push("tank0", 1, level=9)
    with pytest.raises(skewmon.LogError, match=message):
        stream.push(agent, time, **values)
    stream.push("tank1", 1, level=9)
    assert stream.finish()
    with pytest.raises(skewmon.LogError, match="the stream is finished"):
        stream.push("tank0", 5, level=9)


def test_the_backlog_is_a_keyword():
    stream = SPEC.stream(backlog=5)
    with pytest.raises(skewmon.LogError, match="has fallen silent: 5 rows"):
        for time in range(10):
            stream.push("tank0", time, level=9)
    with pytest.raises(ValueError, match="^backlog=: "):
        SPEC.stream(backlog=0)


def test_a_property_that_is_left_out_warns_and_does_not_pass():
    spec = skewmon.Spec("skew 0; agent a { p: bool } property now = always p; property later = always eventually p;")
    with pytest.warns(skewmon.SpecWarning, match="`later` cannot be watched"):
        stream = spec.stream()
    stream.push("a", 0, p=True)
    results = stream.finish()
    assert results["now"] and not results and not results["later"] and results["later"].as_logged is None
    with pytest.raises(skewmon.SpecError, match="(?s)`later` cannot be watched.*`Spec.check` takes any property"):
        spec.stream(properties="later")


def test_a_value_may_push_to_its_own_stream():
    stream = skewmon.Spec("skew 0; enum M { a, b } agent n { m: M } property p = always (m == M::a);").stream()

    class Nested:
        def __str__(self):
            stream.push("n", 0, m="a")
            return "b"

    stream.push("n", 1, m=Nested())
    assert stream.finish().to_dict()["logs"][0]["rows"] == 2
