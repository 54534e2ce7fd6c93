"""Viscous and yielding-plate dampers against their closed forms."""

import math

import numpy as np
import pytest

import seisverify as sv
from tests.support import FY, E, braced, frame, noise, period, push, shake

PLATES = {"plates": 6, "height": "300 mm", "width": "150 mm", "thickness": "30 mm", "material": "steel"}
STOUT = sv.Elastic(area="10 m2", inertia="1 m4", material="steel")
HINGED = {"columns": [{"section": "stout", "base": "pinned"}], "beams": [{"section": "stout", "ends": "pinned"}]}
WEIGHTLESS = [{"mass": "100 t", "gravity": "0 N"}]
SINE = sv.Record("sine", 0.005, np.sin(2 * np.pi * np.arange(1600) * 0.005))


def plated(kind, **keys):
    brace = {"damper": {"kind": kind, **PLATES, **keys}, "imperfection": "L/20000"}
    return braced(brace=brace, sections={"stout": STOUT}, floors=WEIGHTLESS, **HINGED)


def viscous(**keys):
    damper = sv.ViscousDamper(**{"force": "100 kN", "velocity": "0.1 m/s", "stiffness": "20 kN/mm", **keys})
    return frame(sections={"damper": damper}, braces=[{"layout": "diagonal", "section": "damper"}], floors=WEIGHTLESS)


def last_cycle(model, scale):
    history = shake(model, SINE, scale, keep_series=True)
    cycle = (history.series["time"] > 5.999) & (history.series["time"] < 7.001)
    assert history.reruns == 0
    return history.series["brace_elongations"][cycle, 0], history.series["brace_forces"][cycle, 0]


@pytest.mark.parametrize(("kind", "stiffness", "strength"), [("tadas", 1 / 6, 1 / 6), ("adas", 2 / 3, 1 / 3)])
def test_plates_in_series_with_their_braces(kind, stiffness, strength):
    plates, braces = stiffness * 6 * E * 0.15 * 0.1**3, 2 * E * (0.14**2 - 0.124**2) * 9 / 125
    assert period(plated(kind)) == pytest.approx(2 * math.pi * math.sqrt(1e5 * (1 / plates + 1 / braces)), rel=0.003)
    curve = push(plated(kind, hardening=1e-4), 0.01)
    assert curve.base_shear[-1] == pytest.approx(strength * 6 * FY * 0.15 * 0.03**2 / 0.3, rel=0.003)


def test_plates_reach_their_plastic_strength_at_a_ductility_of_ten():
    history = shake(plated("tadas"), sv.Record("shove", 0.1, [0, -9, -9, 0]), keep_series=True)
    sway, shear = (history.series[name][:, 0] for name in ("brace_elongations", "brace_forces"))
    yield_sway, peak = FY * 0.3**2 / (E * 0.03), sway.argmax()
    assert history.brace_tension_ductility[0] == pytest.approx(sway.max() / yield_sway)
    assert sway.max() > 10 * yield_sway
    assert np.interp(10 * yield_sway, sway[:peak], shear[:peak]) == pytest.approx(
        6 * FY * 0.15 * 0.03**2 / 1.2, rel=0.005
    )


def test_a_linear_damper_on_a_flexible_brace_is_a_maxwell_element():
    elongation, force = last_cycle(viscous(), 1.0)
    amplitude, viscosity, softening = np.ptp(elongation) / 2, 1e6 * 2 * math.pi, 1 + (1e6 * 2 * math.pi / 20e6) ** 2
    assert force.max() == pytest.approx(viscosity * amplitude / math.sqrt(softening), rel=0.01)
    assert np.trapezoid(force, elongation) == pytest.approx(math.pi * viscosity * amplitude**2 / softening, rel=0.01)


def test_loop_energy_of_a_nonlinear_damper():
    elongation, force = last_cycle(viscous(exponent=0.4, force="30 kN", stiffness="200 kN/mm"), 1.5)
    amplitude, shape = np.ptp(elongation) / 2, 2**2.4 * math.gamma(1.2) ** 2 / math.gamma(2.4)
    # The sway is not quite a sine, since the damper's force is not.
    assert np.trapezoid(force, elongation) == pytest.approx(
        shape * 30e3 * (2 * math.pi * amplitude / 0.1) ** 0.4 * amplitude, rel=0.03
    )


def test_a_viscous_damper_adds_no_static_stiffness_or_strength():
    assert period(viscous()) == pytest.approx(period(frame(floors=WEIGHTLESS)))
    assert push(viscous(), 0.02).base_shear[-1] == pytest.approx(push(frame(floors=WEIGHTLESS), 0.02).base_shear[-1])


def test_with_no_other_damping_the_damper_takes_the_energy_put_in():
    history = shake(viscous().model_copy(update={"damping": sv.Damping(ratio=0.0)}), noise(), keep_series=True)
    ground, sway = history.series["ground_acceleration"], history.series["drifts"][:, 0] * 4
    assert history.brace_work[0] == pytest.approx(-1e5 * np.trapezoid(ground, sway), rel=0.01)


def test_refusals():
    with pytest.raises(sv.InputError, match="must stand on"):
        braced("x", {"damper": {"kind": "tadas", **PLATES}})
    with pytest.raises(sv.InputError, match="no bay 2"):
        braced(brace={"bays": [2], "damper": {"kind": "tadas", **PLATES}})
    with pytest.raises(sv.InputError, match="is a device"):
        frame(sections={"beam": viscous().sections["damper"]})
