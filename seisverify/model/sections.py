"""Cross-sections, as the user describes them, and their widths through the depth."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from seisverify.errors import InputError, suggestion
from seisverify.spec import Length, Spec
from seisverify.units import to_si


@dataclass(frozen=True)
class Band:
    """A slice of a section between two heights, whose total width varies linearly."""

    bottom: float
    top: float
    bottom_width: float
    top_width: float


def _plate(bottom: float, top: float, width: float) -> Band:
    return Band(bottom, top, width, width)


def _flanged(depth: float, width: float, flange: float, web: float) -> list[Band]:
    outer, inner = depth / 2, depth / 2 - flange
    return [_plate(-outer, -inner, width), _plate(-inner, inner, web), _plate(inner, outer, width)]


def _lengths(*texts: str) -> list[float]:
    return [to_si(text, "length") for text in texts]


def _require_thinner(key: str, thickness: float, limit: float, what: str) -> None:
    if thickness >= limit:
        raise InputError(
            f"{key} ({thickness * 1e3:g} mm) must be less than {what} ({limit * 1e3:g} mm). Check the units."
        )


class Box(Spec):
    """A hollow rectangle with square corners. `depth` lies in the frame's plane; without `width` it is square."""

    shape: Literal["box"] = "box"
    depth: Length
    thickness: Length
    width: Length | None = None
    material: str

    @property
    def dimensions(self) -> list[float]:
        return _lengths(self.depth, self.width or self.depth, self.thickness)

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        depth, width, wall = self.dimensions
        _require_thinner("thickness", wall, min(depth, width) / 2, "half the side")
        return self

    def bands(self) -> list[Band]:
        depth, width, wall = self.dimensions
        return _flanged(depth, width, wall, 2 * wall)


class IShape(Spec):
    """An I of three plates, bent about its strong axis unless `axis` is "weak"."""

    shape: Literal["I"] = "I"
    depth: Length
    width: Length
    flange: Length
    web: Length
    axis: Literal["strong", "weak"] = "strong"
    material: str

    @property
    def dimensions(self) -> list[float]:
        return _lengths(self.depth, self.width, self.flange, self.web)

    @model_validator(mode="after")
    def _has_plates(self) -> Self:
        depth, width, flange, web = self.dimensions
        _require_thinner("flange", flange, depth / 2, "half the depth")
        _require_thinner("web", web, width, "the width")
        return self

    def bands(self) -> list[Band]:
        depth, width, flange, web = self.dimensions
        if self.axis == "strong":
            return _flanged(depth, width, flange, web)
        tip, root = width / 2, web / 2
        return [_plate(-tip, -root, 2 * flange), _plate(-root, root, depth), _plate(root, tip, 2 * flange)]


class RoundTube(Spec):
    """A circular hollow section. `diameter` is the outer one."""

    shape: Literal["round"] = "round"
    diameter: Length
    thickness: Length
    material: str

    @property
    def dimensions(self) -> list[float]:
        return _lengths(self.diameter, self.thickness)

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        diameter, wall = self.dimensions
        _require_thinner("thickness", wall, diameter / 2, "half the diameter")
        return self


class Angle(Spec):
    """An angle with equal legs, bent about its minor principal axis, or with `axis = "leg"` about one along a leg."""

    shape: Literal["angle"] = "angle"
    leg: Length
    thickness: Length
    axis: Literal["weak", "leg"] = "weak"
    material: str

    @property
    def dimensions(self) -> list[float]:
        return _lengths(self.leg, self.thickness)

    @model_validator(mode="after")
    def _has_legs(self) -> Self:
        leg, thickness = self.dimensions
        _require_thinner("thickness", thickness, leg / 2, "half the leg")
        return self

    def bands(self) -> list[Band]:
        leg, thickness = self.dimensions
        if self.axis == "leg":
            return [_plate(0, thickness, leg), _plate(thickness, leg, thickness)]
        # Standing on its heel, the section widens until the legs part, and narrows at their tips.
        heights = np.array([0, 2 * thickness, leg, leg + thickness]) / math.sqrt(2)
        widths = np.array([0, 1, 1, 0]) * 2 * math.sqrt(2) * thickness
        return [Band(*y, *w) for y, w in zip(pairwise(heights.tolist()), pairwise(widths.tolist()), strict=True)]


AnySection = Box | IShape | RoundTube | Angle
_SHAPES = {"box": Box, "I": IShape, "round": RoundTube, "angle": Angle}


def _known_shape(section: Any) -> Any:
    if isinstance(section, AnySection):
        return section
    if not isinstance(section, dict):
        raise InputError("must be a table with a shape and its dimensions, such as [sections.column].")
    if "shape" not in section:
        raise InputError(f'needs the key "shape". {suggestion("", _SHAPES)}')
    for shape in _SHAPES:
        if str(section["shape"]).lower() == shape.lower():
            return {**section, "shape": shape}
    raise InputError(f'shape "{section["shape"]}" is not known. {suggestion(str(section["shape"]), _SHAPES)}')


def _class_name(section: Any) -> str:
    return (_SHAPES[section["shape"]] if isinstance(section, dict) else type(section)).__name__


Section = Annotated[
    Annotated[Box, Tag("Box")]
    | Annotated[IShape, Tag("IShape")]
    | Annotated[RoundTube, Tag("RoundTube")]
    | Annotated[Angle, Tag("Angle")],
    Discriminator(_class_name),
    BeforeValidator(_known_shape),
]
