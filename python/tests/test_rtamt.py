"""At skew 0, margins are RTAMT's robustness, for each formula as the manual says to translate it."""

import random
import sys

import pytest

import skewmon

ROWS = 24
pytestmark = [
    pytest.mark.skipif(sys.version_info >= (3, 13), reason="RTAMT's parser needs a module that Python 3.13 removed"),
    pytest.mark.filterwarnings("ignore::skewmon.SpecWarning", "ignore::DeprecationWarning"),
]


def term(numbers, depth):
    if depth == 0:
        return numbers.choice(["x", "y", "z"])
    left, right = term(numbers, depth - 1), term(numbers, numbers.randrange(depth))
    return numbers.choice([f"({left} + {right})", f"({left} - {right})", f"({left} * {right})", f"abs({left})"])


def formula(numbers, depth):
    """The same formula for RTAMT and for skewmon."""
    if depth == 0:
        atom = f"({term(numbers, numbers.randrange(3))} {numbers.choice(['<', '<=', '>', '>=', '=='])} 1.5)"
        return atom, atom
    (p, own_p), (q, own_q) = formula(numbers, depth - 1), formula(numbers, numbers.randrange(depth))
    operator = numbers.choice("not and or -> always eventually historically once until since".split())
    low = 0 if operator in ("until", "since") else numbers.randrange(3)
    high = low + numbers.randrange(1, 5)
    window, own_window = numbers.choice([("", ""), (f"[{low},{high}]", f"[{low}s, {high}s]")])
    if operator == "not":
        return f"(not {p})", f"(not {own_p})"
    if operator in ("and", "or", "->"):
        return f"({p} {operator} {q})", f"({own_p} {operator} {own_q})"
    if operator == "until":
        return f"({p} until{window} {q})", f"({own_p} until{own_window} {own_q})"
    if operator == "since":
        return f"({p} since{window} {q})", f"(({own_p} or {own_q}) since{own_window} {own_q})"
    return f"({operator}{window} {p})", f"({operator}{own_window} {own_p})"


def test_margins_agree_on_seeded_formulas():
    import rtamt

    margins = set()
    for seed in range(300):
        numbers = random.Random(seed)
        theirs, own = formula(numbers, 1 + seed % 3)
        table = {"time": list(range(ROWS))} | {name: [numbers.uniform(-4, 4) for _ in range(ROWS)] for name in "xyz"}
        peer = rtamt.StlDiscreteTimeOfflineSpecification()
        for name in "xyz":
            peer.declare_var(name, "float")
        peer.spec = theirs
        peer.parse()
        expected = [value for _, value in peer.evaluate(table)]

        spec = skewmon.Spec(f"skew 0; agent plant {{ x: real, y: real, z: real }} property p = {own};")
        # A property is its formula at the start, and no formula of the future looks at the rows before that.
        starts = [0] if any(word in own for word in ("historically", "once", "since")) else range(0, ROWS, 5)
        for start in starts:
            margin = spec.check({name: cells[start:] for name, cells in table.items()}, end=ROWS, margin=True)[
                "p"
            ].margin
            assert margin.as_logged == margin.lowest == margin.highest == expected[start], (seed, own)
            margins.add(margin.as_logged)
        # Under `always`, the robustness over time is that of the formula itself.
        changes = spec.robustness(table, f"always {own}")
        held = [[value for time, value in changes if time <= row][-1] for row in range(ROWS)]
        assert held == expected, (seed, own)
    assert len(margins) > 300
