"""Reads a model file, and meshes any kind of model."""

from pathlib import Path

from seisverify.errors import InputError, located
from seisverify.model.building import Building, Model
from seisverify.model.frame import frame_mesh
from seisverify.model.mesh import Mesh
from seisverify.model.oscillator import Oscillator, oscillator_mesh
from seisverify.spec import Spec, read_toml, validate


class _OscillatorFile(Spec):
    name: str = ""
    oscillator: Oscillator


def load_model(path: str | Path) -> Building | Oscillator:
    """Read and check a model file."""
    path = Path(path)
    data = read_toml(path)
    if "model" in data:
        raise InputError(f'{path}: is a campaign, not a model. Name its model, "{data["model"]}".')
    model: Building | Oscillator
    if "oscillator" in data:
        file = validate(_OscillatorFile, data, path)
        model = file.oscillator.model_copy(update={"name": file.name or file.oscillator.name})
    else:
        model = validate(Building, data, path)
    model = model.model_copy(update={"name": model.name or path.stem})
    model._source = path
    return model


def source_of(model: Model) -> Path | None:
    """The file that a model was read from, for messages."""
    return model._source


def mesh_of(model: Building | Oscillator) -> Mesh:
    with located(source_of(model)):
        return oscillator_mesh(model) if isinstance(model, Oscillator) else frame_mesh(model)
