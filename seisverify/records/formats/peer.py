"""Reads PEER AT2 files, in each spelling of their header."""

import re
from pathlib import Path

import numpy as np

from seisverify.errors import InputError, located
from seisverify.records.record import MAX_SAMPLES, Record
from seisverify.text import read_text
from seisverify.units import unit_factor

MAX_MEGABYTES = 100
_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[ED][+-]?\d+)?"
_SIZE_LINES = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*({_NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,;]+({_NUMBER})[\s,;]+NPTS[\s,;]+DT", re.IGNORECASE),
)


def read_at2(path: Path) -> Record:
    lines = read_text(path, MAX_MEGABYTES).split("\n")
    with located(path):
        sizes = ((k, size) for k, line in enumerate(lines[:40]) for form in _SIZE_LINES if (size := form.search(line)))
        at, size = next(sizes, (0, None))
        if not size:
            raise InputError('is not a PEER AT2 file: its header has no line like "NPTS= 2999, DT= .0100 SEC".')
        header, count = "\n".join(lines[:at]), int(size[1])
        if count > MAX_SAMPLES:
            raise InputError(f"line {at + 1}: NPTS = {count} is past the limit of {MAX_SAMPLES} samples.")
        if other := re.search(r"\b(velocity|displacement) time", header, re.IGNORECASE):
            raise InputError(f"holds {other[1].lower()}, not acceleration. Use the record's .AT2 file.")
        unit = re.search(r"units\s+(?:of|are)\s+\(?([a-z0-9/^*²]+)", header, re.IGNORECASE)
        if not unit:
            raise InputError('its header states no unit. Add "ACCELERATION TIME SERIES IN UNITS OF G" if that is true.')
        samples = []
        for number, line in enumerate(lines[at + 1 :], at + 2):
            if line.lstrip().startswith("***"):
                break
            for token in re.sub(r"(?<=\d)-", " -", line).split():
                if not re.fullmatch(_NUMBER, token, re.IGNORECASE):
                    raise InputError(f'line {number}: "{token[:30]}" is not a number. Mend or download the file again.')
                samples.append(_float(token))
        if len(samples) != count:
            raise InputError(f"holds {len(samples)} samples, but line {at + 1} says {count}. Download the file again.")
        description = next(iter([line.strip() for line in lines[:at] if line.strip()][1:]), "")
        return Record(path.stem, _float(size[2]), np.array(samples) * unit_factor(unit[1], "acceleration"), description)


def _float(token: str) -> float:
    return float(token.upper().replace("D", "E").replace(",", "."))
