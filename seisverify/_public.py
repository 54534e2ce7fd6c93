"""The public API, which the package hands out by name. What is listed here is promised to keep working."""

from seisverify.api import Diagnosis, doctor, init, modal, open_results, run, write_report
from seisverify.assess.fragility import Fragility
from seisverify.assess.results import Results
from seisverify.campaign.runner import Progress
from seisverify.campaign.spec import Campaign, Ida, LimitState, Output, Pushover, Solver, Stripes, load_campaign
from seisverify.engine.results import Modes
from seisverify.errors import EngineError, InputError, SeisverifyError
from seisverify.model.building import Building, Damping, Geometry
from seisverify.model.entries import Beams, Braces, Columns, FatigueLaw, Floors, Gusset
from seisverify.model.files import load_model
from seisverify.model.materials import Steel
from seisverify.model.oscillator import Oscillator
from seisverify.model.sections import Angle, Box, IShape, RoundTube
from seisverify.records.measures import Intensity
from seisverify.records.record import Record
from seisverify.records.suite import Records

__all__ = [
    "Angle",
    "Beams",
    "Box",
    "Braces",
    "Building",
    "Campaign",
    "Columns",
    "Damping",
    "Diagnosis",
    "EngineError",
    "FatigueLaw",
    "Floors",
    "Fragility",
    "Geometry",
    "Gusset",
    "IShape",
    "Ida",
    "InputError",
    "Intensity",
    "LimitState",
    "Modes",
    "Oscillator",
    "Output",
    "Progress",
    "Pushover",
    "Record",
    "Records",
    "Results",
    "RoundTube",
    "SeisverifyError",
    "Solver",
    "Steel",
    "Stripes",
    "doctor",
    "init",
    "load_campaign",
    "load_model",
    "modal",
    "open_results",
    "run",
    "write_report",
]
