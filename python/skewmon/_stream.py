"""Monitoring rows as they arrive."""

import json
from dataclasses import dataclass, field

from . import _core
from ._options import Time
from ._results import Results, Verdict


@dataclass(frozen=True)
class Alarm:
    """A stretch in which the φ of a `property` `always φ` may fail, or the news that a property is false.

    `end` is `None` while the stretch goes on. A later alarm with the same `start` gives it, or makes the alarm
    `certain`: then φ fails under every timing. With no `start`, the property is false whatever rows follow.
    """

    property: str
    start: float | None
    end: float | None
    certain: bool
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


class Stream:
    """A live monitor, from `Spec.stream`."""

    __slots__ = ("_core", "_last_alarms", "_verdicts")

    def __init__(self, core: _core.Stream) -> None:
        self._core = core
        self._verdicts: dict[str, Verdict] = {}
        self._last_alarms: list[Alarm] = []

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """The properties that are settled, whatever rows follow."""
        return dict(self._verdicts)

    @property
    def last_alarms(self) -> list[Alarm]:
        """The alarms that `finish` brought, about the last rows."""
        return list(self._last_alarms)

    def push(self, agent: str, time: Time, /, **values: object) -> list[Alarm]:
        """Adds a row of the agent called `tank0` or `tank[0]`, and gives the alarms that it brings.

        `time` is seconds, a `timedelta`, or a `datetime` with a zone. An agent's first row needs each signal that
        a property reads. After that, a signal that is left out or `None` keeps its value, and an event is false.
        A row that is refused raises `LogError`, and changes nothing.
        """
        return self._alarms(self._core.push(agent, time, values))

    def heartbeat(self, agent: str, time: Time) -> list[Alarm]:
        """Advances the agent's clock, as a row that repeats its values would."""
        return self._alarms(self._core.heartbeat(agent, time))

    def finish(self) -> Results:
        """Ends the trace, and gives the verdicts. The alarms that this brings are in `last_alarms`."""
        results, reports = self._core.finish()
        self._last_alarms += self._alarms(reports)
        return Results(results, [], "text")

    def __repr__(self) -> str:
        settled = ", ".join(f"{name} {verdict}" for name, verdict in self._verdicts.items())
        return f"<Stream: {settled or 'nothing is settled'}>"

    def _alarms(self, reports: list[tuple[str, str]]) -> list[Alarm]:
        alarms = []
        for line, text in reports:
            report = json.loads(line, parse_int=float)
            name, verdict = report["property"], report.get("verdict")
            if verdict is not None:
                self._verdicts[name] = Verdict(verdict)
            if verdict != "true":
                alarms.append(Alarm(name, report.get("from"), report.get("to"), report.get("certain", True), text))
        return alarms
