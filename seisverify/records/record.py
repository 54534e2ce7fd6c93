"""One component of ground acceleration."""

from dataclasses import dataclass

import numpy as np

from seisverify.arrays import Array
from seisverify.errors import InputError

MAX_SAMPLES = 5_000_000


@dataclass(frozen=True, eq=False)
class Record:
    """Ground acceleration in m/s², sampled every `dt` seconds from time zero."""

    name: str
    dt: float
    acceleration: Array
    description: str = ""

    def __post_init__(self) -> None:
        samples = np.array(self.acceleration, dtype=float)
        if samples.ndim != 1 or not 2 <= len(samples) <= MAX_SAMPLES:
            raise InputError(f'record "{self.name}" must be one row of 2 to {MAX_SAMPLES} samples.')
        if not np.isfinite(samples).all():
            raise InputError(f'record "{self.name}" holds a value that is not a number. Remove or replace it.')
        if not 1e-5 <= self.dt <= 0.5:
            raise InputError(
                f'record "{self.name}" has a time step of {self.dt} s. It must lie between 0.00001 and 0.5 s.'
            )
        samples.flags.writeable = False
        object.__setattr__(self, "acceleration", samples)

    @property
    def pga(self) -> float:
        """Peak ground acceleration, m/s²."""
        return float(np.abs(self.acceleration).max())
