"""Hands a mesh to OpenSees. Node and element tags are their indices plus one."""

from collections.abc import Callable, Hashable, Iterator
from itertools import count

from seisverify.engine.opensees import opensees
from seisverify.model.mesh import (
    Bilinear,
    BrbSteel,
    ElasticElement,
    Element,
    FiberElement,
    FiberSection,
    Material,
    Maxwell,
    MenegottoPinto,
    Mesh,
    Spring,
    Strut,
    is_viscous,
)

Command = tuple[str | int | float, ...]
_TRANSFORMATIONS = {"Linear": 1, "Corotational": 2}


def build(mesh: Mesh) -> None:
    """Start OpenSees afresh with this mesh. Its `reset` is unreliable, so every analysis begins here."""
    ops = opensees()
    ops.wipe()
    for name, *arguments in commands(mesh):
        getattr(ops, str(name))(*arguments)


def commands(mesh: Mesh) -> Iterator[Command]:
    """The OpenSeesPy calls that define the mesh, each as its name and arguments."""
    yield ("model", "basic", "-ndm", 2, "-ndf", 3)
    for tag, node in enumerate(mesh.nodes, 1):
        yield ("node", tag, *node.position)
        if node.fixed:
            yield ("fix", tag, *(int(freedom in node.fixed) for freedom in (1, 2, 3)))
        if any(node.mass):
            yield ("mass", tag, *node.mass, 0.0)
    for tie in mesh.ties:
        yield ("equalDOF", tie.leader + 1, tie.follower + 1, *tie.freedoms)
    for name, tag in _TRANSFORMATIONS.items():
        yield ("geomTransf", name, tag)
    library = _Library()
    elements = [_element(tag, element, library) for tag, element in enumerate(mesh.elements, 1)]
    yield from library.commands
    yield from elements


class _Library:
    """Defines each material, section and integration rule once, and remembers its tag."""

    def __init__(self) -> None:
        self.commands: list[Command] = []
        self._tags: dict[Hashable, int] = {}
        self._next_tag = count(1)

    def _once(self, key: Hashable, define: Callable[[int], list[Command]]) -> int:
        if key not in self._tags:
            self._tags[key] = next(self._next_tag)
            self.commands.extend(define(self._tags[key]))
        return self._tags[key]

    def material(self, law: Material) -> int:
        def define(tag: int) -> list[Command]:
            if isinstance(law, Bilinear):
                if law.strength is None:
                    return [("uniaxialMaterial", "Elastic", tag, law.stiffness)]
                return [("uniaxialMaterial", "Steel01", tag, law.strength, law.stiffness, law.hardening)]
            if isinstance(law, Maxwell):
                return [("uniaxialMaterial", "ViscousDamper", tag, law.modulus, law.coefficient, law.exponent)]
            name, *steel = _steel(law)
            if not law.fatigue:
                return [("uniaxialMaterial", name, tag, *steel)]
            inner = next(self._next_tag)
            return [
                ("uniaxialMaterial", name, inner, *steel),
                ("uniaxialMaterial", "Fatigue", tag, inner, "-E0", law.fatigue.strain, "-m", law.fatigue.slope),
            ]

        return self._once(law, define)

    def section(self, section: FiberSection) -> int:
        material = self.material(section.material)
        return self._once(
            section,
            lambda tag: [("section", "Fiber", tag), *(("fiber", y, 0.0, a, material) for y, a in section.fibers)],
        )

    def integration(self, element: FiberElement) -> int:
        rule, section, points = element.rule, self.section(element.section), element.points
        return self._once((rule, section, points), lambda tag: [("beamIntegration", rule, tag, section, points)])

    def shear_flexible(self, element: ElasticElement) -> int:
        """An integration rule, exact for a force-based element, over an elastic section that deforms in shear."""
        section = (element.modulus, element.area, element.inertia, (element.shear_rigidity or 0) / element.area, 1.0)
        return self._once(
            section, lambda tag: [("section", "Elastic", tag, *section), ("beamIntegration", "Legendre", tag, tag, 2)]
        )


def _steel(law: MenegottoPinto | BrbSteel) -> Command:
    if isinstance(law, MenegottoPinto):
        return ("Steel02", law.strength, law.modulus, law.hardening, 20.0, 0.925, 0.15)
    # Tension first, then compression, with osmg's BRB constants, which cite Zsarnóczay (2013) and Simpson (2018).
    kinematic = ("-kin", law.hardening, 25.0, 0.9, 0.15, law.compression_hardening, 25.0, 0.9, 0.15)
    scale = law.isotropic
    isotropic = ("-iso", 0.0025 * scale, 1.34, 0.004 * scale, 1.0, 1.0, 0.0045 * scale, 0.77, 0.004 * scale, 1.0)
    return ("Steel4", law.strength, law.modulus, "-asym", *kinematic, *(isotropic if scale else ()))


def _element(tag: int, element: Element, library: _Library) -> Command:
    ends = (tag, element.nodes[0] + 1, element.nodes[1] + 1)
    # Struts and springs take no stiffness-proportional damping unless told to.
    match element:
        case FiberElement():
            shared = (*ends, _TRANSFORMATIONS[element.transformation], library.integration(element))
            if element.formulation == "force":
                return ("element", "forceBeamColumn", *shared, "-iter", 20, _work_tolerance(element.section))
            return ("element", "dispBeamColumn", *shared)
        case ElasticElement() if element.shear_rigidity:
            shared = (*ends, _TRANSFORMATIONS[element.transformation], library.shear_flexible(element))
            return ("element", "forceBeamColumn", *shared, "-iter", 20, 1e-6)
        case ElasticElement():
            section = (element.area, element.modulus, element.inertia)
            return ("element", "elasticBeamColumn", *ends, *section, _TRANSFORMATIONS[element.transformation])
        case Strut():
            damped = int(not is_viscous(element))
            return ("element", "corotTruss", *ends, 1.0, library.material(element.material), "-doRayleigh", damped)
        case Spring():
            material = library.material(element.material)
            return ("element", "zeroLength", *ends, "-mat", material, "-dir", element.freedom, "-doRayleigh", 1)


def _work_tolerance(section: FiberSection) -> float:
    """For a force-based element's own iterations, in joules: a sliver of what a metre of it stores at yield."""
    steel = section.material
    return 1e-8 * sum(area for _, area in section.fibers) * steel.strength**2 / steel.modulus
