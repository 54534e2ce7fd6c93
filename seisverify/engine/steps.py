"""Chooses the time steps of a history from the structure's period and the record's content."""

import math
from dataclasses import dataclass

import numpy as np

from seisverify.arrays import Array

STEPS_PER_PERIOD = 80
LONGEST_STEP = 0.01
SHORTEST_STEP = 0.001
MAX_FILTER_CHANGE = 0.1
"""Of the peak acceleration, at any one sample."""
QUIET_ARIAS = (0.001, 0.98)
"""Before and after these fractions of its Arias intensity, a record is quiet."""


@dataclass(frozen=True)
class Schedule:
    dt: float
    """The step during strong shaking."""
    acceleration: Array
    """The record, at its own samples, without what steps of `dt` would alias."""
    strong: tuple[float, float]
    """The times between which the shaking is strong."""


def schedule(
    acceleration: Array, record_dt: float, first_period: float, max_step: float | None, halvings: int
) -> Schedule:
    wanted = max_step or min(max(first_period / STEPS_PER_PERIOD, SHORTEST_STEP), LONGEST_STEP)
    arias = np.cumsum(acceleration**2)
    start, end = np.searchsorted(arias, np.array(QUIET_ARIAS) * arias[-1]) * record_dt
    # Steps land on the record's samples, and pass over some only if filtering hardly changes the record.
    dt = record_dt / math.ceil(record_dt / wanted - 1e-9)
    for samples in range(math.floor(wanted / record_dt + 1e-9), 1, -1):
        filtered = _low_pass(acceleration, record_dt, 0.5 / (samples * record_dt))
        if np.abs(filtered - acceleration).max() <= MAX_FILTER_CHANGE * np.abs(acceleration).max():
            dt = samples * record_dt
            if dt / 2**halvings > 1.001 * record_dt:
                acceleration = filtered
            break
    dt /= 2**halvings
    return Schedule(dt, acceleration, (0.0, math.inf) if max_step else (float(start), float(end)))


def _low_pass(signal: Array, dt: float, nyquist: float) -> Array:
    """Zero phase: keeps everything below 0.8 of `nyquist` (Hz), and nothing above it."""
    size = 2 ** math.ceil(math.log2(len(signal) + 100 / (nyquist * dt)))
    fade = np.clip((nyquist - np.fft.rfftfreq(size, dt)) / (0.2 * nyquist), 0, 1)
    return np.fft.irfft(np.fft.rfft(signal, size) * np.sin(np.pi * fade / 2) ** 2, size)[: len(signal)]
