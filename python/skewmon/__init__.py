"""Signal Temporal Logic monitors that allow for clock skew.

>>> import skewmon
>>> spec = skewmon.Spec('''
...     skew 100ms;
...     agent tank[2] { level: real }
...     property supply = always (tank[0].level + tank[1].level > 10);
... ''')
>>> first, second = {"time": [0, 1], "level": [9, 2]}, {"time": [0, 1], "level": [2, 9]}
>>> spec.check({"tank0": first, "tank1": second})
<Results: supply inconclusive>

Start with `Spec`.
"""

from ._core import VERSION as _VERSION
from ._errors import LogError, LogWarning, SkewmonError, SkewmonWarning, SpecError, SpecWarning
from ._results import Closest, Margin, Move, Result, Results, Verdict, Violation
from ._spec import Sample, Spec
from ._stream import Alarm, Stream
from ._table import Table
from ._tolerances import Tolerance, Tolerances

__version__: str = _VERSION

__all__ = [
    "Alarm",
    "Closest",
    "LogError",
    "LogWarning",
    "Margin",
    "Move",
    "Result",
    "Results",
    "Sample",
    "SkewmonError",
    "SkewmonWarning",
    "Spec",
    "SpecError",
    "SpecWarning",
    "Stream",
    "Table",
    "Tolerance",
    "Tolerances",
    "Verdict",
    "Violation",
]

# Tracebacks and pickles then have the public names, so the modules behind them are free to change.
for _name in __all__:
    globals()[_name].__module__ = __name__
