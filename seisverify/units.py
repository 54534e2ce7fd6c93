"""Turns text such as "3515 kgf/cm2" into SI, once, at the edge.

Pint's stock registry reads `g` as a gram, `gal` as a gallon and `ton` as 907 kg, so this module gives
it a registry of its own, holding only what structural engineers write.
"""

import math
import re
from functools import cache
from typing import Any, Literal

from seisverify.errors import InputError

G = 9.80665
"""Standard gravity, m/s²."""

Kind = Literal[
    "length",
    "mass",
    "time",
    "force",
    "stress",
    "acceleration",
    "density",
    "velocity",
    "frequency",
    "angle",
    "area",
    "inertia",
    "stiffness",
    "line load",
    "area load",
]

# The SI unit of each kind, and an example for messages.
_KINDS: dict[Kind, tuple[str, str]] = {
    "length": ("m", "3.5 m"),
    "mass": ("kg", "370 t"),
    "time": ("s", "0.85 s"),
    "force": ("n", "140 tf"),
    "stress": ("pa", "345 MPa"),
    "acceleration": ("m/s**2", "0.832 g"),
    "velocity": ("m/s", "30 cm/s"),
    "frequency": ("hz", "25 Hz"),
    "angle": ("deg", "30 deg"),
    "area": ("m**2", "24 cm2"),
    "inertia": ("m**4", "89500 cm4"),
    "stiffness": ("n/m", "200 kN/mm"),
    "line load": ("n/m", "30 kN/m"),
    "area load": ("pa", "5 kPa"),
    "density": ("kg/m**3", "7850 kg/m3"),
}

# Lower case throughout: no two of these differ by case alone, so "Mpa" and "KN" are safe to accept.
_DEFINITIONS = f"""
m = [length]
kg = [mass]
s = [time] = _ = sec = seg
cm = m / 100
mm = m / 1000
inch = 0.0254 m = in
ft = 12 inch
ms = s / 1000
min = 60 s
h = 60 min
hz = 1 / s
deg = [angle]
t = 1000 kg = _ = tonne = ton
lb = 0.45359237 kg
g = {G} m / s**2
gal = cm / s**2
n = kg * m / s**2
kn = 1000 n
mn = 1000 kn
kgf = kg * g = kp
tf = t * g = tonf
lbf = lb * g
kip = 1000 lbf = _ = kips
pa = n / m**2
kpa = 1000 pa
mpa = 1000 kpa
gpa = 1000 mpa
psi = lbf / inch**2
ksi = 1000 psi
"""

# The commonest units, which spare a run the import of Pint. A test holds them to the definitions above.
_COMMON: dict[Kind, dict[str, float]] = {
    "length": {"m": 1.0, "cm": 0.01, "mm": 0.001},
    "mass": {"kg": 1.0, "t": 1e3},
    "time": {"s": 1.0},
    "force": {"n": 1.0, "kn": 1e3},
    "stress": {"mpa": 1e6, "gpa": 1e9},
    "acceleration": {"g": G},
    "density": {"kg/m**3": 1.0},
}

_VALUE = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_FACTOR = r"[a-z]+(?:\*\*[234])?"
_UNIT = re.compile(rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,4}}")


def to_si(text: object, kind: Kind) -> float:
    """The SI value of text with a unit, which must measure `kind`. Angles are in degrees."""
    example, parts = example_of(kind), split_value(text)
    if isinstance(text, int | float) or (parts and not parts[1]):
        raise InputError(f'{text} has no unit. Write the {kind} as text with its unit, such as "{example}".')
    if not parts or re.match(r"[\d/]", parts[1]):
        raise InputError(f'{text!r} is not one decimal number and a unit. Write the {kind} like "{example}".')
    value = parse_number(parts[0]) * unit_factor(parts[1], kind)
    if not math.isfinite(value):
        raise InputError(f'"{text}" is too large a number.')
    return value


def metres(*texts: str) -> list[float]:
    return [to_si(text, "length") for text in texts]


def example_of(kind: Kind) -> str:
    return _KINDS[kind][1]


def split_value(text: object) -> tuple[str, str] | None:
    """The number and the unit of text such as "3.5 m"."""
    match = _VALUE.fullmatch(text.strip().replace("−", "-")) if isinstance(text, str) else None
    return (match[1], match[2]) if match else None


def parse_number(text: str) -> float:
    """A number with a decimal point or comma. One that could be read two ways is refused."""
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f'"{text}" could mean {text.replace(",", "")} or {text.replace(",", ".")}. Write one of those.'
        )
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f'"{text}" is not a number. Write it without thousands separators.') from None


@cache
def unit_factor(unit: str, kind: Kind) -> float:
    """How many SI units of `kind` there are in one `unit`."""
    spelled = re.sub(r"\s*([*/])\s*", r"\1", unit.strip().lower().translate(str.maketrans("²³·", "23*")))
    spelled = re.sub(r"(?<=[a-z])(?:\^|\*\*)?(\d)", r"**\1", spelled)
    # As written in Mexico and Peru. A bare "t" or "kg" stays a mass.
    if kind in ("force", "stress", "stiffness", "line load", "area load"):
        spelled = re.sub(r"\bkg(?=/)", "kgf", re.sub(r"\bton\b", "tf", spelled))
    if kind in ("mass", "density"):  # a force times s²/m
        spelled = re.sub(r"^kg(?=\*s)", "kgf", re.sub(r"^ton(?=\*s)", "tf", spelled))
    return _COMMON.get(kind, {}).get(spelled) or _defined_factor(unit, spelled, kind)


def _defined_factor(unit: str, spelled: str, kind: Kind) -> float:
    si_unit, example = _KINDS[kind]
    registry = _registry()
    if not _UNIT.fullmatch(spelled) or not set(re.findall("[a-z]+", spelled)) <= set(registry):
        raise InputError(f'"{unit}" is not a known unit. Write the {kind} like "{example}".')
    quantity = registry.Quantity(1.0, spelled)
    if not quantity.is_compatible_with(si_unit):
        as_force = re.sub(r"\b(t|kg)\b", r"\1f", spelled)
        if registry.Quantity(1.0, as_force).is_compatible_with(si_unit):
            cure = re.sub(r"(?i)\b(t|kg)\b", lambda mass: f"{mass[1].lower()}f", unit)
            raise InputError(f'"{unit}" is not a unit of {kind}: "t" and "kg" are masses. Did you mean "{cure}"?')
        hint = ' "t" and "kg" are masses; "tf" and "kgf" are forces.' if kind in ("mass", "force") else ""
        raise InputError(f'"{unit}" is not a unit of {kind}.{hint} Write it like "{example}".')
    return float(quantity.to(si_unit).magnitude)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for line in _DEFINITIONS.strip().splitlines():
        registry.define(line)
    return registry
