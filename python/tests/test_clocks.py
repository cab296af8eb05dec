"""A clock for each agent, in place of the skew."""

import datetime
import math
import pickle

import pytest

import skewmon

RELAY = skewmon.Spec("""
    skew 100ms;
    agent relay { trip: bool, open: bool }
    property fast = always (rise(trip) -> eventually[0, 50ms] open);
""")
LOG = {"time": [0, 1, 1.02, 2], "trip": [0, 1, 1, 0], "open": [0, 0, 1, 0]}

PUMPS = skewmon.Spec("""
    clock a { error: 10ms }
    clock b { error: 30ms }
    agent a { on: bool }
    agent b { on: bool }
    property covered = always (a.on or b.on);
    property used = eventually a.on;
""")
HANDOVER = {"a": {"time": [0, 2.1], "on": [1, 0]}, "b": {"time": [0, 2], "on": [0, 1]}}


@pytest.mark.parametrize(
    ("clock", "verdict"),
    [
        ("100ms,100ppm", "true"),
        (("100ms", 100), "true"),
        ((datetime.timedelta(milliseconds=100), 0.5), "true"),
        (0.015, "true"),
        ("100ms", "inconclusive"),
    ],
)
def test_a_clock_is_text_an_error_or_a_pair(clock, verdict):
    assert RELAY.check(LOG, clocks={"relay": clock})["fast"].verdict == verdict


def test_a_skew_wins_whichever_comes_first():
    clocks = {"relay": 0}
    assert RELAY.check(LOG, skew="100ms", clocks=clocks)["fast"].verdict == "inconclusive"
    assert RELAY.check(LOG, clocks=clocks, skew="100ms")["fast"].verdict == "inconclusive"


def test_a_race_says_what_the_clocks_did():
    results = pickle.loads(pickle.dumps(PUMPS.check(HANDOVER, clock={"a": "100ms"})))
    assert "a's clock was" in str(results)
    assert results.to_dict()["clocks"][0] == {"agent": "a", "error": 0.1, "drift": None}


def test_the_tolerance_is_a_factor():
    covered, used = PUMPS.tolerance(HANDOVER).values()
    assert (covered.tolerance, covered.factor) == (None, 2.5)
    assert used.factor == 210
    assert RELAY.tolerance(LOG).get("fast").factor is None
    assert RELAY.tolerance(LOG, clocks={"relay": 0})["fast"].factor == math.inf


def test_a_stream_takes_clocks():
    stream = RELAY.stream(clocks={"relay": ("100ms", 100)})
    for time, trip, is_open in zip(*LOG.values(), strict=True):
        assert not stream.push("relay", time, trip=bool(trip), open=bool(is_open))
    assert stream.finish()["fast"].verdict == "true"


@pytest.mark.parametrize(
    ("clocks", "error", "message"),
    [
        ({"rely": 0}, skewmon.SpecError, "clocks=: .*rely"),
        ({"relay": "1ms,5"}, ValueError, "clocks=: expected a drift"),
        ({"relay": ("1ms", -1)}, ValueError, "clocks=: .*drift"),
        ("relay=1ms", TypeError, "clocks=: .*a dict"),
    ],
)
def test_a_bad_clock_is_refused(clocks, error, message):
    with pytest.raises(error, match=message):
        RELAY.check(LOG, clocks=clocks)


def test_once_one_agent_has_a_clock_each_needs_one():
    spec = skewmon.Spec("skew 1s; agent a { on: bool } agent b { on: bool } property f = always (a.on or b.on);")
    with pytest.raises(skewmon.SpecError, match=r"(?s)`b`.*with clocks="):
        spec.check(HANDOVER, clocks={"a": 0})
