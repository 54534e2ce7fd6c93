"""Resolves a campaign into its analyses, and names each by everything that its result depends on."""

import importlib.metadata
import platform
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seisverify.campaign.pool import Job
from seisverify.campaign.spec import Campaign, Ida, Pushover, source_of
from seisverify.engine.history import time_history
from seisverify.engine.modal import rayleigh_factors
from seisverify.engine.opensees import engine_version
from seisverify.engine.pushover import pushover
from seisverify.engine.results import NUMERICS_VERSION, HistorySettings, Modes, Motion, PushoverSettings
from seisverify.errors import InputError, located
from seisverify.identity import digest
from seisverify.model.building import Building
from seisverify.model.files import load_model, mesh_of
from seisverify.model.mesh import Mesh
from seisverify.model.oscillator import Oscillator
from seisverify.records.measures import Intensity, Measure, measure_for
from seisverify.records.record import Record
from seisverify.records.suite import Records, read_records, relative_to, require_distinct_names
from seisverify.store.layout import IdaSettings, Manifest, RecordEntry
from seisverify.units import G, to_si

DEFAULT_START = 0.25
DEFAULT_MAX_INTENSITY = 10.0
MAX_INTENSITY = 100.0
SHORTEST_MAX_STEP = 1e-5


@dataclass(frozen=True)
class Inputs:
    """A campaign with its files read. Nothing here needs the engine."""

    campaign: Campaign
    model: Building | Oscillator
    mesh: Mesh
    model_key: str
    records: dict[str, Record]


@dataclass(frozen=True)
class Plan:
    inputs: Inputs
    modes: Modes
    manifest: Manifest
    pushovers: list[Job]
    settings: dict[str, HistorySettings]
    """For each kind of analysis."""

    def history(self, analysis: str, entry: RecordEntry, intensity: float) -> Job:
        record, settings = self.inputs.records[entry.name], self.settings[analysis]
        scale = float(f"{intensity / entry.intensity:.10g}")
        key = digest(self.inputs.model_key, entry.key, scale, settings)
        return Job(key, time_history, (self.inputs.mesh, Motion(record.acceleration, record.dt, scale), settings))


def read_inputs(campaign: Campaign) -> Inputs:
    source = source_of(campaign)
    folder = source.parent if source else Path()
    model = campaign.model
    if isinstance(model, str | Path):
        path = relative_to(folder, model)
        with located(source and not path.is_file() and f"{source}: model"):
            model = load_model(path)
    mesh = mesh_of(model)
    with located(source), located("records"):
        if isinstance(campaign.records, Records):
            records = read_records(campaign.records, folder)
        else:
            records = list(campaign.records or ())
            require_distinct_names(records)
        for record in records:
            if not record.pga:
                raise InputError(f'record "{record.name}" is zero throughout, so it cannot be scaled. Leave it out.')
    key = digest(mesh, engine_version(), NUMERICS_VERSION)
    return Inputs(campaign, model, mesh, key, {record.name: record for record in records})


def make_plan(inputs: Inputs, modes: Modes) -> Plan:
    campaign, mesh = inputs.campaign, inputs.mesh
    first_period = float(modes.periods[0])
    measure = measure_for(campaign.intensity or Intensity(), first_period)
    with located(source := source_of(campaign)):
        pushovers = _pushovers(campaign.pushover, inputs, modes) if campaign.pushover else {}
        levels = (
            sorted({_level(text, "stripes.levels") for text in campaign.stripes.levels}) if campaign.stripes else []
        )
        ida = _ida_settings(campaign.ida) if campaign.ida else None
        max_step = to_si(campaign.solver.max_step, "time") if campaign.solver.max_step else None
        if max_step and not SHORTEST_MAX_STEP <= max_step <= first_period / 10:
            raise InputError(
                f"solver.max_step: must lie between {SHORTEST_MAX_STEP:.5f} s and a tenth of the first period, "
                f"{first_period / 10:.3g} s."
            )
    rayleigh = rayleigh_factors(mesh, modes)
    settings = {
        analysis: HistorySettings(first_period, rayleigh, table.collapse_drift, max_step, campaign.output.histories)
        for analysis, table in (("stripe", campaign.stripes), ("ida", campaign.ida))
        if table
    }
    records = [_entry(record, measure) for record in inputs.records.values()]
    manifest = Manifest(
        name=campaign.name or (source.stem if source else "campaign"),
        model_name=inputs.model.name or type(inputs.model).__name__,
        model_key=inputs.model_key,
        storey_heights=[floor.height for floor in mesh.floors],
        brace_names=[brace.name for brace in mesh.braces],
        records=records,
        measure=measure.label,
        intensity_unit=measure.unit,
        measure_period=measure.period,
        measure_damping=measure.damping,
        pushovers={direction: job.key for direction, job in pushovers.items()},
        stripe_levels=levels,
        stripe_collapse_drift=campaign.stripes.collapse_drift if campaign.stripes else None,
        ida=ida,
        limit_states={name: {"drift": state.drift} for name, state in campaign.limit_states.items()},
        seed=campaign.output.seed,
        notices=[*mesh.notices, *_notices(campaign, records, settings)],
        inputs=_as_written(inputs),
        versions=_versions(),
    )
    return Plan(inputs, modes, manifest, list(pushovers.values()), settings)


def _entry(record: Record, measure: Measure) -> RecordEntry:
    return RecordEntry(record.name, digest(record.acceleration, record.dt), record.description, measure.of(record))


def _level(text: str, key: str) -> float:
    level = float(f"{to_si(text, 'acceleration') / G:.10g}")
    if level > MAX_INTENSITY:
        raise InputError(f'{key}: "{text}" is past the limit of {MAX_INTENSITY:g} g. Check its unit.')
    return level


def _ida_settings(ida: Ida) -> IdaSettings:
    highest = _level(ida.max_intensity, "ida.max_intensity") if ida.max_intensity else DEFAULT_MAX_INTENSITY
    start = _level(ida.start, "ida.start") if ida.start else min(DEFAULT_START, highest)
    if start > highest:
        raise InputError(f"ida.start: is above max_intensity, {highest:g} g. Lower it.")
    return IdaSettings(ida.collapse_drift, ida.resolution, start, highest, ida.fill)


def _pushovers(spec: Pushover, inputs: Inputs, modes: Modes) -> dict[str, Job]:
    masses = np.array([floor.mass for floor in inputs.mesh.floors])
    if isinstance(spec.pattern, str):
        levels = np.cumsum([floor.height for floor in inputs.mesh.floors])
        forces = masses * {"mass-height": levels, "uniform": 1.0, "first-mode": modes.shapes[0]}[spec.pattern]
    else:
        forces = np.array(spec.pattern, dtype=float)
        if len(forces) != len(masses) or not forces.any():
            raise InputError(f"pushover.pattern: needs {len(masses)} forces, one to a floor, and not all of them zero.")
    jobs = {}
    for direction in spec.directions:
        drift = spec.roof_drift if direction == "+x" else -spec.roof_drift
        settings = PushoverSettings(tuple((forces / forces.sum()).tolist()), drift)
        jobs[str(direction)] = Job(digest(inputs.model_key, settings), pushover, (inputs.mesh, settings))
    return jobs


def _notices(campaign: Campaign, records: list[RecordEntry], settings: dict[str, HistorySettings]) -> list[str]:
    notices = [
        f'Limit state "{name}" lies at or past the collapse drift of {drift:g}, so it is the same as collapse.'
        for drift in sorted({each.collapse_drift for each in settings.values()})
        for name, state in campaign.limit_states.items()
        if state.drift >= drift
    ]
    first_with: dict[str, str] = {}
    for record in records:
        if (twin := first_with.setdefault(record.key, record.name)) != record.name:
            notices.append(f'Records "{twin}" and "{record.name}" are the same motion, which the fits count twice.')
    return notices


def _as_written(inputs: Inputs) -> dict[str, Any]:
    campaign = inputs.campaign.model_dump(mode="json", exclude={"model", "records"}, exclude_none=True)
    if isinstance(inputs.campaign.records, Records):
        campaign["records"] = inputs.campaign.records.model_dump(mode="json", exclude_none=True)
    return {"campaign": campaign, "model": inputs.model.model_dump(mode="json", exclude_none=True)}


def _versions() -> dict[str, str]:
    packages = {name: importlib.metadata.version(name) for name in ("seisverify", "numpy", "scipy")}
    return {
        **packages,
        "openseespy": engine_version(),
        "numerics": str(NUMERICS_VERSION),
        "python": platform.python_version(),
    }
