"""What a check found. The details are read from the JSON that the command line would print, once asked for."""

from __future__ import annotations

import enum
import json
import pathlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from . import _core, _html, _pickles
from ._errors import SkewmonError
from ._options import Path
from ._table import Table


class Verdict(str, enum.Enum):
    """What the logs say of a property. Each equals its text, and only `TRUE` is truthy."""

    TRUE = "true"
    """It holds under every timing that the skew allows."""
    FALSE = "false"
    """It fails under every such timing."""
    INCONCLUSIVE = "inconclusive"
    """It holds under one, and fails under another."""
    UNKNOWN = "unknown"
    """skewmon did not find out which of those applies."""

    def __bool__(self) -> bool:
        return self == "true"

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return f"Verdict.{self.name}"


class Violation(NamedTuple):
    """A stretch in which the φ of `always φ` may fail, in seconds on the logs' axis.

    If it is `certain`, φ fails somewhere in there under every timing.
    """

    start: float
    end: float
    certain: bool


class Move(NamedTuple):
    """A row of a race: it was `logged` at one time, and turns the outcome around if it came at the `retimed` one.

    `row` counts the agent's rows from 1, in order of time.
    """

    agent: str
    row: int
    logged: float
    retimed: float


class Closest(NamedTuple):
    """When a property came closest to its other outcome, and the agents of the comparison that did."""

    time: float
    agents: tuple[str, ...]


class Margin(NamedTuple):
    """A property's robustness `as_logged`, and the `lowest` and `highest` under any timing that the skew allows.

    Unless it is `exact`, `lowest` may be too low and `highest` too high.
    """

    as_logged: float
    lowest: float
    highest: float
    exact: bool
    closest_as_logged: Closest | None
    closest_at_worst: Closest | None


class Result:
    """What was found of one property. It is truthy only if it passed: `inconclusive` and `unknown` are not."""

    __slots__ = ("_details", "_margin", "_name", "_passed", "_verdict")

    def __init__(self, headline: tuple[str, str, bool, Any], details: Mapping[str, dict[str, Any]]) -> None:
        self._name, self._verdict, self._passed, self._margin = headline
        self._details = details

    @property
    def name(self) -> str:
        """The property's name."""
        return self._name

    @property
    def verdict(self) -> Verdict:
        """What the logs say of it."""
        return Verdict(self._verdict)

    @property
    def as_logged(self) -> bool | None:
        """What a monitor that trusts the timestamps would say. It is `None` if a stream left the property out."""
        found: bool | None = self._found["as_logged"]
        return found

    @property
    def decided_by(self) -> str | None:
        """The engine that gave the verdict, unless that is `unknown`."""
        return self._found.get("decided_by")

    @property
    def reason(self) -> str | None:
        """Why the verdict is `unknown`, if it is."""
        return self._found.get("reason")

    @property
    def cut_off(self) -> bool:
        """Whether the outcome as logged rests on where the logs end."""
        return bool(self._found["cut_off"])

    @property
    def vacuous(self) -> bool:
        """Whether it holds as logged, but one of its triggers never did."""
        return bool(self._found["vacuous"])

    @property
    def violations(self) -> Table[Violation]:
        """For `always φ`, the stretches in which φ may fail. A stream has given them as alarms instead."""
        if "violations" not in self._found:
            raise SkewmonError("a stream does not keep its violations: they came as alarms")
        found = self._found["violations"]
        return Table(Violation, [*_floats(found, "from", "to"), [each["certain"] for each in found]])

    @property
    def race(self) -> Table[Move]:
        """For `inconclusive`, the rows whose timing turns the logged outcome around, in the order that does so."""
        found = self._found.get("race", [])
        rows = [[each[key] for each in found] for key in ("agent", "row")]
        return Table(Move, [*rows, *_floats(found, "logged", "retimed")])

    @property
    def margin(self) -> Margin | None:
        """How close it came to its other outcome, if the check had `margin=True`."""
        if self._margin is None:
            return None
        as_logged, lowest, highest, exact, closest, closest_at_worst = self._margin
        return Margin(as_logged, lowest, highest, exact, _closest(closest), _closest(closest_at_worst))

    @property
    def _found(self) -> dict[str, Any]:
        return self._details[self._name]

    def __bool__(self) -> bool:
        return self._passed

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return (self._found, self._passed) == (other._found, other._passed)

    def __repr__(self) -> str:
        notes = [f"{self.name} {self.verdict}"]
        if self.as_logged is not None and self.verdict not in ("true", "false"):
            notes.append(f"{str(self.as_logged).lower()} as logged")
        notes += [note for note, applies in (("cut off", self.cut_off), ("vacuous", self.vacuous)) if applies]
        if (margin := self.margin) is not None:
            notes.append(f"margin {margin.as_logged:g} as logged and {margin.lowest:g} at worst")
        return f"<Result: {', '.join(notes)}>"

    def __getstate__(self) -> dict[str, object]:
        headline = self._name, self._verdict, self._passed, self._margin
        return _pickles.stamped(headline=headline, details={self._name: self._found})

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickles.checked(state)
        Result.__init__(self, state["headline"], state["details"])


class _Details(dict[str, dict[str, Any]]):
    """Each property's part of the JSON, which is parsed when the first is asked for."""

    __slots__ = ("_outputs",)

    def __init__(self, outputs: _core.Results | _Unpickled) -> None:
        self._outputs = outputs

    def __missing__(self, name: str) -> dict[str, Any]:
        parsed = {found["name"]: found for found in json.loads(self._outputs.json())["properties"]}
        self.update(parsed)
        return dict(parsed[name])


class _Unpickled:
    """Stands in for the native results, without the rows."""

    def __init__(self, state: dict[str, Any]) -> None:
        self._state = state

    def json(self) -> str:
        return str(self._state["json"])

    def text(self) -> str:
        return str(self._state["text"])

    def junit(self) -> str:
        return str(self._state["junit"])

    def exit_code(self) -> int:
        return int(self._state["exit_code"])

    def headlines(self) -> list[tuple[str, str, bool, Any]]:
        return list(self._state["headlines"])


class Results(Mapping[str, Result]):
    """The `Result` of each property, by name. It is truthy only if every property passed.

    `str` gives the command line's output. A pickle holds everything but the logs' rows.
    """

    __slots__ = ("_by_name", "_format", "_outputs", "_warnings")

    def __init__(self, outputs: _core.Results, warnings: list[str], format: str) -> None:
        self._outputs: _core.Results | _Unpickled = outputs
        self._warnings, self._format = warnings, format
        self._by_name: dict[str, Result] | None = None

    @property
    def exit_code(self) -> int:
        """The command line's: 0 if every property passed, 1 if some is false, and otherwise 3."""
        return self._outputs.exit_code()

    @property
    def warnings(self) -> list[str]:
        """The text of each `LogWarning` that the check gave."""
        return list(self._warnings)

    def assert_true(self) -> None:
        """Raises an `AssertionError` with the text output, unless every property passed."""
        __tracebackhide__ = True
        if not self:
            raise AssertionError(self._outputs.text().rstrip())

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        found: dict[str, Any] = json.loads(self.to_json())
        return found

    def to_json(self) -> str:
        """The same as text, in which times are exact decimals."""
        return self._outputs.json()

    def to_junit(self) -> str:
        """What `--format junit` prints."""
        return self._outputs.junit()

    def report(self, path: Path) -> None:
        """Writes a self-contained page with the verdicts and a chart of each property."""
        page, file = self._with_rows().html(), pathlib.Path(path)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(page.encode())

    def write_witnesses(self, folder: Path) -> None:
        """Writes two retimings of the logs for each inconclusive property, in `PROPERTY/holds` and `PROPERTY/fails`."""
        self._with_rows().write_witnesses(folder)

    def __getitem__(self, name: str) -> Result:
        return self._results()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results())

    def __len__(self) -> int:
        return len(self._results())

    def __bool__(self) -> bool:
        return self.exit_code == 0

    def __str__(self) -> str:
        text: str = getattr(self._outputs, self._format)()
        return text.rstrip()

    def __repr__(self) -> str:
        return f"<Results: {', '.join(f'{name} {result.verdict}' for name, result in self.items())}>"

    def _repr_html_(self) -> str:
        headers = ["property", "verdict", "as logged", "margin as logged", "lowest", "highest"]
        rows: list[list[object]] = []
        for name, result in self.items():
            margin = result.margin
            figures = [] if margin is None else [margin.as_logged, margin.lowest, margin.highest]
            rows.append([name, result.verdict, str(result.as_logged).lower(), *(f"{each:g}" for each in figures)])
        return _html.table(headers[: max(map(len, rows))], rows) + _html.preformatted(self._outputs.text())

    def __getstate__(self) -> dict[str, object]:
        outputs = self._outputs
        return _pickles.stamped(
            json=outputs.json(),
            text=outputs.text(),
            junit=outputs.junit(),
            exit_code=outputs.exit_code(),
            headlines=outputs.headlines(),
            warnings=self._warnings,
            shown_as=self._format,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._outputs, self._by_name = _Unpickled(_pickles.checked(state)), None
        self._warnings, self._format = state["warnings"], state["shown_as"]

    def _results(self) -> dict[str, Result]:
        if self._by_name is None:
            details = _Details(self._outputs)
            self._by_name = {headline[0]: Result(headline, details) for headline in self._outputs.headlines()}
        return self._by_name

    def _with_rows(self) -> _core.Results:
        if isinstance(self._outputs, _Unpickled):
            raise SkewmonError(
                "results that were pickled or copied have no rows, and so no page and no witnesses\n"
                "  help: pass report= or witness= to the check"
            )
        return self._outputs


def _floats(rows: Sequence[Mapping[str, Any]], *keys: str) -> list[list[float]]:
    return [[float(row[key]) for row in rows] for key in keys]


def _closest(place: tuple[float, list[str]] | None) -> Closest | None:
    return None if place is None else Closest(place[0], tuple(place[1]))
