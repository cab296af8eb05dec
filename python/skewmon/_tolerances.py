"""How good the clocks must be. It is all read from the JSON that the command line would print."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _html, _pickles


@dataclass(frozen=True)
class Tolerance:
    """The largest skew, in seconds, at which a property still has the verdict that it has `as_logged`.

    Under clocks that is `None`, and `factor` says by how much all their errors may be multiplied. Either is
    infinite if nothing changes the verdict. If the search was cut short, it is only a `lower_bound`.
    """

    name: str
    as_logged: bool
    tolerance: float | None
    lower_bound: bool
    factor: float | None = None


class Tolerances(Mapping[str, Tolerance]):
    """The `Tolerance` of each property, by name. `str` gives the command line's output."""

    __slots__ = ("_by_name", "_json", "_text")

    def __init__(self, json: str, text: str) -> None:
        self._json, self._text = json, text.rstrip()
        self._by_name = {found["name"]: _tolerance(found) for found in self.to_dict()["properties"]}

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        found: dict[str, Any] = json.loads(self._json)
        return found

    def __getitem__(self, name: str) -> Tolerance:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return _html.preformatted(self._text)

    def __getstate__(self) -> dict[str, object]:
        return _pickles.stamped(json=self._json, text=self._text)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickles.checked(state)
        Tolerances.__init__(self, state["json"], state["text"])


def _tolerance(found: dict[str, Any]) -> Tolerance:
    def figure(key: str) -> float | None:
        if key not in found:
            return None
        return math.inf if found[key] is None else float(found[key])

    return Tolerance(found["name"], found["as_logged"], figure("tolerance"), found["lower_bound"], figure("factor"))
