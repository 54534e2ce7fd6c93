"""The search of one record's IDA: hunt for collapse, bracket it, then fill the curve beneath.

After Vamvatsikos and Cornell (2002). The next intensity depends only on this record's earlier outcomes,
so no result depends on the number of workers or on the order in which they finish.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

from seisverify.engine.results import RESOLVED
from seisverify.store.layout import IdaSettings

HUNT_FACTOR = 2
MAX_UNRESOLVED = 6
"""Inside one bracket. With this many, the search gives up on closing it."""
FILL_RANGE = 20
"""Filling reaches down to the highest survival over this."""
LOWEST_SHARE = 2**-12
"""Of the first intensity. A structure that collapses at less is not searched further."""

Outcomes = Mapping[float, str]


def bracket(outcomes: Outcomes) -> tuple[float, float]:
    """The lowest intensity that collapsed (or infinity), and before it the highest below it that did not (or 0)."""
    high = min((level for level, outcome in outcomes.items() if outcome == "collapsed"), default=math.inf)
    low = max((level for level, outcome in outcomes.items() if outcome == "completed" and level < high), default=0.0)
    return low, high


def is_closed(low: float, high: float, settings: IdaSettings) -> bool:
    """Whether a bracket meets the resolution, or the record survived the highest intensity."""
    return high <= low * (1 + settings.resolution) or (math.isinf(high) and low >= settings.max_intensity)


def bracketing_intensity(outcomes: Outcomes, settings: IdaSettings) -> float | None:
    """The next intensity of the hunt or the bracket, or None when there is no more to do for them."""
    low, high = bracket(outcomes)
    unresolved = sorted(level for level, outcome in outcomes.items() if outcome not in RESOLVED and low < level < high)
    if is_closed(low, high, settings) or len(unresolved) >= MAX_UNRESOLVED:
        return None
    if not outcomes:
        return settings.start
    if math.isinf(high) and max(outcomes) < settings.max_intensity:
        # Past an unresolved run, the hunt looks beneath it and above it by turns.
        if len(unresolved) % 2 == 0 or is_closed(low, unresolved[0], settings):
            return min(_rounded(max(outcomes) * HUNT_FACTOR), settings.max_intensity)
        unresolved = unresolved[:1]
    known = [level for level in (low, *unresolved, high) if 0 < level < math.inf]
    if not low:
        return _rounded(known[0] / HUNT_FACTOR) if known[0] > settings.start * LOWEST_SHARE else None
    below, above = max(pairwise(known), key=lambda gap: gap[1] / gap[0])
    middle = _rounded(math.sqrt(below * above))
    return None if middle in outcomes else middle


def filling_intensity(outcomes: Outcomes) -> float | None:
    """The middle of the widest gap, on a log scale, beneath the highest survival; of equal gaps, the highest."""
    low, _ = bracket(outcomes)
    if not low:
        return None
    levels = sorted(level for level in outcomes if level <= low)
    gaps = pairwise([min(low / FILL_RANGE, levels[0] / 1.001), *levels])
    below, above = max(gaps, key=lambda gap: (round(gap[1] / gap[0], 3), gap[1]))
    return _rounded(math.sqrt(below * above))


class Search:
    """One record's search. Alternate `next_intensity` with an entry in `outcomes`."""

    def __init__(self, settings: IdaSettings) -> None:
        self.outcomes: dict[float, str] = {}
        self._settings, self._fills_left = settings, settings.fill

    def next_intensity(self) -> float | None:
        # A filling run that collapses opens a new bracket below the old one.
        level = bracketing_intensity(self.outcomes, self._settings)
        if level is None and self._fills_left:
            self._fills_left -= 1
            level = filling_intensity(self.outcomes)
        return level

    def runs_left(self) -> int:
        """An estimate, for showing progress, of the runs after the one now asked for."""
        low, high = bracket(self.outcomes)
        hunting = math.isinf(high) or not low
        halvings = math.log2(math.log(HUNT_FACTOR if hunting else high / low) / math.log1p(self._settings.resolution))
        hunt = max(1, 4 - len(self.outcomes)) if hunting and low < self._settings.max_intensity else 0
        return max(0, hunt + math.ceil(halvings) - 1) + self._fills_left


def _rounded(level: float) -> float:
    return float(f"{level:.5g}")
