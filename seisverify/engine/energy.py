"""The energy balance of a time history.

Work summed from nodal forces balances by construction whenever the steps converge, so it could show
nothing. Here each element's work comes from its own forces and deformations, free of its rigid rotation.
The two differ when a step is too long to follow a buckling brace, which is when false collapses occur.
"""

import numpy as np

from seisverify.arrays import Array
from seisverify.engine.opensees import opensees
from seisverify.model.mesh import Mesh


class EnergyBalance:
    def __init__(self, mesh: Mesh, rayleigh: tuple[float, float]) -> None:
        self._ops = opensees()
        self._masses = np.array([node.mass for node in mesh.nodes])
        self._weights = np.array([node.weight for node in mesh.nodes])
        self._rayleigh = rayleigh
        self._put_in = self._absorbed = self._most_put_in = self._most_gained = 0.0

    def add(self, times: Array, ground: Array, moves: Array, forces: Array, deformations: Array) -> None:
        """Account for a run of steps that ends at OpenSees' present state. Rows are times."""
        steps, shifts, strains = np.diff(times), np.diff(moves, axis=0), np.diff(deformations, axis=0)
        on_mass, on_stiffness = self._rayleigh
        shaking = np.cumsum(-(ground[:-1] + ground[1:]) / 2 * (shifts[:, :, 0] @ self._masses[:, 0]))
        self._most_put_in = max(self._most_put_in, self._put_in + shaking.max())
        self._put_in += shaking[-1]
        self._absorbed += (
            ((forces[:-1] + forces[1:]) / 2 * strains).sum()
            + on_mass * ((self._masses * shifts**2).sum(axis=(1, 2)) / steps).sum()
            + on_stiffness * ((np.diff(forces, axis=0) * strains).sum(axis=1) / steps).sum()
            + shifts[:, :, 1].sum(axis=0) @ self._weights
        )
        velocities = np.array([self._ops.nodeVel(tag)[:2] for tag in range(1, len(self._masses) + 1)])
        kinetic = (self._masses * velocities**2).sum() / 2
        self._most_gained = max(self._most_gained, kinetic + self._absorbed - self._put_in)

    @property
    def error(self) -> float:
        """The most energy gained from nothing, over the most that the ground put in."""
        return float(self._most_gained / self._most_put_in) if self._most_put_in > 0 else 0.0
