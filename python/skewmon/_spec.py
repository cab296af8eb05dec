"""A spec, and all that can be asked of it."""

from __future__ import annotations

import os
import warnings
from array import array
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _core, _html, _pickles
from ._errors import LogWarning, SpecWarning
from ._logs import sources
from ._options import CheckOptions, Path, RobustnessOptions, StreamOptions, ToleranceOptions, check_keywords
from ._results import Results
from ._stream import Stream
from ._table import Table
from ._tolerances import Tolerances

if TYPE_CHECKING:
    from typing_extensions import Unpack

_NO_FILE = "<spec>"


class Sample(NamedTuple):
    """A row of `Spec.robustness`: the value from `time` on, in seconds on the logs' axis."""

    time: float
    robustness: float


class Spec:
    """Agents, their signals, and the properties that their logs should have.

    A spec never changes, and any number of threads may use one at once.
    """

    __slots__ = ("_core", "_path")

    def __init__(self, text: str) -> None:
        """Compiles `text`. Its errors raise `SpecError`, and its lints are a `SpecWarning`."""
        if not isinstance(text, str):
            raise TypeError(f"expected the text of a spec, not {type(text).__name__}; `Spec.load` takes a path")
        self._core, self._path = _core.Spec(text, _NO_FILE), _NO_FILE
        _warn([self._core.warnings()], SpecWarning)

    @classmethod
    def load(cls, path: Path) -> Spec:
        """Compiles the spec in a file."""
        spec = cls.__new__(cls)
        spec._core, spec._path = _core.Spec.load(path), os.fspath(path)
        _warn([spec._core.warnings()], SpecWarning)
        return spec

    @property
    def text(self) -> str:
        """The spec as it was written."""
        return self._core.text()

    @property
    def properties(self) -> list[str]:
        """The names of the properties."""
        return self._core.properties()

    @property
    def params(self) -> dict[str, float]:
        """The default of each param."""
        return dict(self._core.params())

    @property
    def agents(self) -> list[str]:
        """The names of the agents, with each array written out: `tank[0]`, `tank[1]`."""
        return self._core.agents()

    def check(
        self,
        logs: object,
        *,
        report: Path | None = None,
        witness: Path | None = None,
        format: Literal["text", "json", "junit"] = "text",
        **options: Unpack[CheckOptions],
    ) -> Results:
        """Gives each property's verdict on `logs`.

        `logs` is a path, a table with an `agent` column, or a dict from agents to paths or tables. A table is a
        pandas or Polars frame, an Arrow table, or a dict of arrays or lists. Several may be given as a list.

        Each flag of `skewmon check` is a keyword. A duration is seconds, a `timedelta` or text such as "50ms".

        Keyword Args:
            skew: How far the clocks may disagree, in place of the spec's. 0 trusts the timestamps.
            clocks: Some agents' errors, each perhaps with a drift in ppm, as in {"tank": ("20ms", 100)}.
            properties: The name or names of the properties to check. By default, all.
            params: A value for some of the spec's params, as in {"floor": 12}.
            margin: Whether to find how close each property came to its other outcome.
            open_end: Whether to excuse what is still pending where the logs end.
            strict: Whether a `true` that is cut off or vacuous counts as not passed.
            start, end: The stretch of the logs that is checked.
            budget: How long each property may take before it is `unknown`. By default, 10 s.
            mode, predicates: Which engines are used.
            report: A file to write, as `Results.report` does.
            witness: A folder to write, as `Results.write_witnesses` does.
            format: What `str` makes of the results: "text", "json" or "junit".
            columns: The header of some signals, as in {"tank.level": "LT-101"}.
            agent_column, agents: The column that says whose each row is, and some agents' ids in it.
            signal_column, value_column: The two columns of a table with a row for each signal.
            time_column, time_unit, time_zone, time_origin, offsets, sort: How times are read.
            decimal, date_order, stamp: How ambiguous text and MCAP files are read.

        Raises:
            LogError: The logs cannot be read, or do not make a trace. What is merely odd is a `LogWarning`.
            SpecError: There is no skew, an agent lacks a clock, or there is no such property or param.
        """
        check_keywords("check", options, CheckOptions.__optional_keys__)
        if format not in ("text", "json", "junit"):
            raise ValueError(f"format=: {format!r} is none of 'text', 'json', 'junit'")
        found, oddities = self._core.check(sources(logs, self._core), options)
        _warn(oddities, LogWarning)
        results = Results(found, oddities, format)
        if witness is not None:
            results.write_witnesses(witness)
        if report is not None:
            results.report(report)
        return results

    def tolerance(self, logs: object, **options: Unpack[ToleranceOptions]) -> Tolerances:
        """Finds how good the clocks must be for `logs` to settle each property.

        It takes `budget`, `clocks`, `open_end`, and the keywords of `check` that choose properties and read logs.
        """
        check_keywords("tolerance", options, ToleranceOptions.__optional_keys__)
        (json, text), oddities = self._core.tolerance(sources(logs, self._core), options)
        _warn(oddities, LogWarning)
        return Tolerances(json, text)

    def robustness(self, logs: object, formula: str, **options: Unpack[RobustnessOptions]) -> Table[Sample]:
        """The robustness over time, as logged, with a row for each change.

        `formula` is the name of a property, or any formula over the signals that the properties read. For
        `always φ` or `eventually φ` the robustness is that of `φ`. Where two rows have one time, the first is the
        value at that instant alone.

        It takes `open_end`, and the keywords of `check` that choose properties and read logs.
        """
        check_keywords("robustness", options, RobustnessOptions.__optional_keys__)
        columns, oddities = self._core.robustness(sources(logs, self._core), formula, options)
        _warn(oddities, LogWarning)
        return Table(Sample, [array("d", column) for column in columns])

    def stream(self, **options: Unpack[StreamOptions]) -> Stream:
        """Starts monitoring rows as they arrive, in constant memory and with the approximate verdict.

        It takes `skew`, `clocks`, `properties`, `params`, `open_end`, `strict`, `start` and `predicates` as `check`
        does. `backlog` is how many rows of one agent may wait for a slower one. A property that looks ahead without
        a bound is left out, with a `SpecWarning`.
        """
        check_keywords("stream", options, StreamOptions.__optional_keys__)
        stream, left_out = self._core.stream(options)
        _warn(left_out, SpecWarning)
        return Stream(stream)

    def __eq__(self, other: object) -> bool:
        return self.text == other.text if isinstance(other, Spec) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        origin = "" if self._path == _NO_FILE else f" from {self._path}"
        return f"<Spec{origin}: {', '.join(self.properties)}>"

    def _repr_html_(self) -> str:
        return _html.preformatted(self.text)

    def __getstate__(self) -> dict[str, object]:
        return _pickles.stamped(text=self.text, path=self._path)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickles.checked(state)
        self._core, self._path = _core.Spec(state["text"], state["path"]), state["path"]


def _warn(messages: list[str], category: type[Warning]) -> None:
    """Warns in the name of whoever called the caller."""
    for message in messages:
        if message:
            warnings.warn(message.rstrip(), category, stacklevel=3)
