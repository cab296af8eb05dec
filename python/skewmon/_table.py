"""The tables that skewmon gives back, which need no data frame library."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, overload

from . import _html, _pickles

Row = TypeVar("Row", bound=NamedTuple)

# How many rows at each end of a long table are shown.
_SHOWN = 5


class Table(Sequence[Row]):
    """A sequence of named tuples, stored by column. `table[0]` is a row, and `table["time"]` a column."""

    __slots__ = ("_columns", "_row")

    def __init__(self, row: type[Row], columns: Sequence[Sequence[Any]]) -> None:
        self._row, self._columns = row, dict(zip(row._fields, columns, strict=True))

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._columns)

    def to_dict(self) -> dict[str, list[Any]]:
        """Each column as a list."""
        return {name: list(cells) for name, cells in self._columns.items()}

    def to_pandas(self) -> Any:
        """The same as a pandas frame."""
        numpy = importlib.import_module("numpy")
        columns = {name: numpy.array(cells) for name, cells in self._columns.items()}
        return importlib.import_module("pandas").DataFrame(columns)

    def to_polars(self) -> Any:
        """The same as a Polars frame."""
        return importlib.import_module("polars").DataFrame(self.to_dict())

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> Table[Row]: ...
    @overload
    def __getitem__(self, key: str) -> Sequence[Any]: ...
    def __getitem__(self, key: int | slice | str) -> Row | Table[Row] | Sequence[Any]:
        if isinstance(key, str):
            return self._columns[key][:]
        if isinstance(key, slice):
            return Table(self._row, [cells[key] for cells in self._columns.values()])
        return self._row._make(cells[key] for cells in self._columns.values())

    def __iter__(self) -> Iterator[Row]:
        return map(self._row._make, zip(*self._columns.values(), strict=True))

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Table | list) else NotImplemented

    def __repr__(self) -> str:
        lines = [self.columns, *([str(cell) for cell in row] for row in self._shown())]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        text = "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)
        return text if 0 < len(self) <= 2 * _SHOWN else f"{text}\n({len(self)} rows)"

    def _repr_html_(self) -> str:
        return _html.table(self.columns, self._shown())

    def _shown(self) -> Sequence[Sequence[object]]:
        if len(self) <= 2 * _SHOWN:
            return self
        return [*self[:_SHOWN], ["…"] * len(self._columns), *self[-_SHOWN:]]

    def __getstate__(self) -> dict[str, object]:
        return _pickles.stamped(row=self._row, columns=self._columns)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickles.checked(state)
        self._row, self._columns = state["row"], state["columns"]
