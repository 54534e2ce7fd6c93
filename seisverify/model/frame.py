"""Meshes a plane frame: its joints, columns, beams, braces, floors and leaning column."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from seisverify.errors import InputError
from seisverify.model.braces import Station, add_braces, diagonals
from seisverify.model.building import Building, beams_of, braces_of, columns_of, damping_of, floors_of
from seisverify.model.draft import Draft
from seisverify.model.entries import Beams, Columns, ratio_of
from seisverify.model.fibers import gauss_fibers, properties
from seisverify.model.materials import material_notices, stress_strain_law
from seisverify.model.mesh import FiberElement, FiberSection, Floor, Mesh, Strut, Tie, Transformation
from seisverify.units import G, Kind, to_si

MAX_NODES = 10_000
LEANING_STRAIN = 1e-4
"""The leaning column is stiff enough to shorten by no more than this."""


def frame_mesh(building: Building) -> Mesh:
    draft = Draft()
    columns, beams, braces = columns_of(building), beams_of(building), braces_of(building)
    heights = [to_si(text, "length") for text in building.geometry.storeys]
    bays = np.array([to_si(text, "length") for text in building.geometry.bays])
    shares = tuple(((np.r_[0, bays] + np.r_[bays, 0]) / (2 * bays.sum())).tolist())
    joints = _add_joints(draft, building, heights, bays.tolist())

    def half_depth(*members: Columns | Beams | None) -> float:
        return max((properties(building.sections[str(m.section)]).depth / 2 for m in members if m), default=0.0)

    floors, brace_mass, weights = [], 0.0, []
    order = [node for (level, _), node in joints.items() if level == 0]
    for storey, entry in enumerate(floors_of(building), 1):
        first_new, cut = len(draft.nodes), []
        for line in range(1, len(bays) + 2):
            ends = [joints[level, 2 * line - 2] for level in (storey - 1, storey)]
            zones = [half_depth(beams.get((k, line - 1)), beams.get((k, line))) for k in (storey - 1, storey)]
            cut.append(_add_member(draft, building, columns[storey, line], f"storey {storey} line {line}", ends, zones))
        for bay in range(1, len(bays) + 1):
            along = [joints[storey, k] for k in range(2 * bay - 2, 2 * bay + 1) if (storey, k) in joints]
            zones = [half_depth(columns[storey, line]) for line in (bay, bay + 1)]
            _add_member(draft, building, beams[storey, bay], f"storey {storey} bay {bay}", along, zones)
            if brace := braces.get((storey, bay)):
                spans = {d.name: (joints[d.foot], joints[d.head]) for d in diagonals(brace.layout, storey, bay)}
                lowest, mass = add_braces(draft, building, brace, spans)
                cut += lowest
                brace_mass += mass
        if len(draft.nodes) > MAX_NODES:
            raise InputError(f"the frame needs more than the limit of {MAX_NODES} nodes. Model fewer braced bays.")
        # Inner nodes before the joints above them: this keeps the stiffness matrix's profile narrow.
        order += [*range(first_new, len(draft.nodes)), *(node for (k, _), node in joints.items() if k == storey)]

        mass = to_si(entry.mass, "mass")
        weights.append(mass * G if entry.gravity is None else to_si(entry.gravity, "force"))
        nodes = tuple(joints[storey, 2 * line] for line in range(len(shares)))
        for node, share in zip(nodes, shares, strict=True):
            draft.nodes[node] = replace(draft.nodes[node], mass=(mass * share, 0.0), weight=weights[-1] * share)
        floors.append(Floor(heights[storey - 1], mass, nodes, shares, tuple(cut)))

    leaning = [to_si(entry.leaning, "force") if entry.leaning else 0.0 for entry in floors_of(building)]
    if any(leaning):
        if not building.geometry.second_order:
            raise InputError('floors: "leaning" has no effect with geometry.second_order = false. Remove one of them.')
        floors = _add_leaning_column(draft, floors, leaning, ground=joints[0, 2 * len(bays)])
        order = _with_leaning_nodes(order, draft, floors)

    new = {old: index for index, old in enumerate(order)}
    draft = draft.renumbered(order)
    ratio, modes = damping_of(building)
    return Mesh(
        nodes=tuple(draft.nodes),
        elements=tuple(draft.elements),
        ties=tuple(draft.ties),
        members=tuple(draft.members),
        floors=tuple(replace(floor, nodes=tuple(new[node] for node in floor.nodes)) for floor in floors),
        damping_ratio=ratio,
        damping_modes=modes,
        total_mass=sum(floor.mass for floor in floors) + brace_mass,
        total_weight=sum(weights) + sum(leaning),
        notices=tuple(dict.fromkeys(_notices(building) + draft.notices)),
    )


def _add_joints(draft: Draft, building: Building, heights: list[float], bays: list[float]) -> dict[Station, int]:
    """A node wherever a column meets a floor, or a brace meets a midspan."""
    levels, lines = [0.0, *accumulate(heights)], [0.0, *accumulate(bays)]
    lean = ratio_of(building.geometry.out_of_plumb, "H")
    stations = {(level, 2 * line) for level in range(len(levels)) for line in range(len(lines))}
    for (storey, bay), brace in braces_of(building).items():
        stations |= {end for d in diagonals(brace.layout, storey, bay) for end in (d.foot, d.head)}
    pinned = {
        (0, 2 * line - 2) for (storey, line), c in columns_of(building).items() if storey == 1 and c.base == "pinned"
    }
    joints = {}
    for level, station in sorted(stations):
        x = (lines[station // 2] + lines[(station + 1) // 2]) / 2 + lean * levels[level]
        fixed = () if level else (1, 2) if (level, station) in pinned else (1, 2, 3)
        joints[level, station] = draft.node(np.array([x, levels[level]]), fixed)
    return joints


def _add_member(
    draft: Draft, building: Building, entry: Columns | Beams, name: str, joints: list[int], zones: list[float]
) -> int:
    """A force-based element between each pair of joints. Returns the first of them."""
    section = building.sections[str(entry.section)]
    law, shape = stress_strain_law(building.materials[section.material]), properties(section)
    is_column = isinstance(entry, Columns)
    transformation: Transformation = "Corotational" if is_column and building.geometry.second_order else "Linear"
    span = draft.position(joints[-1]) - draft.position(joints[0])
    length, chain = float(np.hypot(*span)), list(joints)
    if entry.rigid_ends and max(zones) > 0.4 * length:
        raise InputError(f"rigid_ends leave too little of the member of {name}. Check the depths of the sections.")
    for end, zone in ((0, zones[0]), (-1, -zones[1])):
        if entry.rigid_ends:
            chain[end] = draft.rigid_zone(chain[end], zone * span / length, law.modulus, shape, transformation)
        if isinstance(entry, Beams) and entry.ends == "pinned":
            chain[end] = draft.hinge(chain[end])
    fibers = FiberSection(law, gauss_fibers(section, 4))
    elements = tuple(
        draft.element(FiberElement(nodes, fibers, "force", "Lobatto", 5, transformation)) for nodes in pairwise(chain)
    )
    member = shape.member("column" if is_column else "beam", name, elements, law, length)
    draft.members.append(member)
    if is_column and member.euler_load < member.yield_force:
        draft.notices.append(
            f'Columns of section "{entry.section}" could buckle between floors, at {member.euler_load / 1e3:.4g} kN '
            "if pinned, before they yield. The model cannot show that, so it may overstate their strength."
        )
    return elements[0]


def _add_leaning_column(draft: Draft, floors: list[Floor], weights: list[float], ground: int) -> list[Floor]:
    """Pin-ended struts beside the frame, each floor's node swaying with the middle column line."""
    aside = np.array([floors[0].height / 2, 0.0])
    below, carrying = draft.node(draft.position(ground) + aside, fixed=(1, 2, 3)), []
    for floor, weight in zip(floors, weights, strict=True):
        node = draft.node(draft.position(floor.nodes[-1]) + aside, fixed=(3,))
        draft.nodes[node] = replace(draft.nodes[node], weight=weight)
        draft.ties.append(Tie(floor.nodes[len(floor.nodes) // 2], node, (1,)))
        strut = draft.element(Strut((below, node), sum(weights) / LEANING_STRAIN))
        carrying.append(replace(floor, cut=(*floor.cut, strut)))
        below = node
    return carrying


def _with_leaning_nodes(order: list[int], draft: Draft, floors: list[Floor]) -> list[int]:
    """The order of the nodes, with each of the leaning column's, which were added last, after its floor."""
    ground, *above = range(len(order), len(draft.nodes))
    beside = {floor.nodes[-1]: [node] for floor, node in zip(floors, above, strict=True)}
    return [ground, *(each for node in order for each in [node, *beside.get(node, [])])]


def _notices(building: Building) -> list[str]:
    notices = [notice for name, steel in building.materials.items() for notice in material_notices(name, steel)]
    sizes: list[tuple[str, Sequence[str], Kind, float, float]] = [
        ("geometry.bays", building.geometry.bays, "length", 1, 40),
        ("geometry.storeys", building.geometry.storeys, "length", 1, 25),
        ("floors.mass", [str(floor.mass) for floor in floors_of(building)], "mass", 1e3, 2e7),
    ]
    notices += [
        f'{key}: "{text}" is unusual for a building. Check its unit.'
        for key, texts, kind, least, most in sizes
        for text in texts
        if not least <= to_si(text, kind) <= most
    ]
    if building.damping is None:
        ratio, modes = damping_of(building)
        notices.append(f"The model has no [damping]: a ratio of {ratio} is used, in sway modes {list(modes)}.")
    return notices
