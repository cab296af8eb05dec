"""From one library's column to the native module's. No library is imported unless the caller has done so."""

import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any, Literal

from ._core import Column

# A column's name, its cells, and whether it is an index of a data frame.
Named = tuple[str, Column, bool]

# NumPy's letter for each of the `struct` module's.
_KINDS = dict.fromkeys("bhilqn", "i") | dict.fromkeys("BHILQN", "u") | {"f": "f", "d": "f", "?": "b"}
_UNITS = ("s", "ms", "us", "ns")


def is_instance(value: object, library: str, *names: str) -> bool:
    """Whether `value` has one of a library's types, which it cannot unless that has been imported."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, name) for name in names))


def columns(name: str, values: Any) -> list[Named]:
    """The column of `values`, or one for each field if they are structures."""
    if is_instance(values, "numpy", "ndarray"):
        return [(name, of_numpy(values), False)]
    if is_instance(values, "pandas", "Series", "Index") or type(values).__module__.startswith("pandas."):
        return of_pandas(name, values)
    if is_instance(values, "polars", "Series"):
        return of_polars(name, values)
    if hasattr(values, "__arrow_c_stream__") or hasattr(values, "__arrow_c_array__"):
        return of_arrow(name, values)
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"the column `{name}` is of the type {type(values).__name__}; expected an array or a list")
    if hasattr(values, "__array__") and "numpy" in sys.modules:
        return [(name, of_numpy(sys.modules["numpy"].asarray(values)), False)]
    return [(name, _of_buffer(values) or Column.of_items(values, False), False)]


def of_arrow(name: str, values: Any) -> list[Named]:
    """The columns of an Arrow table, whose `name` is empty, or of an array."""
    # That is how pandas stores an index without a name.
    return [(own, cells, own == "__index_level_0__") for own, cells in Column.of_arrow(values, name)]


def of_polars(name: str, series: Any) -> list[Named]:
    """The columns of a Series. Some types cannot go through Arrow, as Polars exports them in its own way."""
    polars, dtype = sys.modules["polars"], series.dtype
    if dtype == polars.Struct:
        return [column for field in series.struct.unnest() for column in of_polars(f"{name}.{field.name}", field)]
    if dtype.is_nested():
        return [(name, Column.unread(f"values of the type {dtype}", len(series)), False)]
    if dtype == polars.Object:
        return [(name, Column.of_items(series.to_list(), False), False)]
    return of_arrow(name, series.cast(polars.String) if str(dtype) in ("Null", "Int128", "UInt128") else series)


def of_numpy(array: Any, nan_is_empty: bool = False) -> Column:
    """The column of an array, which is copied only if it is not laid out as the native module reads it."""
    numpy = sys.modules["numpy"]
    if type(array) is numpy.ndarray and (column := Column.of_array(array, nan_is_empty)) is not None:
        return column
    if array.ndim != 1 or array.dtype.kind in "cV":
        contents = f"values of the type {array.dtype}" if array.ndim == 1 else f"arrays of shape {array.shape}"
        return Column.unread(contents, len(array) if array.ndim else 1)
    if is_instance(array, "numpy.ma", "MaskedArray"):
        return of_numpy(array.data).masked(_packed(numpy.ma.getmaskarray(array)))
    if array.dtype.kind in "mM":
        return _of_times(array, "offset" if array.dtype.kind == "m" else "local")
    if array.dtype.kind in "biuf" and (column := Column.of_array(_packed(array), nan_is_empty)) is not None:
        return column
    return Column.of_items(array if array.dtype.kind == "f" else array.tolist(), nan_is_empty)


def of_pandas(name: str, values: Any) -> list[Named]:
    """The column of a Series, an Index or an extension array, in which what pandas calls missing is empty."""
    pandas, dtype = sys.modules["pandas"], values.dtype
    array = getattr(values, "array", values)
    if is_instance(dtype, "numpy", "dtype"):
        column = of_numpy(values.to_numpy(), nan_is_empty=True)
    elif isinstance(dtype, pandas.DatetimeTZDtype):
        column = _of_times(array.tz_convert(None).to_numpy(), "zoned")
    elif isinstance(dtype, pandas.CategoricalDtype):
        codes = of_numpy(array.codes)
        return [(own, codes.decoded(cells), False) for own, cells, _ in of_pandas(name, dtype.categories)]
    elif isinstance(array, pandas.arrays.ArrowExtensionArray):
        return of_arrow(name, array.__arrow_array__())
    elif isinstance(array, pandas.arrays.IntegerArray | pandas.arrays.FloatingArray | pandas.arrays.BooleanArray):
        filled = array.to_numpy(dtype.numpy_dtype, na_value=dtype.numpy_dtype.type(0))
        column = of_numpy(filled).masked(_packed(array.isna()))
    elif isinstance(dtype, pandas.PeriodDtype):
        column = of_numpy(array.to_timestamp().to_numpy())
    else:
        column = of_numpy(sys.modules["numpy"].asarray(array), nan_is_empty=True)
    return [(name, column, False)]


def _of_times(array: Any, axis: Literal["offset", "local", "zoned"]) -> Column:
    unit, step = sys.modules["numpy"].datetime_data(array.dtype)
    if unit not in _UNITS or step != 1:
        return Column.of_items(array, False)
    return Column.of_times(_packed(array).view("int64"), unit, axis)


def _packed(array: Any) -> Any:
    """The same values, contiguous, aligned and in this machine's byte order."""
    return sys.modules["numpy"].require(array, array.dtype.newbyteorder("="), "CAE")


def _of_buffer(values: Any) -> Column | None:
    try:
        view = memoryview(values)
    except TypeError:
        return None
    kind = _KINDS.get(view.format.removeprefix("@"))
    return Column.of_bytes(view.tobytes(), kind, view.itemsize) if kind and view.ndim == 1 else None
