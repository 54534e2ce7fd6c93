"""Peru's E.030, editions of 2016 and 2018."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from seisverify.arrays import Array
from seisverify.codes.acceptance import Acceptance, Design, Rule, chosen
from seisverify.codes.inputs import (
    Factor,
    Ordinate,
    Reduction,
    checked_periods,
    decay,
    in_g,
    missing,
    ramp,
    require_rising,
    seconds,
)
from seisverify.codes.linear import DriftRule, LinearRules, Structure, static_note
from seisverify.codes.target import ScalingRule, Target
from seisverify.errors import InputError
from seisverify.spec import Count, Flag, Time

_Z = {1: 0.10, 2: 0.25, 3: 0.35, 4: 0.45}
_S = {
    "S0": {1: 0.80, 2: 0.80, 3: 0.80, 4: 0.80},
    "S1": {1: 1.00, 2: 1.00, 3: 1.00, 4: 1.00},
    "S2": {1: 1.60, 2: 1.20, 3: 1.15, 4: 1.05},
    "S3": {1: 2.00, 2: 1.40, 3: 1.20, 4: 1.10},
}
_TP = {"S0": 0.3, "S1": 0.4, "S2": 0.6, "S3": 1.0}
_TL = {"S0": 3.0, "S1": 2.5, "S2": 2.0, "S3": 1.6}
_DRIFTS = {"concrete": 0.007, "steel": 0.010, "masonry": 0.005, "timber": 0.010, "limited-ductility-walls": 0.005}
_COMBINATIONS = {  # of E.060, for concrete
    "1.4 D + 1.7 L": {"dead": 1.4, "live": 1.7},
    "1.25 (D + L) ± E": {"dead": 1.25, "live": 1.25, "earthquake": 1.0},
    "0.9 D ± E": {"dead": 0.9, "earthquake": 1.0},
}


class E030(Target):
    """Sa = Z U C S / R. `Z`, `S`, `Tp` and `TL` replace the values that `zone` and `soil` give."""

    code: Literal["e030"] = "e030"
    zone: Count | None = None
    soil: Literal["S0", "S1", "S2", "S3"] | None = None
    U: Factor = 1.0
    R: Reduction = 1.0
    Z: Ordinate | None = None
    S: Factor | None = None
    Tp: Time | None = None
    TL: Time | None = None
    short_period_ramp: Flag = False

    @model_validator(mode="after")
    def _has_a_site(self) -> Self:
        if self.zone is not None and self.zone not in _Z:
            raise InputError(f"zone {self.zone} is not known. Choose from: 1, 2, 3, 4.")
        if self.zone is None and (keys := missing(self, "Z", "S")):
            raise InputError(f"needs zone (1 to 4), or else {', '.join(keys)}.")
        if self.soil is None and (keys := missing(self, "S", "Tp", "TL")):
            raise InputError(f'needs soil ("S0" to "S3"), or else {", ".join(keys)}.')
        require_rising(Tp=self._corners[0], TL=self._corners[1])
        return self

    @property
    def _corners(self) -> tuple[float, float]:
        soil = self.soil or ""
        return seconds(self.Tp) if self.Tp else _TP[soil], seconds(self.TL) if self.TL else _TL[soil]

    @property
    def _peak_ground(self) -> float:
        zone, soil = self.zone or 0, self.soil or ""
        return (in_g(self.Z) if self.Z else _Z[zone]) * self.U * (self.S or _S[soil][zone])

    @property
    def label(self) -> str:
        zone = f"Z = {self.Z}" if self.Z else f"zone {self.zone}"
        soil = f"S = {self.S:g}" if self.S else f"soil {self.soil}"
        return f"E.030, {zone}, {soil}" + f", U = {self.U:g}" * (self.U != 1)

    def elastic(self, periods: ArrayLike) -> Array:
        t, (tp, tl) = checked_periods(periods), self._corners
        plateau = 1 + 1.5 * ramp(0.2 * tp, t) if self.short_period_ramp else 2.5
        return np.asarray(self._peak_ground * plateau * decay(tp, t) * decay(tl, t))

    def design(self, periods: ArrayLike) -> Array:
        return np.asarray(self.elastic(periods) / self.R)

    def scaling_rule(self) -> ScalingRule:
        return ScalingRule("E.030 (2018), article 30", True, (0.2, 1.5), "srss", ratio=1.0, min_records=3)

    def acceptance(self, design: Design) -> Acceptance:
        source, drift = "E.030 (2018), article 30", None
        if not design.drift:
            name, limit = chosen(design, "system", _DRIFTS, "E.030's drift limit")
            drift = Rule(1.25 * limit, f"{source}: 1.25 times article 32's {limit:g} for {name}")
        return Acceptance(
            "E.030",
            ("system",),
            Rule(7, f"{source}: the mean with 7 pairs or more, else the maximum"),
            drift,
            ("the deformation and strength of members", "irregularity", "the least base shear", "separation"),
            max_damping=Rule(0.05, source),
        )

    def linear(self, structure: Structure) -> LinearRules:
        """Articles 24 to 32 of 2018. A computed period is shortened for the stiffness of non-structural elements."""
        period, (tp, tl), limit = structure.empirical_period or 0.85 * structure.period, self._corners, None
        per_c = float(2.5 * decay(tp, np.array(period)) * decay(tl, np.array(period)) / self.R)
        exponent = min(max(0.75 + 0.5 * period, 1.0), 2.0)
        static, for_drifts = (structure.shared(self._peak_ground * c, exponent) for c in (max(per_c, 0.11), per_c))
        amplification = (0.75 if structure.regular else 0.85) * self.R
        if not structure.design.drift:
            name, value = chosen(structure.design, "system", _DRIFTS, "E.030's drift limit")
            limit = Rule(value, f"E.030 (2018), article 32: {name}")
        notes = static_note(self.zone == 1 or (structure.regular and structure.levels[-1] <= 30), "if regular, to 30 m")
        if structure.design.is_spatial and not structure.regular:
            notes += ("E.030 asks for the worst direction of an irregular building. 100 % with 30 % stands for it.",)
        return LinearRules(
            static,
            amplification,
            (DriftRule("drift", amplification, limit),),
            ("system", "regular", "period"),
            for_drifts,
            least_shear=(0.8 if structure.regular else 0.9) * float(static.sum()),
            orthogonal=0.0 if structure.regular else 0.3,
            combinations=_COMBINATIONS,
            notes=notes,
            static_period=period,
        )
