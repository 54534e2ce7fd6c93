"""Limit states: a threshold on one stored demand. A collapsed run exceeds them all."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisverify.arrays import Array
from seisverify.engine.results import History
from seisverify.store.read import Stored, StoredRun
from seisverify.units import G

COLLAPSE = "collapse"

# How to read each demand, and how to show its threshold.
_DEMANDS: dict[str, tuple[Callable[[History], Array], str, float]] = {
    "drift": (lambda h: h.peak_drifts, "drift {:g} %", 100),
    "residual_drift": (lambda h: h.residual_drifts, "residual drift {:g} %", 100),
    "floor_acceleration": (lambda h: h.peak_floor_accelerations, "floor acceleration {:g} g", 1 / G),
    "brace_ductility": (lambda h: np.r_[h.brace_tension_ductility, h.brace_compression_ductility], "ductility {:g}", 1),
    "cumulative_ductility": (lambda h: h.brace_cumulative_ductility, "cumulative ductility {:g}", 1),
}


@dataclass(frozen=True)
class Limit:
    demand: str
    threshold: float

    @property
    def label(self) -> str:
        _, text, factor = _DEMANDS[self.demand]
        return text.format(self.threshold * factor)

    def value(self, run: StoredRun) -> float:
        """The demand of a completed run, else NaN. One that never came to rest has no residual drift either."""
        values = _DEMANDS[self.demand][0](run.history)
        return float(np.abs(values).max()) if run.history.outcome == "completed" and values.size else math.nan

    def is_exceeded(self, run: StoredRun) -> bool:
        return run.history.outcome == "collapsed" or self.value(run) > self.threshold

    def is_decided(self, run: StoredRun) -> bool:
        return run.history.outcome == "collapsed" or not math.isnan(self.value(run))


def limits_of(stored: Stored) -> dict[str, Limit]:
    """By name. That of collapse is an infinite drift, which only a collapsed run passes."""
    named = {name: Limit(*next(iter(state.items()))) for name, state in stored.manifest.limit_states.items()}
    return {**named, COLLAPSE: Limit("drift", math.inf)}
