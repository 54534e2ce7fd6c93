"""Reads the V2 and evenly sampled V1 files of California's Strong Motion Instrumentation Program.

Other agencies' formats stack fixed-width channels as this one does, and use the public functions here.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from seisverify.arrays import Array
from seisverify.errors import InputError, located
from seisverify.records.formats.parsing import DOWNLOAD_AGAIN, NUMBER, Format, channel, fields, number, read_numbers
from seisverify.records.record import Record
from seisverify.units import G, unit_factor

END_MARK = re.compile(r"\s*(/&|end.of.data)", re.IGNORECASE)
_MAX_TITLE_LINES = 10

_V2_TITLE = r"(?i)^\s*corrected accelerogram.*chan\s*\d+\s*:"
_V2_SERIES = rf"(?i)^\s*(\d{{1,9}}) points of (accel|veloc|displ)\w* data equally spaced at\s*({NUMBER})\s*sec"
_V1_TITLE = r"(?i)^\s*uncorrected accelerogram"
_V1_SERIES = r"(?i)^\s*(\d{1,9}) accelerogram points at\s*([1-9][\d.]*) pts/sec"
_SPECTRA = r"(?i)^\s*response and fourier amplitude spectra"


def stacked(
    lines: Sequence[str], title: str, read_channel: Callable[[Sequence[str], int], tuple[Record | None, int]]
) -> list[Record]:
    """The channels of a file in which each opens with a line that matches `title`.

    `read_channel` is given that line's index, and returns the channel (None to leave it out) and the index after it.
    """
    index = next((k for k, line in enumerate(lines) if re.search(title, line)), len(lines))
    if index == len(lines) or sum(bool(line.strip()) for line in lines[:index]) > _MAX_TITLE_LINES:
        raise InputError(f"line 1: the line that opens the first channel is missing. {DOWNLOAD_AGAIN}")
    records = []
    while index < len(lines):
        if not re.search(title, lines[index]):
            raise InputError(f"line {index + 1}: holds more than the header declares. {DOWNLOAD_AGAIN}")
        record, end = read_channel(lines, index)
        if any(map(re.compile(title).search, lines[index + 1 : min(end, index + 200)])):
            raise InputError(f"line {index + 1}: the channel that starts here is incomplete. {DOWNLOAD_AGAIN}")
        records += [record] if record else []
        index = filled(lines, end)
    return records


def filled(lines: Sequence[str], start: int) -> int:
    """The index of the first line from `start` on that holds more than spaces and Ctrl-Z, or the number of lines."""
    return next((k for k in range(start, len(lines)) if lines[k].replace("\x1a", "").strip()), len(lines))


def find(lines: Sequence[str], start: int, stop: int, pattern: str, what: str) -> tuple[re.Match[str], int]:
    """The first match in the header between two indices, and the index of its line."""
    for index in range(start, min(stop, len(lines))):
        if match := re.search(pattern, lines[index]):
            return match, index
    raise InputError(f"line {start + 1}: the header that starts here lacks {what}. {DOWNLOAD_AGAIN}")


def stated(header: Sequence[str], pattern: str) -> str:
    """The first group of the first match, with single spaces; empty if there is none."""
    return next((" ".join(match[1].split()) for line in header if (match := re.search(pattern, line))), "")


def read_block(lines: Sequence[str], start: int, count: int, width: int) -> tuple[Array, int]:
    """Like `read_numbers`, but a row that has lost or gained a character is refused, such as one cut in a number.

    A block that has been spaced afresh throughout is split at its spaces.
    """
    rows = [row for line in lines[start : start + 6] if (row := line.rstrip())][:3]
    if len(rows) == 3 and all(_are_numbers(row, None) and not _are_numbers(row, width) for row in rows):
        return read_numbers(lines, start, count)
    values, end = read_numbers(lines, start, count, width)
    for index in range(start, end):
        if len(lines[index].rstrip()) % width:
            raise InputError(f"line {index + 1}: its numbers are not {width} characters wide. {DOWNLOAD_AGAIN}")
    return values, end


def _are_numbers(row: str, width: int | None) -> bool:
    return len(row) % (width or 1) == 0 and all(re.fullmatch(NUMBER, field.strip()) for field in fields(row, width))


def refuse_nulls(lines: Sequence[str], start: int, width: int, is_null: Sequence[bool]) -> None:
    """Refuse the block at `start` if any of its values stands for a missing sample."""
    if any(is_null):
        left, index = int(np.argmax(is_null)), start
        while index < len(lines) - 1 and (left := left - len(fields(lines[index], width))) >= 0:
            index += 1
        raise InputError(f"line {index + 1}: holds the value that marks a missing sample. Use a record without gaps.")


def after_end_mark(lines: Sequence[str], start: int) -> int:
    index = filled(lines, start)
    if index == len(lines) or not END_MARK.match(lines[index]):
        raise InputError(f'line {min(index + 1, len(lines))}: "End of data" should stand here. {DOWNLOAD_AGAIN}')
    return index + 1


def acceleration_unit(unit: str, index: int) -> float:
    with located(f"line {index + 1}"):
        return unit_factor(unit, "acceleration")


def noticed(record: Record, notice: str) -> Record:
    return replace(record, notices=(*record.notices, notice))


def peak_checked(record: Record, peak: float, measured: float | None = None, rounding: float = 0.0) -> Record:
    """The record, with a notice if its peak is over 10 % from the header's. All in m/s²; a header's 0 says nothing."""
    peak, measured = abs(peak), record.pga if measured is None else measured
    if not peak or abs(measured - peak) <= 0.1 * peak + rounding:
        return record
    return noticed(record, f"has a peak of {measured / G:.3g} g, but its header says {peak / G:.3g} g. Check the file.")


def _recognises(lines: Sequence[str]) -> bool:
    if any(re.search(form, line) for line in lines for form in (_V2_SERIES, _V1_SERIES)):
        return True
    titled = any(re.search(_V2_TITLE, line) for line in lines[:20])
    return titled and any(re.match(r"(?i)\s*station (no|id)\.", line) for line in lines[:40])


def _read(lines: Sequence[str]) -> list[Record]:
    for index, line in enumerate(lines[:20]):
        if re.search(_SPECTRA, line):
            raise InputError(f"line {index + 1}: holds spectra (CSMIP V3), not acceleration. Use the record's V2 file.")
    if any(re.search(_V1_SERIES, line) for line in lines[:200]):
        return stacked(lines, _V1_TITLE, _read_v1)
    return stacked(lines, _V2_TITLE, _read_v2)


def _read_v2(lines: Sequence[str], start: int) -> tuple[Record, int]:
    series, at = find(lines, start, start + 120, _V2_SERIES, 'its "points of accel data" line')
    if series[2].lower() != "accel":
        raise InputError(f"line {at + 1}: holds no acceleration. Use the record's whole V2 file.")
    header = lines[start:at]
    unit = acceleration_unit(stated([lines[at]], r"(?i)(?:units:|\bin)\s*([a-z][\w/]*)"), at)
    samples, end = read_block(lines, at + 1, int(series[1]), _width(lines[at], 10))
    # Velocity and displacement are read only to be sure that nothing is missing.
    while (end := filled(lines, end)) < len(lines) and (other := re.search(_V2_SERIES, lines[end])):
        if other[2].lower() == "accel":
            break
        _, end = read_block(lines, end + 1, int(other[1]), _width(lines[end], 10))
    record = _channel(lines, start, at, _finer_step(header, number(series[3], at)), samples * unit, corrected=True)
    peak = stated(header, rf"(?i)peak acceleration\s*=\s*({NUMBER})\s*cm/sec")
    return peak_checked(record, number(peak or "0", start) / 100), after_end_mark(lines, end)


def _read_v1(lines: Sequence[str], start: int) -> tuple[Record, int]:
    series, at = find(lines, start, start + 120, _V1_SERIES, 'its "Accelerogram points" line')
    unit = acceleration_unit(stated([lines[at]], r"(?i)units of\s*([a-z][\w/]*)"), at)
    samples, end = read_block(lines, at + 1, int(series[1]), _width(lines[at], 9))
    record = _channel(lines, start, at, 1 / number(series[2], at), samples * unit, corrected=False)
    peak = stated(lines[start:at], rf"(?i)max\s*=\s*({NUMBER})\s*g\b")
    return peak_checked(record, number(peak or "0", start) * G, rounding=0.0005 * G), after_end_mark(lines, end)


def _width(heading: str, usual: int) -> int:
    return int(stated([heading], r"(?i)\(\d+[fe]([1-9]\d?)\.\d+\)") or usual)


def _finer_step(header: Sequence[str], rounded: float) -> float:
    """The text gives the step to three decimals; the 61st of the header's 100 real numbers may give more."""
    reals = [field.strip() for line in [line for line in header if line.strip()][-13:] for field in fields(line, 10)]
    step = number(reals[60], 0) if len(reals) == 100 and re.fullmatch(r"\d?\.\d+", reals[60]) else 0.0
    return step if step and abs(step - rounded) < 0.00051 else rounded


def _channel(lines: Sequence[str], start: int, stop: int, dt: float, samples: Array, corrected: bool) -> Record:
    match, _ = find(lines, start, stop, r"(?i)chan\s*\d+\s*:\s*(\d+\s*deg\w*|\S+)", "its channel")
    label = " ".join(match[1].split())
    header = [line for line in lines[start:stop] if line.strip()]
    station = event = ""
    for k, line in enumerate(header[:-1]):
        if code := stated([line], r"(?i)^\s*station (?:no|id)\.\s*(\S+)"):
            station = " ".join([code, *header[k + 1][:40].split()])
            event = re.split(r"\s{3,}", header[2 if corrected else 1].strip())[0]
            break
    description = ", ".join(filter(None, [event, station, label]))
    return channel(label, dt, samples, description=description, station=station, event=event, corrected=corrected)


FORMAT = Format("CSMIP", _recognises, _read)
