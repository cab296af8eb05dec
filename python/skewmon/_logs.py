"""From what is given as logs to the native module's paths and tables."""

import os
import sys
from collections.abc import Mapping
from typing import Any

from . import _core
from ._columns import Named, columns, is_instance, of_arrow, of_pandas, of_polars

# A log's agent if that is given, its path or else what messages call it, and its columns if it has no path.
Log = tuple[str | None, str, list[Named] | None]

# The brackets keep a table from being taken for the log of an agent that happens to be called `table`.
_NAME = "<table>"
_EXPECTED = "a path, a pandas or Polars frame, an Arrow table, or a dict of arrays or lists"


def sources(logs: Any, spec: _core.Spec) -> list[Log]:
    """Each path or table in `logs`."""
    if type(logs) is dict and (arrays := _of_arrays(logs)):
        return [(None, _NAME, arrays)]
    if isinstance(logs, Mapping) and _is_by_agent(logs, spec):
        return [log for agent, own in logs.items() for log in _of_agent(str(agent), own)]
    return _of_agent(None, logs)


def _is_by_agent(logs: Mapping[Any, Any], spec: _core.Spec) -> bool:
    """Whether a dict is from agents to their logs, and not a table itself."""
    return any(map(_is_log, logs.values())) or spec.has_agents([str(key) for key in logs])


def _is_log(value: Any) -> bool:
    if isinstance(value, list | tuple):
        # Text in a list may as well be the cells of a column.
        return bool(value) and (isinstance(value[0], os.PathLike) or hasattr(value[0], "columns"))
    if hasattr(value, "dtype"):
        return getattr(value.dtype, "names", None) is not None
    return isinstance(value, dict | str | os.PathLike | Mapping) or hasattr(value, "columns")


def _of_agent(agent: str | None, logs: Any) -> list[Log]:
    name = _NAME if agent is None else f"<table of {agent}>"
    if isinstance(logs, list | tuple):
        return [_log(agent, f"{name[:-1]}, number {place}>", log) for place, log in enumerate(logs, 1)]
    return [_log(agent, name, logs)]


def _log(agent: str | None, name: str, log: Any) -> Log:
    if type(log) is dict and (arrays := _of_arrays(log)):
        return agent, name, arrays
    if isinstance(log, str | os.PathLike):
        return agent, os.fsdecode(log), None
    return agent, name, _table(log)


def _of_arrays(table: dict[Any, Any]) -> list[Named] | None:
    """The columns, if all are NumPy's plain numbers. This short cut is for loops that check many short tables."""
    ndarray, found = getattr(sys.modules.get("numpy"), "ndarray", None), []
    for name, values in table.items():
        cells = _core.Column.of_array(values, False) if type(values) is ndarray and type(name) is str else None
        if cells is None:
            return None
        found.append((name, cells, False))
    return found


def _table(table: Any) -> list[Named]:
    if isinstance(table, Mapping):
        if table and all(is_instance(values, "pandas", "Series") for values in table.values()):
            # Their indexes say which cells make a row.
            return _of_frame(sys.modules["pandas"].DataFrame(table))
        return [column for name, values in table.items() for column in columns(_header(name), values)]
    if is_instance(table, "pandas", "DataFrame"):
        return _of_frame(table)
    if is_instance(table, "pandas", "Series"):
        return _of_frame(table.to_frame())
    if is_instance(table, "polars", "DataFrame"):
        # A whole frame would be exported as one chunk, which may take a copy.
        return [column for series in table.get_columns() for column in of_polars(series.name, series)]
    if is_instance(table, "numpy", "ndarray") and table.dtype.names:
        return _table({name: table[name] for name in table.dtype.names})
    if is_instance(table, "polars", "LazyFrame"):
        raise TypeError("a log is a LazyFrame; call its `collect` first")
    if hasattr(table, "__arrow_c_stream__") or hasattr(table, "__arrow_c_array__"):
        return of_arrow("", table)
    raise TypeError(f"a log is of the type {type(table).__name__}; expected {_EXPECTED}")


def _of_frame(frame: Any) -> list[Named]:
    """The levels of a pandas frame's index, and then its columns."""
    found: list[Named] = []
    for place, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(place)
        is_row_number = name is None and level.dtype.kind in "iu"
        if not is_row_number and not _is_also_a_column(frame, level):
            header = "" if name is None else _header(name)
            found += [(own, cells, True) for own, cells, _ in of_pandas(header, level)]
    return found + [column for name, values in frame.items() for column in of_pandas(_header(name), values)]


def _is_also_a_column(frame: Any, level: Any) -> bool:
    """Whether a level is what `set_index(name, drop=False)` makes."""
    namesake = frame.get(level.name) if level.name is not None and level.name in frame.columns else None
    return namesake is not None and namesake.ndim == 1 and level.equals(sys.modules["pandas"].Index(namesake))


def _header(name: object) -> str:
    """The levels of a name are joined as those of a nested key are."""
    if isinstance(name, tuple):
        return ".".join(str(level) for level in name if level != "")
    return str(name)
