"""The version of what is pickled, so that a stored object is never misread."""

from typing import Any

from ._errors import SkewmonError

# Raise this when a state changes in a way that older releases cannot read, and keep reading the older states.
_FORMAT = 1


def stamped(**state: object) -> dict[str, object]:
    """A state for `__getstate__`."""
    return {"format": _FORMAT, **state}


def checked(state: dict[str, Any]) -> dict[str, Any]:
    """The state that `__setstate__` was given, if this release can read it."""
    if state.get("format") != _FORMAT:
        raise SkewmonError(f"this pickle has format {state.get('format')}, which needs a newer skewmon")
    return state
