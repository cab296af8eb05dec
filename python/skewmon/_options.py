"""The keywords of each method. `python/src/keywords.rs` applies them."""

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

Path = str | os.PathLike[str]
Duration = float | datetime.timedelta | str
Time = Duration | datetime.datetime | datetime.time
Clock = Duration | tuple[Duration, float]
Names = str | Iterable[str]


class _Selection(TypedDict, total=False):
    properties: Names | None
    params: Mapping[str, float] | None
    open_end: bool | None
    start: Time | None
    # As the flags are spelt.
    property: Names | None
    param: Mapping[str, float] | None


class _Clocks(TypedDict, total=False):
    clocks: Mapping[str, Clock] | None
    # As the flag is spelt.
    clock: Mapping[str, Clock] | None


class _Verdicts(_Clocks, total=False):
    skew: Duration | None
    strict: bool | None
    predicates: Literal["auto", "product", "fine", "coarse"] | None


class RobustnessOptions(_Selection, total=False):
    """The keywords of `Spec.robustness`."""

    end: Time | None
    sort: bool | None
    time_column: Names | None
    time_unit: str | Mapping[str, str] | None
    time_zone: str | datetime.tzinfo | None
    time_origin: Time | Mapping[str, Time] | None
    columns: Mapping[str, str] | None
    agent_column: str | None
    agents: Mapping[str, str | int] | None
    signal_column: str | None
    value_column: str | None
    offsets: Mapping[str, Duration] | None
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    stamp: Literal["header", "publish", "log"] | None
    # As the flags are spelt.
    column: Mapping[str, str] | None
    agent: Mapping[str, str | int] | None
    offset: Mapping[str, Duration] | None


class ToleranceOptions(RobustnessOptions, _Clocks, total=False):
    """The keywords of `Spec.tolerance`."""

    budget: Duration | None


class CheckOptions(ToleranceOptions, _Verdicts, total=False):
    """The keywords of `Spec.check`, besides those for its outputs."""

    margin: bool | None
    mode: Literal["exact", "approximate", "solver"] | None


class StreamOptions(_Selection, _Verdicts, total=False):
    """The keywords of `Spec.stream`."""

    backlog: int | None


def check_keywords(method: str, given: Mapping[str, object], known: frozenset[str]) -> None:
    """Refuses a keyword that the method does not take, as Python would."""
    if not known.issuperset(given):
        import difflib

        keyword = next(keyword for keyword in given if keyword not in known)
        hint = "".join(f". Did you mean {near!r}?" for near in difflib.get_close_matches(keyword, known, 1))
        raise TypeError(f"Spec.{method}() got an unexpected keyword argument {keyword!r}{hint}")
