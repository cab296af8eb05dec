"""Single values of types that the native module does not know."""

import datetime
import decimal
import enum
import fractions
import sys
from typing import Any

_MICROSECOND = datetime.timedelta(microseconds=1)


def plain(value: object) -> bool | int | float | str | None:
    """The built-in value that a log would have for `value`. A time or a duration is text."""
    numpy, pandas = sys.modules.get("numpy"), sys.modules.get("pandas")
    if pandas is not None and (value is pandas.NA or value is pandas.NaT):
        return None
    if numpy is not None and value is numpy.ma.masked:
        return None
    if numpy is not None and isinstance(value, numpy.generic):
        return _of_numpy(value)
    if isinstance(value, datetime.timedelta):
        return f"{value // _MICROSECOND * 1000 + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, decimal.Decimal):
        # With an exponent it has no separator to be in doubt about.
        return f"{value:e}"
    if isinstance(value, fractions.Fraction):
        return float(value)
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if hasattr(value, "as_py"):
        # A scalar of Arrow's.
        return plain(value.as_py())
    return value if value is None or isinstance(value, int | float) else str(value)


def _of_numpy(value: Any) -> bool | int | float | str | None:
    kind = value.dtype.kind
    if kind in "mM" and value != value:
        return None
    if kind == "m":
        unit, step = sys.modules["numpy"].datetime_data(value.dtype)
        units = {"D": "d", "m": "min", "h": "h", "s": "s", "ms": "ms", "us": "us", "ns": "ns"}
        return f"{int(value.astype('int64')) * step}{units[unit]}" if unit in units else str(value)
    if kind == "M":
        # A date that is written as 2026 would pass for a number.
        return str(value) if "T" in str(value) and ":" in str(value) else str(value.astype("datetime64[s]"))
    # A narrow float stands for its shortest decimal, as in a CSV file.
    return float(str(value)) if kind == "f" else plain(value.item())
