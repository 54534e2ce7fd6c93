"""Materials, as the user describes them."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from seisverify.errors import InputError
from seisverify.model.mesh import MenegottoPinto
from seisverify.spec import Number, Spec, Stress, with_unit
from seisverify.units import to_si

MIN_HARDENING = 1e-4


class Steel(Spec):
    """Menegotto-Pinto steel. `hardening` is the slope after yield over `E`; `density` gives braces their mass."""

    kind: Literal["steel"] = "steel"
    fy: Stress
    E: Stress = "200 GPa"
    hardening: Annotated[Number, Field(lt=1)] = 0.003
    density: Annotated[str, with_unit("density")] = "7850 kg/m3"

    @field_validator("hardening")
    @classmethod
    def _hardens(cls, hardening: float) -> float:
        if hardening < MIN_HARDENING:
            raise InputError(
                f"must be at least {MIN_HARDENING}: with perfectly plastic fibers a member can converge "
                "to more than its strength."
            )
        return hardening


def stress_strain_law(steel: Steel) -> MenegottoPinto:
    return MenegottoPinto(to_si(steel.fy, "stress"), to_si(steel.E, "stress"), steel.hardening)


def material_notices(name: str, steel: Steel) -> list[str]:
    """Values that no structural steel has, which usually mean a wrong unit or a thousands separator."""
    law = stress_strain_law(steel)
    usual = (("fy", steel.fy, law.strength, 150, 1000), ("E", steel.E, law.modulus, 170_000, 230_000))
    return [
        f'materials.{name}.{key} = "{text}" is {value / 1e6:.6g} MPa, and steel has {low} to {high} MPa. '
        "Check its unit."
        for key, text, value, low, high in usual
        if not low <= value / 1e6 <= high
    ]
