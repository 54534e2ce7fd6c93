"""Buckling-restrained braces against closed forms, and Segovia's (2015) published periods."""

import math

import numpy as np
import pytest

import seisverify as sv
from seisverify.engine.build import build
from seisverify.engine.opensees import opensees
from seisverify.model.files import mesh_of
from tests.support import FY, E, frame, noise, period, push, shake

AREA, LENGTH = 30e-4, math.hypot(6, 4)
STOUT = sv.Elastic(area="10 m2", inertia="1 m4", material="steel")


def truss(layout="diagonal", fracture=None, hardening=0.003, **brb):
    core = sv.Brb(core_area="30 cm2", material="steel", **(brb or {"yielding_ratio": 0.6}))
    return frame(
        geometry={"second_order": False},
        steel={"hardening": hardening},
        sections={"brb": core, "stout": STOUT},
        columns=[{"section": "stout", "base": "pinned"}],
        beams=[{"section": "stout", "ends": "pinned"}],
        braces=[{"layout": layout, "section": "brb", "fracture": fracture}],
        floors=[{"mass": "100 t", "gravity": "0 N"}],
    )


def cycled(model, ductility, cycles):
    """The brace's elongation and force as its frame is swayed to and fro."""
    mesh, ops = mesh_of(model), opensees()
    build(mesh)
    (brace,) = mesh.braces
    ops.timeSeries("Trig", 1, 0.0, 1e9, 400.0)
    ops.pattern("Plain", 1, 1)
    ops.sp(mesh.floors[0].nodes[1] + 1, 1, ductility * brace.yield_elongation * LENGTH / 6)
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-10, 30)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    points = []
    for _ in range(400 * cycles):
        assert ops.analyze(1) == 0
        points.append([query(brace.elements[0] + 1)[0] for query in (ops.basicDeformation, ops.basicForce)])
    return np.array(points).T


@pytest.mark.parametrize(("layout", "count", "run"), [("diagonal", 1, 6), ("x", 2, 6), ("chevron", 2, 3), ("v", 2, 3)])
def test_stiffness_and_strength_in_any_layout(layout, count, run):
    length = math.hypot(run, 4)
    stiffness = count * E * AREA / (0.6 * length) * (run / length) ** 2
    assert period(truss(layout)) == pytest.approx(2 * math.pi * math.sqrt(1e5 / stiffness), rel=1e-3)
    plain = truss(layout, hardening=1e-4, stiffness_factor=1.5, compression_hardening=1e-4, isotropic_hardening=0)
    assert push(plain, 0.008).base_shear[-1] == pytest.approx(count * FY * AREA * run / length, rel=0.005)


def test_loop_energy_lies_just_under_that_of_the_parallelogram():
    plain = truss(
        fracture="none", hardening=1e-4, yielding_ratio=0.6, compression_hardening=1e-4, isotropic_hardening=0
    )
    elongation, force = cycled(plain, 12, 2)[:, -401:]
    parallelogram = 4 * FY * AREA * 11 * FY * 0.6 * LENGTH / E
    assert 0.9 < np.trapezoid(force, elongation) / parallelogram < 1  # the Bauschinger effect rounds two corners


def test_it_is_stronger_in_compression_and_hardens_from_cycle_to_cycle():
    force = cycled(truss(fracture="none"), 10, 3)[1].reshape(3, 400) / (FY * AREA)
    assert (np.diff(force.max(axis=1)) > 0).all()
    assert 1.05 < -force[-1].min() / force[-1].max() < 1.3


def test_the_core_breaks_when_its_fatigue_life_is_spent():
    life = (2 * 15 * FY / E / 0.12) ** (1 / -0.458)
    peaks = cycled(truss(), 15, 9)[1].reshape(9, 400).max(axis=1)
    assert (peaks > 0.5 * FY * AREA).sum() == pytest.approx(life, abs=1.25)
    assert peaks[-1] < 1e-3 * FY * AREA


def test_cumulative_ductility_is_the_plastic_work_over_that_at_yield():
    plain = truss(hardening=1e-4, yielding_ratio=0.6, compression_hardening=1e-4, isotropic_hardening=0)
    history = shake(plain, sv.Record("shove", 0.1, [0, -14, -14, 0]), keep_series=True)
    assert history.brace_tension_ductility[0] > 3
    elongation, force = (history.series[name][:, 0] for name in ("brace_elongations", "brace_forces"))
    peak = elongation.argmax()
    assert history.brace_cumulative_ductility[0] >= history.brace_tension_ductility[0] - 1
    assert (
        history.brace_cumulative_ductility[0]
        >= np.trapezoid(force[:peak], elongation[:peak]) / (FY**2 * AREA * 0.6 * LENGTH / E) - 0.5
    )
    assert shake(plain, noise(seconds=1), 0.5).brace_cumulative_ductility[0] < 0.01


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"yielding_ratio": 1.2}, "yielding_ratio"),
        ({"yielding_ratio": 0.8, "stiffness_factor": 2.0}, "cannot exceed"),
        ({"fracture": "karamanci-lignos"}, "does not apply"),
    ],
)
def test_refusals(keys, says):
    with pytest.raises(sv.InputError, match=says):
        truss(**keys)


@pytest.mark.parametrize(
    ("members", "cores", "ratio", "published"),
    [
        ("193/21x83 159/21x73 145/21x62 90/18x50", (28, 28, 26, 26, 24, 24, 18, 6.5), 0.6, 0.80),
        ("283/27x94 211/27x84 193/24x76 120/18x50", (24, 24, 20, 20, 16, 16, 10, 6.5), 0.7, 0.79),
        ("257/27x102 233/24x94 176/24x76 145/18x76", (24, 24, 24, 20, 20, 12, 12, 6.5), 0.8, 0.80),
        ("311/27x114 283/27x102 211/24x84 145/21x73", (18, 18, 15, 15, 12, 12, 8, 6.5), 0.8, 0.80),
    ],
    ids=["D1", "D2", "D3", "D4"],
)
def test_initial_periods_of_segovias_frames(members, cores, ratio, published):
    sections, tables = {}, {"columns": [], "beams": [], "braces": []}
    for storey, core in enumerate(cores, 1):
        column, beam = members.split()[(storey - 1) // 2].split("/")
        shapes = {
            "columns": {"shape": f"W14x{column}"},
            "beams": {"shape": f"W{beam}"},
            "braces": {"shape": "brb", "core_area": f"{core} cm2", "yielding_ratio": ratio},
        }
        for table, shape in shapes.items():
            sections[f"{table}{storey}"] = {**shape, "material": "steel"}
            placing = {"layout": "chevron", "bays": [2]} if table == "braces" else {}
            tables[table].append({"storeys": [storey], "section": f"{table}{storey}", **placing})
    geometry = {"bays": ["8 m"] * 3, "storeys": ["4 m"] + ["3.5 m"] * 7, "second_order": False}
    floors = [{"mass": "100.8 t", "rigid": True}, {"storeys": [8], "mass": "67.2 t"}]
    model = frame(geometry=geometry, steel={"E": "2039000 kgf/cm2"}, sections=sections, floors=floors, **tables)
    assert period(model) == pytest.approx(published, rel=0.05)
