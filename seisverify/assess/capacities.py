"""IDA curves, and the intensity at which each record first passes each limit state."""

import math
from dataclasses import dataclass

import numpy as np

from seisverify.arrays import Array
from seisverify.campaign.ida import is_closed
from seisverify.engine.results import RESOLVED
from seisverify.store.layout import IdaSettings
from seisverify.store.read import Stored, StoredRun

COLLAPSE = "collapse"


@dataclass(frozen=True)
class Capacity:
    limit_state: str
    record: str
    intensity: float
    """The capacity; or, if censored, the highest intensity that did not exceed."""
    censored: bool
    survived: float
    """The highest intensity beneath the capacity that was run and did not exceed."""
    exceeded: float
    """The intensity of the first run that exceeded; infinite if censored."""
    bracketed: bool
    """False where unresolved analyses, or an unfinished search, left the capacity less sure than was asked."""


def limit_drifts(stored: Stored) -> dict[str, float]:
    """The drift of each limit state. That of collapse is infinite: only a collapsed run passes it."""
    return {**{name: state["drift"] for name, state in stored.manifest.limit_states.items()}, COLLAPSE: math.inf}


def exceeds(run: StoredRun, drift: float) -> bool:
    return run.history.outcome == "collapsed" or (run.history.outcome == "completed" and run.history.peak_drift > drift)


def ida_curves(stored: Stored) -> dict[str, list[StoredRun]]:
    """Each record's runs, in order of intensity."""
    curves: dict[str, list[StoredRun]] = {}
    for run in stored.runs:
        if run.analysis == "ida":
            curves.setdefault(run.record, []).append(run)
    return curves


def capacities(stored: Stored) -> list[Capacity]:
    settings, curves = stored.manifest.ida, ida_curves(stored)
    return [
        capacity(name, drift, runs, settings)
        for name, drift in limit_drifts(stored).items()
        for runs in curves.values()
        if settings
    ]


def capacity(limit_state: str, drift: float, runs: list[StoredRun], settings: IdaSettings) -> Capacity:
    """Where one record's curve first passes `drift`: on a straight line between the runs on either side."""
    record, below, below_drift, gap_is_clear = runs[0].record, 0.0, 0.0, True
    for run in runs:
        if run.history.outcome not in RESOLVED:
            gap_is_clear = False
        elif not exceeds(run, drift):
            below, below_drift, gap_is_clear = run.intensity, run.history.peak_drift, True
        else:
            collapsed = run.history.outcome == "collapsed"
            reached = settings.collapse_drift if collapsed else run.history.peak_drift
            level = float(np.interp(drift, [below_drift, reached], [below, run.intensity]))
            bracketed = is_closed(below, run.intensity, settings) or (gap_is_clear and not collapsed)
            return Capacity(limit_state, record, level, False, below, run.intensity, bracketed)
    return Capacity(limit_state, record, below, True, below, math.inf, below >= settings.max_intensity)


def ida_fractiles(stored: Stored, drifts: Array, fractions: tuple[float, ...]) -> Array:
    """The intensity at which each fraction of the records has reached each drift; NaN where censoring hides it."""
    settings, curves = stored.manifest.ida, list(ida_curves(stored).values())
    fractiles = np.full((len(fractions), len(drifts)), np.nan)
    for column, drift in enumerate(drifts if settings and curves else []):
        found = [capacity("", drift, runs, settings) for runs in curves if settings]
        at_least = np.quantile([each.intensity for each in found], fractions)
        at_most = np.quantile([1e12 if each.censored else each.intensity for each in found], fractions)
        fractiles[:, column] = np.where(np.isclose(at_least, at_most), at_least, np.nan)
    return fractiles
