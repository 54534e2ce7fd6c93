"""Intensity measures: what records are scaled by."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from seisverify.errors import InputError
from seisverify.records.record import Record
from seisverify.records.spectra import pseudo_acceleration
from seisverify.spec import Number, Spec, Time
from seisverify.units import G, to_si


class Intensity(Spec):
    """Sa at `period`, which is by default the model's first, or PGA."""

    measure: Literal["Sa", "PGA"] = "Sa"
    period: Time | None = None
    damping: Annotated[Number, Field(ge=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _keys_apply(self) -> Self:
        if self.measure == "PGA" and (self.period or self.damping is not None):
            raise InputError('PGA has no period or damping. Remove them, or use measure = "Sa".')
        return self


@dataclass(frozen=True)
class Measure:
    """A spectral acceleration; at a period of zero, PGA."""

    period: float
    damping: float
    unit: str = "g"

    @property
    def label(self) -> str:
        damping = "" if self.damping == 0.05 else f", {self.damping * 100:g} %"
        return f"Sa({self.period:.4g} s{damping})" if self.period else "PGA"

    def of(self, record: Record) -> float:
        """The record's intensity, in `unit`."""
        return float(pseudo_acceleration(record, self.period, self.damping)[0]) / G


def measure_for(intensity: Intensity, first_period: float) -> Measure:
    period = to_si(intensity.period, "time") if intensity.period else first_period
    return Measure(
        0.0 if intensity.measure == "PGA" else period, 0.05 if intensity.damping is None else intensity.damping
    )
