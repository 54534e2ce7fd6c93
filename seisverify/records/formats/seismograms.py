"""Reads miniSEED and binary SAC through ObsPy, which is an optional extra."""

import io
import re
import struct
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from seisverify.errors import InputError
from seisverify.records.formats.parsing import DOWNLOAD_AGAIN, channel, orientation
from seisverify.records.record import Record
from seisverify.units import unit_factor

MAX_MEGABYTES = 100
_SAC_HEADER_BYTES = 632
_SAC_ACCELERATION = 8
_SAC_OTHERS = {6: "displacement", 7: "velocity", 50: "volts"}
_NANOMETRE = 1e-9
_LEAST_PEAK = 1e-5
"""m/s². Programs mark SAC files as acceleration without converting to nm/s², and then the peak falls below this."""
_REMOVE_RESPONSE = "Remove the instrument's response first, to acceleration, and save the result."


def recognises(head: bytes) -> bool:
    """Whether a file's first 1024 bytes are those of miniSEED or binary SAC."""
    return _is_miniseed(head) or _is_sac(head)


def _is_miniseed(head: bytes) -> bool:
    if len(head) < 48 or not re.match(rb"[\d \0]{6}[DRQM][ \0]", head):
        return False
    starts = (struct.unpack_from(f"{order}HHBBB", head, 20) for order in "<>")
    return any(1900 <= y <= 2100 and 1 <= day <= 366 and h < 24 and m < 60 and s <= 60 for y, day, h, m, s in starts)


def _is_sac(head: bytes) -> bool:
    if len(head) < _SAC_HEADER_BYTES:
        return False
    headers = (struct.unpack_from(f"{order}f300xi8xi", head) for order in "<>")
    return any(version in (6, 7) and step > 0 and count >= 0 for step, version, count in headers)


def read(path: Path, units: str | None) -> list[Record]:
    """Every channel of the file. `units` serves where the file does not state its own."""
    traces = _traces(path)
    names = [trace.id for trace in traces]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"channel {name} has a gap or an overlap. Use a record in one piece.")
    return [_channel(trace, units) for trace in traces]


def _traces(path: Path) -> list[Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import obspy
    except ImportError:
        raise InputError(
            'is miniSEED or SAC, which needs ObsPy. Run pip install ".[obspy]" in your clone of seisverify.'
        ) from None
    try:
        with path.open("rb") as file:
            data = file.read(MAX_MEGABYTES * 10**6 + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path and its permissions.") from None
    if len(data) > MAX_MEGABYTES * 10**6:
        raise InputError(f"is larger than the limit of {MAX_MEGABYTES} MB. Cut the record.")
    kind, options = ("MSEED", {}) if _is_miniseed(data) else ("SAC", {"round_sampling_interval": False})
    try:
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always")
            # Given a name, ObsPy would expand wildcards, fetch addresses and unpack archives.
            traces = list(obspy.read(io.BytesIO(data), format=kind, **options))
    except Exception as error:  # ObsPy raises plain Exception, among others
        raise InputError(f"is damaged: {' '.join(str(error).split())[:120]} {DOWNLOAD_AGAIN}") from None
    if kind == "MSEED":
        # ObsPy skips a damaged or incomplete block, at most with a warning.
        blocks = sum(trace.stats.mseed.number_of_records * trace.stats.mseed.record_length for trace in traces)
        if blocks < len(data) or any("MSEED" in warning.category.__name__ for warning in heard):
            raise InputError(f"is cut short or has a damaged block. {DOWNLOAD_AGAIN}")
    return traces


def _channel(trace: Any, units: str | None) -> Record:
    stats, sac = trace.stats, trace.stats.get("sac", {})
    label, kind = stats.channel or "unnamed", sac.get("idep")
    if kind in _SAC_OTHERS:
        raise InputError(f"channel {label} holds {_SAC_OTHERS[kind]}, not acceleration. {_REMOVE_RESPONSE}")
    if sac.get("iftype", 1) != 1 or not sac.get("leven", 1):
        raise InputError(f"channel {label} is not an evenly sampled time series. Use the record's acceleration.")
    if kind != _SAC_ACCELERATION and re.fullmatch(r"[A-Z][HP]\w", label):
        raise InputError(
            f"channel {label} is that of a velocity sensor. Use an accelerometer's, such as HN{label[2]}, "
            "or rename the channel if you have converted it to acceleration."
        )
    samples = trace.data.astype(float) if trace.data.dtype.kind == "f" else None
    if samples is not None and (len(samples) < 2 or not np.isfinite(samples).all()):
        raise InputError(f"channel {label} is empty or holds a value that is not a number. {DOWNLOAD_AGAIN}")
    in_nanometres = kind == _SAC_ACCELERATION and np.abs(trace.data).max() * _NANOMETRE >= _LEAST_PEAK
    if samples is None or (not in_nanometres and samples.any() and (samples == samples.round()).all()):
        raise InputError(f"channel {label} holds whole numbers, which are raw counts. {_REMOVE_RESPONSE}")
    notices: tuple[str, ...] = ()
    if in_nanometres:
        scale = _NANOMETRE
        if units:
            notices = (f"was read in nm/s², as its SAC header says, and not in {units}.",)
    elif units:
        scale = unit_factor(units, "acceleration")
    else:
        fault = "is too small to be in SAC's nm/s²" if kind == _SAC_ACCELERATION else "states no unit"
        raise InputError(f"channel {label} {fault}. Give its unit with --units, such as --units m/s2.")
    # The location code tells the sensors of one station apart.
    station = ".".join(filter(None, [stats.network, stats.station, stats.location]))
    event = sac.get("kevnm", "").strip()
    return channel(
        label,
        float(f"{sac['delta']:.7g}") if sac else stats.delta,  # SAC keeps it in single precision
        samples * scale,
        description=", ".join(filter(None, [event, station, label, str(stats.starttime)[:19]])),
        station=station,
        event=event,
        notices=notices,
        **_orientation(label, sac),
    )


def _orientation(label: str, sac: Any) -> dict[str, Any]:
    """From SAC's angle to the vertical and azimuth, or else the channel's code."""
    if sac.get("cmpinc") == 90 and np.isfinite(sac.get("cmpaz", np.nan)):
        return {"azimuth": float(sac["cmpaz"]) % 360, "vertical": False}
    if sac.get("cmpinc") in (0, 180) and orientation(label)["vertical"] is None:
        return {"azimuth": None, "vertical": True}
    if re.fullmatch(r"[A-Z][NLG][ZNE12]", label):
        return orientation(f"H{label[2]}" if label[2].isdigit() else label[2])
    return orientation(label)
