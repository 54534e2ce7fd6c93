"""Devices. One that takes the place of a brace is a section, so it fits any layout; plates stand on a chevron."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from seisverify.errors import InputError
from seisverify.model.laws import BrbSteel, Fatigue, Maxwell, MenegottoPinto
from seisverify.spec import Area, Count, Length, Number, Spec, with_unit
from seisverify.units import to_si

BRB_FATIGUE = Fatigue(strain=0.12, slope=-0.458)
"""Of the core, as in osmg's defaults."""


class Brb(Spec):
    """A buckling-restrained brace. It is `stiffness_factor`, or 1 / `yielding_ratio`, times as stiff as its core."""

    shape: Literal["brb"] = "brb"
    core_area: Area
    yielding_ratio: Annotated[Number, Field(ge=0.1, le=1)] | None = None
    stiffness_factor: Annotated[Number, Field(ge=1, le=10)] | None = None
    compression_hardening: Annotated[Number, Field(ge=1e-4, le=0.2)] = 0.023
    isotropic_hardening: Annotated[Number, Field(ge=0, le=5)] = 1.0
    material: str

    @model_validator(mode="after")
    def _has_stiffness(self) -> Self:
        if self.yielding_ratio is None and self.stiffness_factor is None:
            raise InputError(
                "needs yielding_ratio, the yielding length over the brace's (such as 0.7), or stiffness_factor."
            )
        if (self.yielding_ratio or 0) * (self.stiffness_factor or 0) > 1.01:
            raise InputError(
                "stiffness_factor cannot exceed 1 / yielding_ratio, which it reaches with rigid ends. Lower it."
            )
        return self


def brb_law(brb: Brb, core: MenegottoPinto, fatigue: Fatigue | None) -> BrbSteel:
    """Force (N) against strain between the work points, which is the core's strain times the yielding ratio."""
    factor = brb.stiffness_factor or 1 / (brb.yielding_ratio or 1)
    ratio, area = brb.yielding_ratio or 1 / factor, to_si(brb.core_area, "area")
    return BrbSteel(
        strength=core.strength * area,
        modulus=factor * core.modulus * area,
        hardening=core.hardening,
        compression_hardening=brb.compression_hardening,
        isotropic=brb.isotropic_hardening,
        fatigue=fatigue and Fatigue(fatigue.strain * ratio, fatigue.slope),
    )


class ViscousDamper(Spec):
    """A dashpot that gives `force` at `velocity`, on a brace of `stiffness`. Force goes as velocity ** `exponent`."""

    shape: Literal["viscous"] = "viscous"
    force: Annotated[str, with_unit("force")]
    velocity: Annotated[str, with_unit("velocity")]
    exponent: Annotated[Number, Field(ge=0.1, le=2)] = 1.0
    stiffness: Annotated[str, with_unit("stiffness")]


def viscous_law(damper: ViscousDamper, length: float) -> Maxwell:
    """Force (N) against strain over `length`."""
    coefficient = to_si(damper.force, "force") * (length / to_si(damper.velocity, "velocity")) ** damper.exponent
    return Maxwell(to_si(damper.stiffness, "stiffness") * length, coefficient, damper.exponent)


Device = Brb | ViscousDamper
"""What stands under [[braces]] in place of a section."""


class PlateDamper(Spec):
    """Steel plates that yield in bending: triangular (TADAS) or X-shaped (ADAS). `width` is at their wide end.

    By default it hardens so as to reach its plastic strength, 1.5 times that at yield, at a ductility of 10.
    """

    kind: Literal["tadas", "adas"]
    plates: Annotated[Count, Field(ge=1, le=200)]
    height: Length
    width: Length
    thickness: Length
    hardening: Annotated[Number, Field(ge=1e-4, lt=1)] = 0.5 / 9
    material: str

    @property
    def dimensions(self) -> list[float]:
        return [to_si(text, "length") for text in (self.height, self.width, self.thickness)]

    @model_validator(mode="after")
    def _bends(self) -> Self:
        height, _, thickness = self.dimensions
        if height < 3 * thickness:
            raise InputError("height must be at least three times the thickness, for the plates to yield in bending.")
        return self


def plate_law(damper: PlateDamper, steel: MenegottoPinto) -> MenegottoPinto:
    """Shear (N) against sway (m). A triangle has one curvature throughout, and an X is two of half the height."""
    height, width, thickness = damper.dimensions
    triangles = 1 if damper.kind == "tadas" else 2
    height /= triangles
    return MenegottoPinto(
        strength=damper.plates * steel.strength * width * thickness**2 / (6 * height),
        modulus=damper.plates * steel.modulus * width * thickness**3 / (6 * height**3) / triangles,
        hardening=damper.hardening,
    )
