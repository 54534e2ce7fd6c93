"""A structure as plain nodes and elements, in SI, ready for the engine.

Nodes and elements are referred to by their index. Their order is the order of the equations.
"""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Fatigue:
    """Coffin-Manson law: a strain range of `strain` * cycles ** `slope` breaks the fiber."""

    strain: float
    slope: float


@dataclass(frozen=True)
class MenegottoPinto:
    """Steel with a smooth yield and kinematic hardening. In a spring, stress is moment and strain is rotation."""

    strength: float
    modulus: float
    hardening: float
    fatigue: Fatigue | None = None


@dataclass(frozen=True)
class Bilinear:
    """Kinematic hardening with a sharp yield, or elastic if it has no strength."""

    stiffness: float
    strength: float | None = None
    hardening: float = 0.0


@dataclass(frozen=True)
class BrbSteel:
    """Zsarnóczay's steel, which hardens isotropically, and more in compression. `isotropic` scales that part."""

    strength: float
    modulus: float
    hardening: float
    compression_hardening: float
    isotropic: float
    fatigue: Fatigue | None = None


@dataclass(frozen=True)
class Maxwell:
    """A spring in series with a dashpot, whose stress is `coefficient` times its strain rate to the `exponent`."""

    modulus: float
    coefficient: float
    exponent: float


Material = MenegottoPinto | Bilinear | BrbSteel | Maxwell
MemberKind = Literal["column", "beam", "brace"]
Transformation = Literal["Linear", "Corotational"]


@dataclass(frozen=True)
class FiberSection:
    material: MenegottoPinto
    fibers: tuple[tuple[float, float], ...]
    """Height above the centroid, and area."""


@dataclass(frozen=True)
class Node:
    position: tuple[float, ...]
    fixed: tuple[int, ...] = ()
    """Restrained freedoms: 1 is x, 2 is y (up), 3 is rotation."""
    mass: tuple[float, ...] = (0.0, 0.0)
    weight: float = 0.0


@dataclass(frozen=True)
class Tie:
    """Makes freedoms of `follower` equal to those of `leader`, which follows no other node in them."""

    leader: int
    follower: int
    freedoms: tuple[int, ...]


@dataclass(frozen=True)
class FiberElement:
    nodes: tuple[int, int]
    section: FiberSection
    formulation: Literal["force", "displacement"]
    rule: Literal["Lobatto", "Legendre"]
    points: int
    transformation: Transformation


@dataclass(frozen=True)
class ElasticElement:
    nodes: tuple[int, int]
    modulus: float
    area: float
    inertia: float
    transformation: Transformation
    shear_rigidity: float | None = None
    """G times the shear area. Without it the element does not deform in shear."""


@dataclass(frozen=True)
class Strut:
    """A pin-ended bar that follows large rotations. Its material's stress is its force."""

    nodes: tuple[int, int]
    material: Material


@dataclass(frozen=True)
class Spring:
    """Joins one freedom of two nodes at the same place."""

    nodes: tuple[int, int]
    material: Material
    freedom: int


Element = FiberElement | ElasticElement | Strut | Spring


def is_viscous(element: Element) -> bool:
    """A viscous damper takes no Rayleigh damping on top of its own."""
    return isinstance(element, Strut) and isinstance(element.material, Maxwell)


@dataclass(frozen=True)
class Member:
    """A column, a beam, or a brace or device: a chain of elements between two nodes."""

    kind: MemberKind
    name: str
    elements: tuple[int, ...]
    yield_force: float
    """Infinite if it is elastic."""
    yield_elongation: float
    euler_load: float
    """With pinned ends."""


@dataclass(frozen=True)
class Floor:
    """A floor and the storey beneath it."""

    height: float
    mass: float
    nodes: tuple[int, ...]
    shares: tuple[float, ...]
    """The part of the floor's mass at each node."""
    cut: tuple[int, ...]
    """Elements that carry the storey's shear, each with its first node at the foot of the storey."""


@dataclass(frozen=True)
class Mesh:
    nodes: tuple[Node, ...]
    elements: tuple[Element, ...]
    ties: tuple[Tie, ...]
    members: tuple[Member, ...]
    floors: tuple[Floor, ...]
    damping_ratio: float
    damping_modes: tuple[int, ...]
    total_mass: float
    """Summed from the description, not from the nodes, so that the build can be checked against it."""
    total_weight: float
    notices: tuple[str, ...] = field(default=(), compare=False)

    @property
    def braces(self) -> tuple[Member, ...]:
        return tuple(member for member in self.members if member.kind == "brace")
