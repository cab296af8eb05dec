"""Timing on a machine that has other things to do."""

import time
from collections.abc import Callable, Mapping

ROUNDS = 7


def best_times(
    jobs: Mapping[str, Callable[[], object]], clock: Callable[[], float] = time.perf_counter
) -> dict[str, float]:
    """The shortest time of each job. They take turns, so that a busy spell slows them all."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            began = clock()
            job()
            best[name] = min(best[name], clock() - began)
    return best
