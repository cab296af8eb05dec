"""What the tests share."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HANDOVER = ROOT / "examples" / "handover"

TANKS = """
skew 100ms;
param floor = 10;
agent tank[2] { level: real }
property supply = always (tank[0].level + tank[1].level > floor);
property bounded = forall i in 0..2: always (tank[i].level < 20);
"""
# The tanks swap their levels at one instant, so the skew can leave both low.
SWAP = {"tank0": {"time": [0, 1], "level": [9, 2]}, "tank1": {"time": [0, 1], "level": [2, 9]}}

# Of 16 events in 12 s, two come within a second. To prove that, a solver has to try their orders.
PIGEONHOLES = """
skew 6s;
agent bird[16] { lands: event }
#[allow(warnings)]
property crowded = exists i in 0..16, j in 0..16: i != j and eventually (bird[i].lands and once[0, 1s] bird[j].lands);
"""
BIRDS = {f"bird{i}": {"time": [0, 10, 20], "lands": [False, True, False]} for i in range(16)}


def python(*arguments, **options):
    """Runs another interpreter to its end."""
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def command(*arguments, **options):
    """Runs the package's `skewmon` command."""
    return python("-m", "skewmon", *arguments, **options)
