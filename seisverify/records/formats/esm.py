"""Reads the ASCII files of ESM, and of ITACA and AFAD where they follow it.

It also holds what the other formats with a `KEY: value` header or free rows of numbers share with it.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from seisverify.arrays import Array
from seisverify.errors import InputError
from seisverify.records.formats.parsing import DOWNLOAD_AGAIN, NUMBER, Format, channel, fields, number
from seisverify.records.record import MAX_SAMPLES, Record
from seisverify.units import G, unit_factor

HEADER_LINES = 200
_GROSS_RATIO = 1.2  # the likeliest mix-ups of units are by 2.54 or more; a removed offset moves a peak by far less
_SEPARATORS = str.maketrans({",": " ", ";": " ", '"': " ", "−": "-"})
Row = tuple[int, list[float]]


def fold(text: str) -> str:
    """Only the letters and digits, in upper case and without accents."""
    return re.sub(r"[^A-Z0-9]", "", unicodedata.normalize("NFKD", text).upper())


@dataclass(frozen=True)
class Entry:
    """A `KEY: value` line, and its index."""

    key: str = ""
    value: str = ""
    index: int = 0

    def positive(self) -> float:
        value = number(self.value.replace(",", "."), self.index)
        if value <= 0:
            raise InputError(f"line {self.index + 1}: {self.key} must be above zero. {DOWNLOAD_AGAIN}")
        return value

    def count(self) -> int:
        value = self.positive()
        if not value.is_integer():
            raise InputError(f"line {self.index + 1}: {self.key} must be a whole number. {DOWNLOAD_AGAIN}")
        if value > MAX_SAMPLES:
            raise InputError(f"line {self.index + 1}: {self.key} is past the limit of {MAX_SAMPLES}. Cut the record.")
        return int(value)


class Header:
    """The `KEY: value` lines at the top of a file, looked up by a pattern for the folded key."""

    def __init__(self, lines: Sequence[str]) -> None:
        parts = (line.partition(":") for line in lines[:HEADER_LINES])
        entries = (Entry(key.strip(), value.strip(), k) for k, (key, colon, value) in enumerate(parts) if colon)
        self._entries = [(fold(entry.key), entry) for entry in entries]

    def get(self, pattern: str) -> Entry:
        """The first such entry that has a value, or else an empty one."""
        return next((entry for key, entry in self._entries if entry.value and re.fullmatch(pattern, key)), Entry())

    def need(self, pattern: str, name: str) -> Entry:
        if not (entry := self.get(pattern)).value:
            raise InputError(f'its header gives no "{name}". {DOWNLOAD_AGAIN}')
        return entry

    def matches(self, *patterns: str) -> int:
        """How many of these keys are there, with a value or without."""
        return sum(any(re.fullmatch(pattern, key) for key, _ in self._entries) for pattern in patterns)


def find_line(lines: Sequence[str], pattern: str, start: int = 0) -> int | None:
    """The index of the first header line from `start` on that holds the pattern, in any case."""
    indices = range(start, min(len(lines), start + HEADER_LINES))
    return next((k for k in indices if re.search(pattern, lines[k][:1000], re.IGNORECASE)), None)


def joined(*parts: str, between: str = ", ") -> str:
    return between.join(" ".join(part.split()) for part in parts if part.strip())


def acceleration_unit(unit: str, index: int) -> float:
    """The m/s² in one of the unit that stands on the line with this index."""
    spelled = "".join(unit.lower().split())
    if spelled in (fractions := {"g/10": 0.1, "mg": 0.001}):
        return G * fractions[spelled]
    try:
        return unit_factor("gal" if spelled == "gals" else unit, "acceleration")
    except InputError:
        raise InputError(
            f'line {index + 1}: "{unit[:30]}" is not a unit of acceleration, such as g or cm/s2. '
            "Use the record's acceleration file, or mend the unit."
        ) from None


def refuse_other_quantity(text: str, index: int) -> None:
    if other := re.search("spectr", text, re.IGNORECASE) or re.search("velocity|displacement", text, re.IGNORECASE):
        what = other[0].lower().replace("spectr", "a spectrum")
        raise InputError(f"line {index + 1}: holds {what}, not acceleration in time. Use the acceleration file.")


def check_peak(record: Record, stated: str, factor: float) -> Record:
    """The record, with a notice if its peak is far from the one in its header, whose unit is `factor` m/s²."""
    stated = stated.strip().replace(",", ".").upper().replace("D", "E")
    if not re.fullmatch(NUMBER, stated) or not 1e-30 < abs(float(stated)) < 1e30:
        return record
    peak, rounding = abs(float(stated)) * factor, 10.0 ** int(Decimal(stated).as_tuple().exponent) * factor / 2
    if (peak - rounding) / _GROSS_RATIO <= record.pga <= (peak + rounding) * _GROSS_RATIO:
        return record
    notice = (
        f"has a peak of {record.pga / G:.3g} g, but its header states {peak / G:.3g} g. Check its unit and samples."
    )
    return replace(record, notices=(*record.notices, notice))


def _tokens(line: str) -> list[str]:
    if "." not in line:
        line = re.sub(r",(?=\d)", ".", line)
    tokens = fields(line.translate(_SEPARATORS), None)
    return tokens if line.count(".") <= len(tokens) else [part for token in tokens for part in _untouch(token)]


def _untouch(token: str) -> list[str]:
    """Fields that touch have one format, which the last of them shows."""
    if token.count(".") > 1 and (last := re.search(r"\.(\d+)(?:[EeDd][+-](\d+))?$", token)):
        decimals = rf"\.\d{{{len(last[1])}}}"
        form = rf"\d*{decimals}[EeDd][+-]\d{{{len(last[2])}}}" if last[2] else rf"\d+{decimals}"
        if "".join(parts := re.findall(rf"[+-]?{form}", token)) == token:
            return parts
    return [token]


def read_rows(lines: Sequence[str], start: int, stop: int) -> Iterator[Row]:
    """The index and numbers of each line that is not blank."""
    for index in range(start, stop):
        if tokens := _tokens(lines[index]):
            yield index, [number(token, index) for token in tokens]


def refuse_cut_number(lines: Sequence[str], rows: Sequence[Row]) -> None:
    """A file cut inside its last number has the right count, but may have lost an exponent."""
    tokens = [token for index, _ in rows[-200:] for token in _tokens(lines[index])]
    *others, last = (re.sub(r"[\d+-]", "0", token.upper().lstrip("+-0123456789")) for token in tokens)
    if len(others) >= 10 and len(set(others)) == 1 and others[0] != last and others[0].startswith(last):
        raise InputError(f'line {rows[-1][0] + 1}: ends inside the number "{tokens[-1][:30]}". {DOWNLOAD_AGAIN}')


def check_count(found: int, declared: int, rows: Sequence[Row], start: int, spare: int = 0) -> None:
    if not declared <= found <= declared + spare:
        line = rows[-1][0] + 1 if rows else start
        raise InputError(f"line {line}: ends after {found} samples, but its header says {declared}. {DOWNLOAD_AGAIN}")


def read_series(lines: Sequence[str], start: int, count: int) -> Array:
    """The `count` consecutive samples that fill the rest of the file."""
    rows = list(read_rows(lines, start, len(lines)))
    samples = np.array([value for _, values in rows for value in values])
    check_count(len(samples), count, rows, start)
    refuse_cut_number(lines, rows)
    return samples


def read_columns(lines: Sequence[str], start: int, counts: Sequence[int], spare: int = 0) -> list[Array]:
    """The columns that fill the rest of the file, with these lengths or up to `spare` more rows."""
    columns: list[list[float]] = [[] for _ in counts]
    rows = list(read_rows(lines, start, len(lines)))
    for done, (index, values) in enumerate(rows):
        live = columns
        if len(values) != len(live):  # a short channel may end before the others
            live = [column for column, count in zip(columns, counts, strict=True) if done < count]
        if len(values) != len(live) or any(len(column) != done for column in live):
            raise InputError(f"line {index + 1}: has {len(values)} values for {len(counts)} columns. {DOWNLOAD_AGAIN}")
        for column, value in zip(live, values, strict=True):
            column.append(value)
    check_count(len(rows), max(counts), rows, start, spare)
    refuse_cut_number(lines, rows)
    return [np.array(column) for column in columns]


def _recognises(lines: Sequence[str]) -> bool:
    header = Header(lines)
    own = header.matches("EVENTDATEYYYYMMDD", "STATIONLATITUDEDEGREE", "HEADERFORMAT", "NDATA", "STREAM")
    return own >= 2 or header.matches("NDATA", "SAMPLINGINTERVALS") == 2


def _read(lines: Sequence[str]) -> list[Record]:
    header = Header(lines)
    kind = header.get("DATATYPE")
    refuse_other_quantity(kind.value, kind.index)
    if re.fullmatch("P?S[AVD]", kind.value.upper()):
        refuse_other_quantity("spectrum", kind.index)
    unit = header.need("UNITS", "UNITS")
    factor = acceleration_unit(unit.value, unit.index)
    dt = header.need("SAMPLINGINTERVALS", "SAMPLING_INTERVAL_S").positive()
    count = header.need("NDATA", "NDATA").count()
    start = 1 + max(k for k, line in enumerate(lines[:HEADER_LINES]) if ":" in line)
    label = header.get("STREAM|COMPONENT").value
    location = header.get("LOCATION").value.strip("0-")  # tells a borehole's sensors apart
    code = joined(header.get("NETWORK").value, header.get("STATIONCODE").value, between=".")
    code = joined(code, location and header.get("LOCATION").value, between=".")
    station = joined(code, header.get("STATIONNAME").value, between=" ")
    when = (header.get(key).value for key in ("EVENTDATEYYYYMMDD", "EVENTTIMEHHMMSS"))
    event = joined(header.get("EVENTNAME").value or header.get("EVENTID").value, *when, between=" ")
    details = {"station": station, "event": event, "description": joined(event, station, label)}
    record = channel(label, dt, read_series(lines, start, count) * factor, corrected=_corrected(header), **details)
    if re.fullmatch(r"[BHES][HLNG][123U]", label):  # a sensor that was not set towards north
        record = replace(record, vertical=label.endswith("U"))
    return [check_peak(record, header.get("PGACMS2").value, 0.01)]


def _corrected(header: Header) -> bool | None:
    said = " ".join(header.get(key).value for key in ("DATATYPE", "PROCESSING"))
    if re.search(r"\b(none|raw|un(processed|corrected)|not processed)\b", said, re.IGNORECASE):
        return False
    if re.search("[1-9]", header.get("LOWCUTFREQUENCYHZ").value):
        return True
    return {"BASELINEREMOVED": True, "BASELINENOTREMOVED": False}.get(fold(header.get("BASELINECORRECTION").value))


FORMAT = Format("ESM", _recognises, _read)
