"""Elastic response spectra, exact for a record that is linear between its samples."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seisverify.arrays import Array
from seisverify.errors import InputError
from seisverify.records.record import Record

POINTS_PER_PERIOD = 10
MAX_SUBDIVISION = 10


def pseudo_acceleration(record: Record, periods: ArrayLike, damping: float = 0.05) -> Array:
    """Sa in m/s² at each period (s). At a period of zero it is the peak ground acceleration.

    Peaks are read at the record's samples, as PEER reads them, and between them where a period spans
    fewer than ten.
    """
    periods = np.atleast_1d(np.asarray(periods, dtype=float))
    if not (np.isfinite(periods).all() and (periods >= 0).all() and 0 <= damping < 1):
        raise InputError("periods must be zero or more, and damping a fraction from 0 to below 1.")
    peaks = np.full(len(periods), record.pga)
    finer = {1: record.acceleration}
    for index in np.flatnonzero(periods):
        parts = min(math.ceil(POINTS_PER_PERIOD * record.dt / periods[index] - 1e-9), MAX_SUBDIVISION)
        if parts not in finer:
            samples = np.arange(len(record.acceleration))
            finer[parts] = np.interp(np.arange(samples[-1] * parts + 1) / parts, samples, record.acceleration)
        omega = 2 * math.pi / periods[index]
        peaks[index] = omega**2 * np.abs(displacement(finer[parts], record.dt / parts, omega, damping)).max()
    return peaks


def displacement(acceleration: Array, dt: float, omega: float, damping: float) -> Array:
    """The relative displacement of a linear oscillator that starts at rest, at each sample.

    The recurrence of Nigam and Jennings (1969), written for the complex mode and run as a digital filter.
    """
    from scipy.signal import lfilter

    damped = omega * math.sqrt(1 - damping**2)
    exponent = complex(-damping * omega, damped) * dt
    pole, mean = np.exp(exponent), np.expm1(exponent) / exponent
    new = -dt * (mean - 1) / exponent / damped
    old = -dt * mean / damped - new
    numerator = np.array([new, old - new * pole.conjugate(), -old * pole.conjugate()]).imag
    at_rest = np.array([-new, new * pole.conjugate()]).imag * acceleration[0]
    response: Array = lfilter(numerator, [1, -2 * pole.real, abs(pole) ** 2], acceleration, zi=at_rest)[0]
    return response
